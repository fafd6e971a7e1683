import { expect, test } from "vitest";
import { importOne } from "../test-support";

const json = (value, choices?) => importOne("t.json", JSON.stringify(value), choices);
const items = [
  { id: 1, n: "Ada" },
  { id: 2, n: "Ben" },
];
const lists = items.map(Object.values);
const fields = [{ name: "id" }, { name: "n" }];

test.for([
  { meta: { page: 1 }, data: { items } },
  { status: "ok", data: { total: 2, items } },
  { data: { shop: { orders: { nodes: items, pageInfo: { next: null } } } } },
  { success: true, result: { fields: [...fields, { name: "x" }], records: items } },
  { errors: [{ code: 1 }], data: { items } },
  { schema: { fields }, data: items },
  { columns: ["id", "n"], data: lists },
  { columns: ["id", "n"], index: [0, 1], data: lists },
  { rows: lists, columns: fields },
  { dataset: { column_names: ["id", "n"], data: lists } },
  { meta: { view: { columns: fields } }, data: lists },
  { range: "A1:B3", values: [["id", "n"], ...lists] },
  { id: [1, 2], n: ["Ada", "Ben"] },
  { latitude: 5, units: { id: "x" }, hourly: { id: [1, 2], n: ["Ada", "Ben"] } },
  [{ page: 1 }, items],
  [["id", "n"], ...lists],
])("finds the rows of %j", async (value) => {
  expect(await json(value)).toMatchObject({
    columns: "id INTEGER, n TEXT",
    rows: [
      [1n, "Ada"],
      [2n, "Ben"],
    ],
    doubts: [],
  });
});

test.each([
  [{ data: [items[0]], included: items }, 2, "data", 1],
  [{ data: { open: [items[0]], closed: items } }, 2, "data.open", 1],
  [{ results: [{ series: [{ columns: ["id", "n"], values: lists }] }] }, 2, "results", 1],
  [{ ada: { age: 3, pets: items } }, 2, "_key", 1],
  [{ open: { items: [...items, ...items] }, closed: { items } }, 2, "open.items", 4],
])("%j is in doubt, and the other list is offered", async (value, count, list, otherCount) => {
  const { rows, choices } = await json(value);
  const { doubt, options } = choices.find(({ key }) => key === "list");
  expect([rows.length, Boolean(doubt)]).toEqual([count, true]);
  expect(options.filter(({ outcome }) => outcome).map(({ value }) => value)).toContain(list);
  const chosen = await json(value, { list });
  expect([chosen.rows.length, chosen.doubts]).toEqual([otherCount, []]);
});

test.each([
  [{ a: { age: 1, pets: items }, b: { age: 2, pets: [] } }, "_key TEXT, age INTEGER, pets TEXT"],
  [{ a: { x: 1 }, b: { y: 2 } }, "_key TEXT, x INTEGER, y INTEGER"],
  [{ type: "FeatureCollection", bbox: [1, 2], features: [{ properties: { items } }] }, "properties TEXT"],
  [{ ok: true, days: { mon: { low: 1 }, tue: { low: 2 } } }, "_key TEXT, low INTEGER"],
  [
    { columns: ["a", "a"], index: ["x"], data: [[1, 2, 3]] },
    "index TEXT, a INTEGER, a_2 INTEGER, column_3 INTEGER",
  ],
  [{ columns: ["a"], data: [] }, "a TEXT"],
])("the columns of %j", async (value, columns) => {
  expect(await json(value)).toMatchObject({ columns, doubts: [] });
});

test("lists of different lengths are never paired", async () => {
  expect((await json({ a: [1, 2], b: [1] })).error).toMatch(/“a” has 2, “b” has 1/);
});

test("numbers in columns stay exact", async () => {
  const { rows } = await importOne("t.json", '{"a": [9007199254740993, null], "b": [NaN, 1.5]}');
  expect(rows).toEqual([
    [9007199254740993n, null],
    [null, 1.5],
  ]);
});
