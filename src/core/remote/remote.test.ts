import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fromTaggedJson, toTaggedJson } from "../../common/tagged-json";
import { Budget } from "../../sqlite/budget";
import { BudgetError } from "../../sqlite/errors";
import { columnType, SEEDED, sqlValue } from "../../testing/arbitraries";
import { buildDatabase } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";
import { RemoteInstance } from "../../testing/remote";
import { Analyst } from "../analysis/analyst";
import { loadPage } from "../pages/load-page";
import type { TablePage } from "../pages/table-page";
import { askedAt } from "../requests/asked";
import { UNATTENDED } from "../requests/job";
import { Request } from "../requests/request";
import { select } from "../table/selection";

const upTo = (count: number) =>
  `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${count})`;

/** As a page asks, with 1 MB to fetch unasked. */
function listing({ instance }: TestInstance, address: string) {
  const job = { ...UNATTENDED, listing: { mostBytes: 1e6 } };
  return loadPage(new Request(instance, askedAt(address), job)) as Promise<TablePage>;
}

async function answer(site: TestInstance, address: string) {
  const { ok, error, rows, next, count, facet_results } = await site.json(address);
  return { ok, error, rows, next, count, facets: facet_results?.results, late: facet_results?.timed_out };
}

const ROWS = 30_000;
const COLUMNS = "kind text collate nocase, fare real, maker integer references makers, note text, pad";
const VALUES = `iif(i % 11, char(97 + i % 3 - 32 * (i % 2)), null), i * 7919 % 5000 / 10.0, 1 + i * 31 % 9000,
  'ride ' || i || ' gate ' || (i % 250), printf('%060d', i)`;
const SHAPES = {
  "without gaps": [`(id integer primary key, ${COLUMNS})`, "i"],
  "with gaps": [`(id integer primary key, ${COLUMNS})`, "i * 3 - 500 + i % 2"],
  "with a text key": [`(id text primary key, ${COLUMNS})`, "'k' || (i * 7919 % 30011)"],
  "WITHOUT ROWID": [
    `(id text collate nocase, ${COLUMNS}, primary key (id, maker)) without rowid`,
    "'k' || (i * 7919 % 30011)",
  ],
};

function trips([definition, key]: string[]) {
  const index = `create virtual table t_fts using fts5 (note, content=t); insert into t_fts (t_fts) values ('rebuild')`;
  return buildDatabase(`create table makers (id integer primary key, name text, pad);
    ${upTo(9000)} insert into makers select i, 'Maker ' || i, zeroblob(400) from n;
    create table t ${definition}; ${upTo(ROWS)} insert into t select ${key}, ${VALUES} from n;
    ${definition.includes("without") ? "" : index}`);
}

describe.each(Object.entries(SHAPES))("a published table %s", (_, shape) => {
  const built = trips(shape);
  const queries = [
    "kind=a",
    "_sort_desc=fare",
    "fare__gt=499&_sort=kind",
    "kind__isnull=1&maker__lt=90",
    "note__endswith=gate+7",
  ];
  if (!shape[0].includes("without")) queries.push("_search=gate+249", "_search=gate+249&kind=b&_sort=fare");

  test("gives SQL's rows, pages, count and facets, for a fraction of the file", async () => {
    const bytes = await built;
    const local = new TestInstance({ db: bytes });
    const remote = await new RemoteInstance(bytes).publish("t", ["pad"]);
    for (const query of queries) {
      const address = `/db/t.json?${query}&_size=10&_labels=on&_facet=kind&_facet=maker&_facet_size=5&_extra=count`;
      const before = remote.host.bytes;
      const expected = await answer(local, address);
      expect(expected.rows).toHaveLength(10);
      expect(await answer(remote, address)).toEqual(expected);
      const second = `${address}&_next=${encodeURIComponent(expected.next)}`;
      expect(await answer(remote, second)).toEqual(await answer(local, second));
      expect(remote.host.bytes - before, query).toBeLessThan(bytes.length / 6);
    }
  }, 30_000);
});

