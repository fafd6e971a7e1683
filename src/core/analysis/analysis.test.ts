import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { AGGREGATES, LISTED_AGGREGATES } from "../../common/aggregates";
import { PERIODS } from "../../common/periods";
import { columnType, SEEDED, sqlValue } from "../../testing/arbitraries";
import { buildDatabase } from "../../testing/databases";
import { EAGER_STORE, TestInstance } from "../../testing/instances";
import { reportCounts } from "../facets/table-facets";
import { productOf } from "../fields/make";
import { findColumn } from "../schema/table-info";
import { pairFor } from "../table/filter-pairs";
import { OPERATORS } from "../table/operators";
import { positionOf } from "../table/position";
import { select } from "../table/selection";
import { Analyst } from "./analyst";
import { ByStore } from "./by-store";
import { StoredSelection } from "./stored-selection";
import { amongTerm, intervalTerm, numberTerm, periodTerm, plainTerm } from "./terms";

const time = fc
  .tuple(
    fc.integer({ min: 0, max: 4e10 }),
    fc.constantFrom(10, 16, 19, 19, 19, 24),
    fc.constantFrom(" ", " ", "T"),
  )
  .map(([ms, length, mark]) => new Date(1.7e12 + ms).toISOString().slice(0, length).replace("T", mark));
const overflowing = fc
  .tuple(fc.constantFrom("x", "é"), fc.integer({ min: 400, max: 9000 }), fc.string({ maxLength: 1 }))
  .map(([letter, length, end]) => letter.repeat(length) + end);
const amount = fc.oneof(
  fc.bigInt({ min: -300n, max: 70_000n }),
  fc.integer({ min: -999, max: 9999 }).map((cents) => cents / 100),
);
const values = fc.constantFrom(
  sqlValue,
  fc.oneof({ weight: 12, arbitrary: sqlValue }, overflowing, time),
  fc.oneof({ weight: 12, arbitrary: amount }, fc.constant(null)),
  fc.oneof(
    { weight: 12, arbitrary: time },
    fc.constantFrom(null, "", "2024-02-31 00:00:00", "2024-13-01 00:00:00"),
  ),
);

const SHAPES = {
  plain: (a, b) => `(k, a ${a}, b ${b})`,
  alias: (a, b) => `(k integer primary key, a ${a}, b ${b})`,
  textKey: (a, b) => `(k text primary key, a ${a}, b ${b})`,
  generated: (a, b) => `(k, g as (k || 'x') virtual, a ${a}, s as (k * 2) stored, b ${b})`,
  withoutRowid: (a, b) =>
    `(a ${a}, k int, b ${b}, j text default 'j' collate nocase, primary key (j, k)) without rowid`,
};

const table = fc.tuple(values, values).chain(([a, b]) =>
  fc.record({
    shape: fc.constantFrom(...Object.keys(SHAPES)),
    types: fc.tuple(columnType, columnType, columnType),
    pageSize: fc.constantFrom(512, 512, 1024, 2048, 4096, 8192, 16384, 32768, 65536),
    encoding: fc.constantFrom("UTF-8", "UTF-8", "UTF-8", "UTF-8", "UTF-16le"),
    firstRowid: fc.constantFrom(1n, 1n, -70n, 2n ** 40n, 2n ** 60n),
    added: fc.constantFrom("null", "7", "'seven'", "1.5", "x'07'"),
    rows: fc.array(fc.tuple(fc.constantFrom(1n, 1n, 1n, 5n), a, b), {
      minLength: 2,
      maxLength: 160,
      size: "max",
    }),
  }),
);

/** Column `c` is added late, and some rows are deleted. In UTF-16, SQLite reads a default BLOB unlike a stored one. */
function build({ shape, types: [a, b, c], pageSize, encoding, firstRowid, added, rows }) {
  let key = firstRowid;
  const keyed = rows.map(([gap, ...rest]) => [(key += gap), ...rest]);
  const insert = ["plain", "generated"].includes(shape)
    ? "(rowid, k, a, b) values (?1, ?1 % 1000, ?2, ?3)"
    : "(k, a, b) values (?, ?, ?)";
  return buildDatabase(
    `pragma page_size = ${pageSize}; pragma encoding = '${encoding}'; create table t ${SHAPES[shape](a, b)}`,
    {
      [`insert into t ${insert}`]: keyed,
      [`alter table t add column c ${c} default ${encoding === "UTF-8" ? added : 7}`]: [[]],
      "update t set c = a where k % 5 = 0": [[]],
      "delete from t where k % 7 = 3": [[]],
    },
  );
}

