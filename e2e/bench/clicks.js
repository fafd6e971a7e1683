import assert from "node:assert";
import { tripsDatabase } from "./inputs.js";
import { nativeQueries } from "./peers.js";
import { medians, MILLION, ms, report, reportLimit, reportRatio, RUNS } from "./report.js";
import { ARTICLES, TRIPS } from "./tables.js";

// What a visitor waits for: each is timed in the page, to the frame that shows it.

const BOROUGHS = TRIPS.category.values;

/** A time counts only if the answer was whole, and the same as the peer's. */
function checked(ours, theirs) {
  assert.deepEqual([ours.count, ours.facets], [theirs.count, 4]);
  return { ours: ours.ms, theirs: theirs.ms, rows: ours.rowsMs };
}

/** Both are cold in that no column has been read. With `isUnread`, neither has the file. */
function firstSummary(withTab, table, database, runs, isUnread) {
  return medians(async () => {
    const theirs = nativeQueries(database, table.summarySql(table.filter.where));
    return withTab(async (tab) => {
      const href = `${await tab.pickAndSettle(database, table.name, isUnread)}?${table.filter.query}&${table.withFacets}`;
      return { ...checked(await tab.visit({ href }), theirs), memory: await tab.peakMegabytes() };
    });
  }, runs);
}

export async function first({ withTab }) {
  const one = await firstSummary(withTab, TRIPS, TRIPS.database(), RUNS);
  reportRatio("First count and four facets", one.ours, "sqlite3", one.theirs, 0.5);
  report("Its rows on screen", ms(one.rows), "", "", "before the facets", one.rows < one.ours);
  const unread = await firstSummary(withTab, TRIPS, TRIPS.database(), RUNS, true);
  reportRatio("The same, with the file not yet read", unread.ours, "sqlite3", unread.theirs, 0.5);
  const wide = await firstSummary(withTab, ARTICLES, ARTICLES.database(), RUNS);
  reportRatio("First count and four facets, `articles`", wide.ours, "sqlite3", wide.theirs, 0.5);
}

export async function large({ withTab }) {
  const views = {
    "count and four facets": (n) => `passengers__gt=${n}&${TRIPS.withFacets}`,
    "sort of a filter": (n) => `borough=${BOROUGHS[n]}&_sort_desc=fare`,
    "month with four facets": (n) =>
      `started__gte=2024-0${n + 1}&started__lt=2024-0${n + 2}&${TRIPS.withFacets}`,
  };
  const measure = (rows) =>
    withTab(async (tab) => {
      const table = await tab.pickAndSettle(tripsDatabase(rows), "trips", true);
      const times = {};
      for (const [name, view] of Object.entries(views)) {
        const visit = async (n) => {
          const { ms, count } = await tab.visit({ href: `${table}?${view(n)}` });
          assert(count > rows / 20);
          return { ms };
        };
        times[`first ${name}`] = (await visit(0)).ms;
        times[`next ${name}`] = (await medians((n) => visit(n + 1), 3)).ms;
      }
      return { ...times, memory: await tab.peakMegabytes() };
    });
  const [one, { memory, ...ten }] = [await measure(MILLION), await measure(10 * MILLION)];
  for (const [name, time] of Object.entries(ten))
    reportRatio(`10,000,000 rows: ${name}`, time, "1,000,000 rows", one[name], 12);
  reportLimit("Memory for all of those", memory, 1000, "MB");
}

export async function click({ withTab }) {
  const database = TRIPS.database();
  const clickEach = async (tab) => {
    const href = `${await tab.pickAndSettle(database)}?${TRIPS.filter.query}&${TRIPS.withFacets}`;
    return medians(async (n) => {
      await tab.visit({ href });
      const click = `.facet-borough a[href$="borough=${BOROUGHS[n].replace(" ", "+")}"]`;
      const where = `${TRIPS.filter.where} and borough = '${BOROUGHS[n]}'`;
      const native = nativeQueries(database, [
        ...TRIPS.summarySql(where),
        `select * from trips where ${where} order by id limit 101`,
      ]);
      return checked(await tab.visit({ click }), native);
    }, BOROUGHS.length);
  };
  const { ours, theirs } = await medians(() => withTab(clickEach));
  reportRatio("Click on a facet value to the repainted page", ours, "sqlite3", theirs, 0.1);
}

export async function chart({ withTab }) {
  const database = TRIPS.database();
  const charts = {
    "average fare by borough": [
      "_chart=bar&_chart_x=borough&_chart_y=fare&_chart_agg=avg",
      "borough, avg(fare)",
    ],
    "its defaults, a line by day": ["", "date(started), avg(passengers)"],
  };
  for (const [name, [args, selected]] of Object.entries(charts)) {
    const measure = async (tab, table, n) => {
      const where = `passengers != ${n}`;
      const theirs = nativeQueries(database, [`select ${selected} from trips where ${where} group by 1`]);
      const ours = await tab.chart(`${table}?passengers__not=${n}&_panel=chart&${args}`);
      assert(
        ours.notes.includes(
          `${nativeQueries(database, [`select count(*) from trips where ${where}`]).count.toLocaleString("en")} rows`,
        ),
      );
      return { ours: ours.ms, theirs: theirs.ms };
    };
    const times = await medians(
      () =>
        withTab(async (tab) => {
          const table = await tab.pickAndSettle(database);
          const [cold, warm] = [
            await measure(tab, table, 1),
            await medians((n) => measure(tab, table, n + 2), 3),
          ];
          return { cold: cold.ours, warm: warm.ours, theirs: warm.theirs };
        }),
      Math.min(RUNS, 3),
    );
    reportRatio(`First chart: ${name}`, times.cold, "sqlite3", times.theirs, 1);
    reportRatio("The same after a new filter", times.warm, "sqlite3", times.theirs, 0.2);
  }
}

export async function paging({ withTab }) {
  await withTab(async (tab) => {
    const table = await tab.pickAndSettle(tripsDatabase(MILLION));
    const rowsAt = async (query) => (await tab.visit({ href: `${table}?_nosuggest=1${query}` })).rowsMs;
    const { first, last } = await medians(
      async () => ({ first: await rowsAt(""), last: await rowsAt(`&_next=${MILLION - 100}`) }),
      11,
    );
    reportRatio("The last page", last, "the first", first, 1.5);
  });
}
