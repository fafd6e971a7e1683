import { describe, expect, test } from "vitest";
import { buildDatabase, connect, engines, bytesSource } from "../../testing/databases";
import { EditableDatabase } from "../writing/editable-database";
import { PatchedFile } from "../writing/patched-file";

const bytes = await buildDatabase(
  "create virtual table words using fts5 (word); insert into words values ('a')",
);
const over = (values: string): string => `(select value as x from json_each('[${values}]'))`;

describe.each([
  ["sql.js", ""],
  ["SQLite's own build", ", words"],
])("on %s", (_engine, join) => {
  const one = async (expression: string, values = "0"): Promise<unknown> =>
    (await connect(bytes).all({ sql: `select ${expression} from ${over(values)}${join}` }))[0]![0];

  test.each([
    ["median(x)", "3, null, 1, 2", 2n],
    ["median(x)", "4, 1, 2, 3", 2.5],
    ["median(x)", "1.0, 3", 2],
    ["median(x)", '"10", "", "9", " 100 "', 10n],
    ["median(x)", "null", null],
    ["median(x)", "", null],
    ["median(x)", "9223372036854775807, 9223372036854775805", 9223372036854775806n],
    ["median(x)", "9007199254740993, 9007199254740992, 9007199254740994", 9007199254740993n],
    ["median(x)", "1.5e308, 1.7e308", 1.6e308],
    ["median(x)", "1, 9e999", Infinity],
    ["median(x)", "-1, -2", -1.5],
    ["percentile(x, 99.9)", "0, 1000", 999n],
    ["percentile(x, 25)", "1, 2, 3, 4", 1.75],
    ["percentile(x, 0)", "5, 2", 2n],
    ["percentile(x, 100)", "5, 2", 5n],
    ["variance(x)", "2, 4, 4, 4, 5, 5, 7, 9, null", 32 / 7],
    ["variance(x)", "9223372036854775807, 9223372036854775806, 9223372036854775805", 1],
    ["variance(x)", "0.1, 0.1, 0.1", 0],
    ["variance(x)", "1, 0.5, 0.25", 7 / 48],
    ["variance(x)", "1", null],
    ["stdev(x)", "-1e200, 0, 1e200", 1e200],
    ["stdev(x)", "1000000001.5, 1000000003.5, 1000000005.5", 2],
    ["x regexp '^A\\w+$'", '"Abc"', 1n],
    ["x regexp '^a'", '"Abc"', 0n],
    ["x regexp '(?i)^é\\-'", '"É-"', 1n],
    ["x regexp '^\\p{Lu}.$'", '"Ж💩"', 1n],
    ["x regexp '993$'", "9007199254740993", 1n],
    ["x regexp 'a'", "null", null],
  ])("%s of %s", async (expression, values, expected) => {
    expect(await one(expression, values)).toBe(expected);
  });

  test.each([
    ["median(x)", '1, "n/a"', /met the text 'n\/a'/],
    ["percentile(x, 101)", "1", /from 0 to 100/],
    ["percentile(x, x)", "1, 2", /same for every row/],
    ["median(x, 2)", "1", /wrong number of arguments/],
    ["x regexp '('", "1", /Invalid regular expression/],
    ["nothing_such(x)", "1", /no such function/],
  ])("%s of %s is refused", (expression, values, message) =>
    expect(one(expression, values)).rejects.toThrow(message),
  );
});

test("the statistics are window functions too", async () => {
  const sql = `select median(x) over w, variance(x) over w from ${over("1, null, 5, 7")} window w as (rows 2 preceding)`;
  expect(await connect(bytes).all({ sql })).toEqual([
    [1n, null],
    [1n, null],
    [3n, 8],
    [6n, 2],
  ]);
});

test("a write has them, in its checks as well", async () => {
  const file = new PatchedFile(bytesSource(bytes));
  const database = await EditableDatabase.open(engines, file, []);
  await database.run({
    sql: "create table codes (code check (code regexp '^[A-Z]+$'), low as (code regexp 'A'))",
  });
  await database.run({ sql: "insert into codes values ('AB')" });
  await expect(database.run({ sql: "insert into codes values ('ab')" })).rejects.toThrow(/CHECK/);
  database.commit();
  expect(await connect(file.read(0, file.size)).all({ sql: "select * from codes" })).toEqual([["AB", 1n]]);
});