const column = fc.constantFrom("a", "a", "b", "c", "k");
/** Its value is one of the table's own, or any. */
const filter = fc.oneof(
  {
    weight: 8,
    arbitrary: fc.tuple(
      column,
      fc.constantFrom(...OPERATORS.map(({ key }) => key), "gte", "lt", "exact"),
      fc.oneof(
        fc.nat(),
        fc.nat(),
        sqlValue.map((value) => [value]),
      ),
    ),
  },
  fc.constantFrom(["_where", "a > b"], ["_where", "k % 2"], ["_search", "a"]),
);
const filters = fc.array(filter, { maxLength: 2 });

function queryOf(wanted, { rows }) {
  const pairs = wanted.map(([name, operator, pick]) => {
    if (pick === undefined) return [name, operator];
    const value = typeof pick === "number" ? rows[pick % rows.length][name === "b" ? 2 : 1] : pick[0];
    const text = pairFor(name, value)[1];
    return [`${name}__${operator}`, operator === "date" ? text.slice(0, 10) : text];
  });
  return new URLSearchParams(pairs).toString();
}

const lines = ({ text }) => text.split("}, ");

/** Runs `compare(plain, storing, asked)` for several questions on each of many tables. */
function holdEqual(question, numRuns, compare) {
  const property = fc.asyncProperty(
    table,
    fc.array(fc.tuple(filters, question), { minLength: 5, maxLength: 5 }),
    async (spec, questions) => {
      const bytes = await build(spec);
      const [plain, storing] = [
        new TestInstance({ d: bytes }),
        new TestInstance({ d: bytes }, {}, EAGER_STORE),
      ];
      for (const [wanted, asked] of questions) await compare(plain, storing, queryOf(wanted, spec), asked);
      for (const { instance } of [plain, storing]) instance.close();
    },
  );
  return fc.assert(property, { ...SEEDED, numRuns, endOnFailure: true });
}

