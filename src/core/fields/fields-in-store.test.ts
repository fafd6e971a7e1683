import fc from "fast-check";
import { expect, test } from "vitest";
import { AGGREGATES, LISTED_AGGREGATES } from "../../common/aggregates";
import { PERIODS } from "../../common/periods";
import { columnType, SEEDED, sqlValue } from "../../testing/arbitraries";
import { buildDatabase } from "../../testing/databases";
import { EAGER_STORE, TestInstance } from "../../testing/instances";
import { RemoteInstance } from "../../testing/remote";
import { Href } from "../addresses/href";
import { plainTerm } from "../analysis/terms";
import { StoredSelection, unlessDeclined } from "../analysis/stored-selection";
import { pairFor } from "../table/filter-pairs";
import { select } from "../table/selection";
import { findField } from "./resolve";

const amount = fc.oneof(
  { weight: 8, arbitrary: fc.integer({ min: -40, max: 400 }).map((n) => (n % 3 ? BigInt(n % 50) : n / 4)) },
  fc.constantFrom(null, "", "3+", "12", 0n),
);
const time = fc.oneof(
  {
    weight: 8,
    arbitrary: fc
      .tuple(fc.nat(3000), fc.constantFrom("", "", "-08:00"))
      .map(([n, zone]) => new Date(1.7e12 + n * 2e7).toISOString().slice(0, 19) + zone),
  },
  fc.constantFrom(null, "soon", "2023-02-31", "2024-03"),
);
const document = fc.oneof(
  {
    weight: 8,
    arbitrary: fc
      .tuple(fc.nat(9), fc.constantFrom("a", "A", "7", 7, null))
      .map(([n, k]) => JSON.stringify({ n: n / 2, in: { k }, tags: [k, "t"] })),
  },
  fc.constantFrom(null, "{", 5n),
);
const key = fc.constantFrom(null, 1n, 2n, 3n, 9n, "2");

const table = fc.constantFrom(amount, amount, sqlValue).chain((second) =>
  fc.record({
    types: fc.tuple(columnType, columnType),
    rows: fc.array(fc.tuple(amount, second, time, document, key), {
      minLength: 2,
      maxLength: 90,
      size: "max",
    }),
    parents: fc.array(fc.tuple(amount, time, key), { minLength: 3, maxLength: 3 }),
  }),
);

const operand = fc.constantFrom(
  "a",
  "b",
  "[j.n]",
  "[p.size]",
  "[at:weekday]",
  "2",
  "0.5",
  "0",
  "9007199254740",
);
const { arithmetic } = fc.letrec((tie) => ({
  arithmetic: fc
    .tuple(
      fc.oneof({ maxDepth: 2 }, operand, tie("arithmetic")),
      fc.constantFrom("+", "-", "*", "/", "*", "%"),
      operand,
    )
    .map((parts) => `(${parts.join(" ")})`),
}));
const formula = fc.oneof(
  { weight: 2, arbitrary: arithmetic },
  fc.constantFrom(
    "b",
    "7",
    "-a",
    "a || b",
    "a = b",
    "[at:year] = 2024",
    "b = [j.in.k]",
    "iif(a > 5, b, [at:year])",
    "round(b, 1)",
    "max(a, b, 3) || iif(a > b, 'x', a % 4)",
    "iif([at:weekday] > 3, [p.size], 1.0)",
    "b collate nocase",
    "cast(a as text)",
    "upper([j.in.k])",
  ),
);
const field = fc.oneof(
  fc.constantFrom(
    "f",
    "f",
    "g",
    "f:by10",
    "a:by0.5",
    "b:by3",
    "j.n",
    "j.in.k",
    "j.n:by2",
    "p.size",
    "p.up.size",
    "p.born:quarter",
  ),
  fc.constantFrom("f", "g", ...Object.keys(PERIODS).map((period) => `at:${period}`)),
);
const question = fc.record({
  formula,
  field,
  filtered: field,
  operator: fc.constantFrom("exact", "not", "gte", "lt", "gt", "contains", "notnull", "in"),
  pick: fc.nat(),
  aggregate: fc.constantFrom(...LISTED_AGGREGATES.filter((name) => AGGREGATES[name].takes !== "rows")),
  isUtc: fc.boolean(),
});

