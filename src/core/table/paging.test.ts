import fc from "fast-check";
import { expect, test } from "vitest";
import { columnType, SEEDED, sqlValue } from "../../testing/arbitraries";
import { walk } from "../../testing/conformance";
import { buildDatabase } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";
import { quoteName } from "../../sqlite/sql-text";
import { tablePath } from "../addresses/href";

const layout = fc.constantFrom(
  ")",
  ", primary key (a))",
  ", primary key (b, a))",
  ", primary key (a desc, b))",
  ", primary key (a collate binary))",
  ", primary key (a)) without rowid",
  ", primary key (a, b)) without rowid",
);
const table = fc.record({
  types: fc.tuple(columnType, columnType, columnType),
  layout,
  indexed: fc.boolean(),
  rows: fc.array(fc.tuple(sqlValue, sqlValue, sqlValue), { maxLength: 25, size: "max" }),
});

async function siteOf({ types: [a, b, c], layout, indexed, rows }) {
  const script = `create table t (n int, a ${a}, b ${b}, c ${c}${layout}; create view v as select * from t;
    ${indexed ? "create index by_c on t (c)" : ""}`;
  const inserts = {
    "insert or ignore into t values (?, ?, ?, ?)": rows.map((row, n) => [BigInt(n), ...row]),
  };
  return new TestInstance({ d: await buildDatabase(script, inserts) });
}

test("paging under any sort yields each row once, in the order of a single page", async () => {
  const sort = fc.constantFrom("", "&_sort=c", "&_sort_desc=c", "&_sort=a", "&_sort_desc=b");
  const property = fc.asyncProperty(
    table,
    sort,
    fc.integer({ min: 1, max: 4 }),
    fc.constantFrom("t", "t", "t", "v"),
    async (spec, order, size, name) => {
      const site = await siteOf(spec);
      const numbers = async (pageSize) =>
        (await walk((href) => site.get(href), `/d/${name}.json?_col=n&_size=${pageSize}${order}`)).map(
          (row) => row.n.integer,
        );
      const stored = await site.json("/d.json?sql=select+cast(n+as+text)+from+t&_shape=arrayfirst");
      const paged = await numbers(size);
      expect(paged.toSorted()).toEqual(stored.toSorted());
      expect(paged).toEqual(await numbers(100));
    },
  );
  await fc.assert(property, { ...SEEDED, numRuns: 600 });
});

test("any key survives its row's address", async () => {
  const property = fc.asyncProperty(table, async (spec) => {
    const site = await siteOf(spec);
    const { grid } = await site.page("/d/t");
    const n = grid.columns.findIndex(({ name }) => name === "n");
    for (const { href, cells } of grid.rows) {
      const asBrowserHasIt = new URL(`https://example.com/#${href}`).hash.slice(1);
      expect((await site.json(`${asBrowserHasIt}.json`)).rows[0].n).toBe(Number(cells[n].value));
    }
  });
  await fc.assert(property, { ...SEEDED, numRuns: 250 });
});

test("any name of a database, table or column survives its address", async () => {
  const awkward = [
    "-",
    "",
    "a.json",
    "a.csv",
    'a"b',
    "a]b",
    "_x",
    "a__gt",
    "a_",
    "select",
    "rowid",
    "value",
    "list",
    "n",
    "__proto__",
    "$empty",
    "~41",
    "a b+c",
    "1",
  ];
  const name = fc.oneof(
    fc.constantFrom(...awkward),
    fc.string({ unit: "binary", maxLength: 5 }).filter((text) => !text.includes("\0")),
  );
  const property = fc.asyncProperty(name, name, name, async (database, tableName, column) => {
    const [t, c] = [tableName, column].map(quoteName);
    const bytes = await buildDatabase(
      `create table ${t} (${c} text); insert into ${t} values ('["x"]'), ('["x"]'), ('["y"]')`,
    );
    const site = new TestInstance({ [database]: bytes });
    const path = tablePath(database, tableName);
    const { actions } = (await site.page(path)).grid.columns.at(-1);
    const sorted = await site.page(actions.descending);
    expect(sorted.table).toBe(tableName);
    if (column) expect((await site.page(sorted.grid.rows[0].href)).cells.at(-1).value).toBe('["y"]');
    for (const argument of ["_facet", "_facet_array"]) {
      const faceted = await site.json(`${path}.json?${new URLSearchParams({ [argument]: column })}`);
      const [{ results }] = Object.values(faceted.facet_results.results);
      expect(
        (await site.json(results[0].toggle_url)).rows.map(
          (row) => Object.entries(row).find(([key]) => key === column)[1],
        ),
      ).toEqual(['["x"]', '["x"]']);
    }
  });
  await fc.assert(property, { ...SEEDED, numRuns: 400 });
});