describe("a remote table", () => {
  const built = trips(SHAPES["with gaps"]);
  const opened = async () => {
    const remote = new RemoteInstance(await built);
    await remote.instance.database("db").schema();
    return remote;
  };

  test("fetches only the columns that a view uses", async () => {
    const remote = await (await opened()).publish("t");
    await remote.json("/db/t.json?kind=a&_sort=fare");
    expect([...remote.read].sort()).toEqual(["fare", "kind", "rowids"]);
  });

  test("fetches its scattered rows and their labels side by side", async () => {
    const remote = await (await opened()).publish("t");
    const { grid } = await listing(remote, "/db/t?_sort_desc=fare");
    expect(grid).toEqual(
      (await listing(new TestInstance({ db: await built }), "/db/t?_sort_desc=fare")).grid,
    );
    expect(remote.host.roundTrips).toBeLessThan(14);
  });

  test.each(["", "&_relevance=on", "&_relevance=on&_next=50", "&kind=a", "&kind=a&_relevance=on"])(
    "with no columns, does the same for a search%s",
    async (more) => {
      const [remote, address] = [await opened(), `/db/t?_search=249&_labels=off${more}`];
      const { grid } = await listing(remote, address);
      expect(grid).toEqual((await listing(new TestInstance({ db: await built }), address)).grid);
      expect(grid.rows.length).toBeGreaterThan(30);
      expect(remote.host.roundTrips).toBeLessThan(30);
    },
  );

  test("is summarised by a column of the table that it refers to", async () => {
    const address = "/db/t.json?kind=b&_group=maker.name&_agg=sum:fare&_size=5";
    const expected = await answer(new TestInstance({ db: await built }), address);
    expect(expected.rows).toHaveLength(5);
    expect(await answer(await (await opened()).publish("t"), address)).toEqual(expected);
  });

  test("asks before a sort fetches it all, having fetched next to nothing, but JSON does not", async () => {
    const remote = await opened();
    await expect(listing(remote, "/db/t?_sort=fare")).rejects.toEqual(new BudgetError("bytes"));
    expect(remote.host.bytes).toBeLessThan(100_000);
    expect((await remote.json("/db/t.json?_sort_desc=fare&_size=1")).rows[0].fare).toBe(499.9);
  });

  test("counts nothing by a column that was left out", async () => {
    const remote = await (await opened()).publish("t", ["kind"]);
    const { count, late } = await answer(remote, "/db/t.json?kind=a&_facet=kind&_facet=fare&_extra=count");
    expect([count, late.sort()]).toEqual([null, ["fare", "kind"]]);
  });

  test("says what a column would cost, to whoever may not download it", async () => {
    const remote = await (await opened()).publish("t");
    const selection = await select(remote.request("/db/t?kind=a"));
    const profile = (mayDownload) =>
      new Analyst(selection, { mayDownload }).profile(selection.table.columns[2]);
    await expect(profile(false)).rejects.toEqual(new BudgetError("bytes", remote.files.get("fare").length));
    expect(await profile(true)).toEqual(await profile(false));
  });

  test.each([
    ["is cut short", (bytes) => bytes.subarray(0, -1)],
    ["has a code with no value", (bytes) => bytes.slice().fill(200, -1)],
    [
      "is another table's",
      (bytes) =>
        Buffer.from(Buffer.from(bytes).toString("latin1").replace("30000", "29999"), "latin1").subarray(
          0,
          -1,
        ),
    ],
    ["is no column", () => Buffer.from("<!doctype html>\n")],
  ])("gives an error for a column that %s", async (_, damage) => {
    const remote = await (await opened()).publish("t");
    remote.files.set("kind", damage(remote.files.get("kind")));
    expect(await answer(remote, "/db/t.json?kind=a&_extra=count")).toMatchObject({
      ok: false,
      error: expect.stringContaining("publish it again"),
    });
  });

  test.each(["all", "run"])("does not count the network's time against a limit (%s)", async (method) => {
    const remote = await opened();
    remote.host.delayMs = 150;
    const query = { sql: "select count(*) from t where id < 9000", budget: new Budget(300) };
    const count = await remote.instance
      .database("db")
      .connection[method](query, (row) => (row.step(), [row.row()]));
    expect([count, remote.host.roundTrips > 2]).toEqual([[[3166n]], true]);
  });
});

test("a published column gives back every kind of value", async () => {
  const value = fc.oneof(
    sqlValue,
    fc.maxSafeInteger().map(BigInt),
    fc.constantFrom("1999-12-31 00:00", "2031-02-03 04:05"),
  );
  const rowid = fc.maxSafeInteger().map(BigInt);
  const rows = fc.uniqueArray(fc.tuple(rowid, value), {
    minLength: 1,
    maxLength: 40,
    selector: ([id]) => id,
  });
  await fc.assert(
    fc.asyncProperty(rows, columnType, async (given, type) => {
      const db = await buildDatabase(`create table t (id integer primary key, v ${type})`, {
        "insert into t values (?, ?)": given,
      });
      const remote = await new RemoteInstance(db).publish("t");
      const address = "/db/t.json?v__notnull=1&_sort_desc=v&_facet=v&_facet_size=50&_extra=count";
      const analyst = new Analyst(await select(remote.request("/db/t")));
      await analyst.profile((await select(remote.request("/db/t"))).table.columns[1]);
      expect(remote.read).toContain("v");
      expect(await answer(remote, address)).toEqual(await answer(new TestInstance({ db }), address));
      expect(
        fromTaggedJson(
          Buffer.from(toTaggedJson(new Map(given.map(([id, v]) => [`\0${id}`, [v, undefined]])))),
        ),
      ).toEqual(new Map(given.map(([id, v]) => [`\0${id}`, [v, undefined]])));
    }),
    { ...SEEDED, numRuns: 60 },
  );
});

describe("a list of long BLOBs", () => {
  const insert = (count, size) =>
    `${upTo(count)} insert into t (name, data, after, weight) select 'n' || i, randomblob(${size}), 'after ' || i, i from n`;
  const table =
    "create table t (id integer primary key, name, data blob, after, weight real, twice as (id * 2))";
  const compare = async (bytes) => {
    const remote = new RemoteInstance(bytes);
    const { grid } = await loadPage(
      new Request(remote.instance, askedAt("/db/t"), { ...UNATTENDED, listing: { mostBytes: 1e8 } }),
    );
    expect(grid).toEqual((await listing(new TestInstance({ db: bytes }), "/db/t")).grid);
    return remote;
  };

  test("fetches their lengths and starts, and the columns after them", async () => {
    const bytes =
      await buildDatabase(`${table}; ${insert(30, "400000 + i * 977")}; update t set data = x'00' where id = 7;
      alter table t add column added default 'later'`);
    const remote = await compare(bytes);
    expect(remote.host.bytes).toBeLessThan(bytes.length / 10);
    expect(remote.host.roundTrips).toBeLessThan(16);
    expect((await remote.json("/db/t.json?id=3&_shape=array"))[0].data.encoded.length).toBeGreaterThan(
      500_000,
    );
  });

  test("is exact where their pages are scattered", async () => {
    const again = (sql) => `delete from t where id % ${sql}`;
    await compare(
      await buildDatabase(`${table}; ${insert(60, "20000")}; ${again("3 > 0")}; ${insert(25, "40000 + i % 2 * 20000")};
        ${again("2 = 0")}; ${insert(25, "9000 + i * 4092")}`),
    );
  });
});