describe("the column store answers exactly as SQL does", () => {
  test("counts and facets", () =>
    holdEqual(fc.constant(), 250, async (plain, storing, query) => {
      const href = `/d/t.json?_facet=a&_facet=b&_facet=c&_facet_array=a&_facet_date=b&_size=0&_extra=count&_facet_size=6&${query}`;
      expect(lines(await storing.get(href)), href).toEqual(lines(await plain.get(href)));
    }));

  test("rows, their order, page tokens and positions", () => {
    const sort = fc.tuple(column, fc.boolean());
    return holdEqual(
      fc.tuple(fc.array(sort, { maxLength: 3 }), fc.constantFrom(1, 7, 40)),
      200,
      async (plain, storing, query, [sorts, size]) => {
        const order = sorts.map(
          ([name, isDescending], i) =>
            `&${i === 0 ? "_sort" : "_then"}${isDescending ? "_desc" : ""}=${name}`,
        );
        const walked = [];
        for (let href = `/d/t.json?${query}${order.join("")}&_size=${size}`; href && walked.length < 4;) {
          const { text, status } = await plain.get(href);
          expect((await storing.get(href)).text, href).toBe(text);
          if (status !== 200) return;
          const position = await positionOf(await select(storing.request(href)));
          expect(position, href).toEqual(await positionOf(await select(plain.request(href))));
          expect(position.before).toBe(walked.length * size);
          if (walked.length > 0) expect(await plain.json(position.previousHref)).toEqual(walked.at(-1));
          walked.push(JSON.parse(text));
          href = walked.at(-1).next_url;
        }
      },
    );
  });

  test("groups, aggregates, histograms, profiles and samples", async () => {
    const kinds = {
      plain: (_, of) => plainTerm(of),
      number: (_, of) => numberTerm(of),
      among: (_, of) => amongTerm(of, ["a", 1n, null, 1.5]),
      interval: (_, of) => intervalTerm(of, 2.5),
      ...Object.fromEntries(
        Object.keys(PERIODS).map((period) => [period, (selection, of) => periodTerm(selection, of, period)]),
      ),
    };
    kinds.product = (selection, of) => plainTerm(productOf(of, findColumn(selection.table, "b")));
    const term = fc.tuple(fc.constantFrom("plain", "plain", "plain", ...Object.keys(kinds)), column);
    const numbers = fc.tuple(fc.constantFrom("number", "number", "product"), column);
    const measure = fc.oneof(
      ...LISTED_AGGREGATES.map((name) =>
        fc.tuple(fc.constant(name), AGGREGATES[name].takes === "numbers" ? numbers : term),
      ),
      fc.tuple(
        fc.nat(100).map((percent) => `p${percent}`),
        numbers,
      ),
    );
    const question = fc.record({
      by: fc.array(term, { maxLength: 3 }),
      measures: fc.array(measure, { minLength: 1, maxLength: 2 }),
      needs: fc.array(term, { maxLength: 1 }),
      order: fc.array(fc.tuple(fc.nat(), fc.boolean()), { maxLength: 2 }),
      limit: fc.constantFrom(3, 1000),
      of: column,
    });
    let answeredByStore = 0;
    const answer = async (site, query, { by, measures, needs, order, limit, of }) => {
      const selection = await select(site.request(`/d/t?${query}`));
      const termOf = ([kind, name]) => kinds[kind](selection, findColumn(selection.table, name));
      const grouping = {
        by: await Promise.all(by.map(termOf)),
        measures: await Promise.all(
          measures.map(async ([aggregate, one]) => ({ aggregate, term: await termOf(one) })),
        ),
        needs: await Promise.all(needs.map(termOf)),
        order: order.map(([index, descending]) => ({
          index: index % (by.length + measures.length),
          descending,
        })),
        limit,
      };
      const analyst = new Analyst(selection);
      const stored = await StoredSelection.of(selection, () => selection.request.budget());
      await (stored &&
        new ByStore(stored).groups(grouping).then(
          () => answeredByStore++,
          () => {},
        ));
      const profiled = findColumn(selection.table, of);
      const edges =
        profiled.affinity === "TEXT"
          ? ["", "1", "2024-03", "a", "b"]
          : [-5n, 0n, 1.5, 2n ** 53n + 1n, "2024-03", "b"];
      return {
        groups: await analyst.groups(grouping).catch((error) => error.message),
        histogram: await analyst.histogram(profiled, edges),
        profile: await analyst.profile(profiled),
        sample: await analyst.sample({ terms: [plainTerm(profiled)], needs: grouping.needs, limit }),
      };
    };
    await holdEqual(question, 250, async (plain, storing, query, asked) => {
      // Through an index SQLite meets the rows in another order, and so may show 1.0 where the table has 1 first.
      if (/(^|&)k__/.test(query) || (await plain.get(`/d/t.json?${query}`)).status !== 200) return;
      expect(await answer(storing, query, asked), query).toEqual(await answer(plain, query, asked));
    });
    expect(answeredByStore).toBeGreaterThan(600);
  });
});

