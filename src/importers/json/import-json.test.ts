import { expect, test } from "vitest";
import { importOne } from "../test-support";

const json = (content, choices?) => importOne("t.json", content, choices);

test.each([
  ["a list", '[{"a": 1}, {"a": 2, "b": "é"}]'],
  ["lines", '{"a": 1}\r\n\r\n{"a": 2, "b": "\\u00e9"}'],
  ["the longest list", '{"n": [1, 2, 3], "x": [{"z": 0}], "rows": [{"a": 1}, {"a": 2, "b": "é"}]}'],
  ["pages", '[{"a": 1}]\n[{"a": 2, "b": "é"},]'],
  ["UTF-16", Buffer.from('\ufeff[{"a": 1}, {"a": 2, "b": "é"}]', "utf16le")],
])("%s", async (_, content) => {
  expect(await importOne("t", content)).toMatchObject({
    columns: "a INTEGER, b TEXT",
    rows: [
      [1n, null],
      [2n, "é"],
    ],
  });
});

test("an object of objects is keyed", async () => {
  const { rows, query } = await json('{"2": {"a": 1}, "1": {"a": 2, "_key": "own"}}');
  expect(rows).toEqual([
    ["2", 1n, null],
    ["1", 2n, "own"],
  ]);
  expect(await query("select name from pragma_table_info('t') where pk")).toEqual([["_key"]]);
  expect((await json('{"k": {"a": 1}, "k": {"a": 2}}')).rows).toHaveLength(2);
});

test("another list can be chosen", async () => {
  const { rows, notes } = await json('{"x": [{"a": 1}], "y": [{"b": 2}, {"b": 3}]}', { list: "x" });
  expect([rows, notes]).toEqual([[[1n]], ["Took the rows from “x”, and left out “y”."]]);
});

test("values stay exact", async () => {
  const { rows } = await json(`[
    {"long": 9223372036854775807, "longer": 12345678901234567890, "real": 1.0, "whole": 1, "mixed": 1.50,
     "nested": {"2": [9007199254740993, 1.0], "1": "a \\" }\\\\"}, "flag": true, "digits": "7"},
    {"mixed": "x", "flag": false}]`);
  const nested = '{"2":[9007199254740993,1.0],"1":"a \\" }\\\\"}';
  expect(rows[0]).toEqual([2n ** 63n - 1n, "12345678901234567890", 1, 1n, "1.50", nested, 1n, 7n]);
});

test("awkward keys", async () => {
  const { columns, rows } = await json('[{"__proto__": 1, "": 2, "a": 3, "A": 4, "a": 5, "x\\"); --": 6}]');
  expect(columns.replaceAll(" INTEGER", "")).toBe('__proto__, column_2, a, A_2, a_3, x"); --');
  expect(rows).toEqual([[1n, 2n, 3n, 4n, 5n, 6n]]);
});

test.each([
  ["[1, null, 2]", [[1n], [null], [2n]]],
  [
    '[[1, "x"], [2]]',
    [
      [1n, "x"],
      [2n, null],
    ],
  ],
  [
    '[1, "x"]\n[2, "y"]',
    [
      [1n, "x"],
      [2n, "y"],
    ],
  ],
  ['{"a": 1, "b": NaN, "c": -Infinity}', [[1n, null, -Infinity]]],
])("rows of %s", async (content, rows) => {
  expect((await json(content)).rows).toEqual(rows);
});

test("a large list, with a key that comes last", async () => {
  const items = Array.from({ length: 120_000 }, (_, i) => ({ i, text: `é\\"${i}` }));
  const { rows } = await json(JSON.stringify({ items: [...items, { late: 1 }] }));
  expect(rows.slice(0, -1).every(([i, text], at) => i === BigInt(at) && text === items[at].text)).toBe(true);
  expect([rows.length, rows.at(-1)]).toEqual([120_001, [null, null, 1n]]);
});

test.each([
  ["42", /single value/],
  ['"text"', /single value/],
  ["[]", /no columns/],
  ['{"values": [1, 2]}', /not a table/],
  ['[{"a": 1},\n{"a":\n oops}]', /not valid at line 3: “oops/],
  ['{"a": 1}\n{"a": [1 2]}', /not valid at line 2/],
  ['[{"a": 1}, {"a"', /cut off/],
  ['[{"a": 1}', /cut off/],
  ['[{"a": 1}] x', /not valid/],
])("refuses %s", async (content, reason) => {
  expect((await json(content)).error).toMatch(reason);
});

test.each([
  ['// made today\n[{"a": "x // y", /* "b": 1, */ "n": [1, // it\'s "one\n2,],},]', /comments/],
  ['/* a\n b */ [{"a": "x // y", "n": [1,2]}] // end', /comments/],
  [
    'Here is the data, as asked:\n\n```json\n[{"a": "x // y", "n": [1,2]}]\n```\nAnything else?\n',
    /code block/,
  ],
  ['```\r\n[{"a": "x // y", "n": [1,2]}]\r\n```', /code block/],
])("JSON with comments or in a fence, case %#", async (content, note) => {
  const { rows, notes } = await importOne("raw", content);
  expect([rows, notes]).toEqual([[["x // y", "[1,2]"]], [expect.stringMatching(note)]]);
});

test("a fault keeps its line below a fence, and a fence in a cell is text", async () => {
  expect((await json("Hello\n```json\n// c\n[{oops}]\n```")).error).toMatch(/not valid at line 4/);
  expect((await importOne("raw", 'a,b\n1,"see\n```json\n[1]\n```"\n')).format).toBe("csv");
});

test("a number of 16 digits that is not the nearest to a double", async () => {
  expect((await json('[{"v": 0.9473727668497332}, {"v": 10.25}]')).columns).toBe("v REAL");
});