test("SQL, the column store and a published table agree on every kind of field", async () => {
  let [stored, answered] = [0, 0];
  const property = fc.asyncProperty(
    table,
    fc.array(question, { minLength: 4, maxLength: 4 }),
    async ({ types, rows, parents }, questions) => {
      const bytes = await buildDatabase(
        `create table parent (id integer primary key, size, born text, up references parent);
      create table t (a ${types[0]}, b ${types[1]}, at text, j, p references parent);
      insert into t (j) values ('{"n": 1, "in": {"k": 1}, "tags": []}')`,
        {
          "insert into t values (?, ?, ?, ?, ?)": rows,
          "insert into parent (size, born, up) values (?, ?, ?)": parents,
        },
      );
      const plain = new TestInstance({ db: bytes });
      const others = [
        new TestInstance({ db: bytes }, {}, EAGER_STORE),
        await new RemoteInstance(bytes).publish("t"),
      ];
      for (const { formula, field, filtered, operator, pick, aggregate, isUtc } of questions) {
        const base = new Href("/db/t.json", [
          ["_add", `f=${formula}`],
          ["_add", "g=coalesce(f, a) * 2"],
          ...(isUtc ? [["_time", "at:utc"] as const] : []),
        ]);
        const values = await plain.json(base.add("_col", filtered).add("_shape", "arrays").toString());
        const value = values.rows[pick % values.rows.length][1];
        const text = typeof value === "object" ? "1" : pairFor("x", String(value))[1];
        const href = base.add(`${filtered}__${operator}`, text);
        const sorted = href.add(pick % 2 ? "_sort" : "_sort_desc", field).add("_size", "5");
        const { next } = await plain.json(sorted.toString());
        for (const asked of [
          sorted.add("_facet", field).add("_facet_array", "j.tags").add("_extra", "count"),
          sorted.add("_next", next ?? ""),
          href.add("_facet_range", "g").add("_size", "0"),
          href.add("_group", field).add("_agg", `${aggregate}:f`).add("_agg", "sum:j.n*a"),
        ].map(String)) {
          const expected = await plain.get(asked);
          answered += Number(expected.status === 200);
          for (const site of others) expect((await site.get(asked)).text, asked).toBe(expected.text);
        }
        for (const site of others) {
          const selection = await select(site.request(base.toString()));
          const term = plainTerm(await findField(selection, field));
          const inStore = await StoredSelection.of(selection, () => selection.request.budget());
          stored += Number((await unlessDeclined(() => inStore.column(term))) !== undefined);
        }
      }
      for (const { instance } of [plain, ...others]) instance.close();
    },
  );
  await fc.assert(property, { ...SEEDED, numRuns: 20, endOnFailure: true });
  expect(answered).toBeGreaterThan(280);
  expect(stored).toBeGreaterThan(150);
}, 120_000);

test("on a published table, a formula fetches only the columns that it names", async () => {
  const site = await new RemoteInstance(
    await buildDatabase(`create table t as with recursive n(i) as (select 1 union all select i + 1 from n where i < 30000)
      select i % 97 as gross, i % 13 as budget, i % 5 as other, 'row ' || i as title, hex(zeroblob(20)) as filler from n`),
  ).publish("t");
  for (const formula of ["gross - budget", "max(gross, 0) - budget"]) {
    const { rows } = await site.json(
      `/db/t.json?_add=profit%3D${encodeURIComponent(formula)}&_sort=profit&profit__lt=0&_size=1&_facet=profit`,
    );
    expect(rows).toMatchObject([{ profit: -12 }]);
  }
  expect([...site.read].sort()).toEqual(["budget", "gross"]);
  expect(site.host.bytes).toBeLessThan(site.instance.database("db").file.size / 4);
});