describe("on a large table", async () => {
  const bytes =
    await buildDatabase(`create table kinds (id integer primary key, name); insert into kinds values (0, 'zero'), (1, 'one');
    create table t (id integer primary key, few references kinds, some, each, indexed, at text, epoch int, amount real, big int, essay);
    with recursive n(i, r) as (select 1, 7 union all select i + 1, r * 48271 % 2147483647 from n where i < 70000)
    insert into t select i, i % 3, 'v' || (r % 5000), 'row ' || r, i % 700, iif(r % 97, datetime(1.7e9 + r % 9e6, 'unixepoch'), 'n/a'),
      1700000000 + r % 9000000, (r - 1e9) / 128, r * 4000000000 * (1 - i % 2 * 2), iif(i = 9, hex(zeroblob(40000)), i % 5) from n;
    create index by_indexed on t (indexed)`);
  const plain = new TestInstance({ d: bytes });
  const storing = (options = {}) => new TestInstance({ d: bytes }, {}, options);
  const same = async (site, query) => {
    const href = `/d/t.json?_size=3&_col=few&_extra=count&${query}`;
    const answer = await site.json(href);
    expect(answer, query).toEqual(await plain.json(href));
    return answer;
  };

  test("values that hardly repeat are filtered, sorted and faceted", async () => {
    const site = storing({ triesSqlFirst: false });
    for (const name of ["each", "at", "epoch", "amount", "big", "id", "essay"]) {
      const { next } = await same(site, `_facet=${name}&_sort_desc=${name}&few=1`);
      await same(site, `_sort_desc=${name}&_next=${next}`);
    }
    const ranges = [
      "at__gte=2023-12&at__lt=2024-01",
      "at__date=2023-12-25",
      "epoch__gte=2024-01-01",
      "epoch__date=2024-01-01",
      "amount__gt=-5.5",
      "big__lt=-9007199254740993",
      "id__in=5,9,x",
      "each__endswith=77",
      "each__not=row+7",
      "_search=v49",
      "at:month=2023-12",
      "epoch:day__gte=2024-02-01",
      "few.name=one",
    ];
    for (const range of ranges)
      expect(
        (await same(site, `_facet=few&_facet_date=at&_facet_date=epoch&${range}`)).count,
        range,
      ).toBeGreaterThan(0);
  });

  test("groups go by periods, by many values at once, and by another table's", async () => {
    const groups = async (site) => {
      const selection = await select(site.request("/d/t?few__not=2"));
      const [few, some, each, at, amount] = ["few", "some", "each", "at", "amount"].map((name) =>
        findColumn(selection.table, name),
      );
      const kind = {
        column: few,
        sql: "(select name from kinds where kinds.id = +t.few)",
        trait: "looks up",
      };
      const measures = ["sum", "median", "distinct"].map((aggregate) => ({
        aggregate,
        term: numberTerm(amount),
      }));
      const answers = [];
      for (const by of [[await periodTerm(selection, at, "hour")], [some, each].map(plainTerm), [kind]])
        answers.push(
          await new Analyst(selection).groups({
            by,
            measures,
            order: [{ index: by.length, descending: true }],
            limit: 50,
          }),
        );
      return answers;
    };
    expect(await groups(storing())).toEqual(await groups(plain));
  });

  test("an index is used in place of the store", async () => {
    const site = storing();
    await same(site, "_facet=few&indexed=3");
    await same(site, "_facet=indexed&_sort=indexed");
    expect(site.instance.store.heldBytes).toBe(0);
  });

  test("the columns stay within their budget", async () => {
    const site = storing({ budgetBytes: 700_000 });
    for (const query of [
      "_facet=few",
      "_facet=indexed&few=1",
      "_facet=some&_facet=each",
      "_facet=few&some=v1&_sort=at",
    ]) {
      await same(site, query);
      const { columns, lists } = site.instance.store;
      expect(columns.heldBytes).toBeGreaterThan(0);
      expect(columns.heldBytes + lists.heldBytes).toBeLessThanOrEqual(700_000);
    }
  });

  test("a cancelled read resumes, and two requests share one", async () => {
    const pausesFor = async (site, cancelAt) => {
      const request = site.request("/d/t?_facet=few&_nosuggest=1");
      let pauses = 0;
      const pause = async () => (++pauses === cancelAt ? AbortSignal.abort().throwIfAborted() : undefined);
      Object.assign(request, { job: { watch() {}, pause } });
      await reportCounts(await select(request), () => {}).catch((error) =>
        expect(error.name).toBe("AbortError"),
      );
      return pauses;
    };
    const whole = await pausesFor(storing());
    const resumed = storing();
    expect(await pausesFor(resumed, 4)).toBe(4);
    expect(await pausesFor(resumed)).toBeLessThan(whole - 1);
    await Promise.all([
      same(resumed, "_facet=few&_facet=some&id__gt=5"),
      same(resumed, "_sort=some&_search=v1"),
      same(resumed, "_search=v1"),
    ]);
  });
});
