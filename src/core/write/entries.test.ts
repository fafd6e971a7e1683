import { expect, test } from "vitest";
import { buildDatabase } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";
import { readEntry } from "./entries";
import { entryFields } from "./entry-fields";

const site = new TestInstance({
  db: await buildDatabase(`CREATE TABLE t (id integer primary key, code text, n integer, r real, d date, loose, must int not null,
  "cost" REAL /* typed {"mark":"comma","suffix":" €"} */);
    insert into t values (1, '001', 5, 0.3, '2021-09-29 00:00:00', 7, 1, 1200.5);
    create table s (id integer primary key, n int) strict;
    create table m (month text, epoch_time, parent references t); insert into m values ('2024-03', 1700000000, 1);`),
});
const read = async (table, column, text, was) =>
  readEntry(
    (await entryFields(site.request(`/db/${table}`))).find(({ name }) => name === column),
    text,
    was,
  );

test.each([
  ["t", "n", "", null],
  ["t", "r", "  ", null],
  ["s", "n", "", null],
  ["t", "d", "", null],
  ["t", "loose", "", null],
  ["t", "code", "", ""],
  ["t", "code", "007", "007"],
  ["t", "n", " 9007199254740993 ", 9007199254740993n],
  ["t", "r", "-.5", -0.5],
  ["t", "n", "80,000,000", 80_000_000n],
  ["t", "r", "1,200.5", 1200.5],
  ["t", "loose", "8", 8n],
  ["t", "cost", "1.234,5 €", 1234.5],
  ["t", "cost", "12.5", 12.5],
  ["m", "month", "2024-04", "2024-04"],
  ["m", "epoch_time", "1700000001", 1700000001n],
  ["m", "parent", "2", 2n],
])("in %s.%s, %j is stored as %o", async (table, column, text, value) => {
  expect(await read(table, column, text)).toEqual({ value });
});

test("a cell with no type stays text if it was, and text keeps its line ends", async () => {
  expect(await read("t", "loose", "008", "007")).toEqual({ value: "008" });
  expect(await read("t", "code", "a\nc", "a\r\nb")).toEqual({ value: "a\r\nc" });
});

test.each([
  ["t", "n", "five", "“five” is not a number, and n holds numbers. Keep it as text?", "five"],
  ["t", "n", "1,200", "“1,200” could be 1200 or 1.2. Type it without the comma.", "1,200"],
  ["t", "cost", "$5", "“$5” is not a number, and cost holds numbers. Keep it as text?", "$5"],
  ["t", "d", "3/4/24", expect.stringContaining("such as 2024-03-31"), "3/4/24"],
  ["s", "n", "five", "n can hold only whole numbers, and “five” is not one.", undefined],
  ["s", "n", "1.5", "n can hold only whole numbers, and “1.5” is not one.", undefined],
  ["t", "must", "", "must cannot be left empty.", undefined],
])("in %s.%s, %j is asked about", async (table, column, text, doubt, asText) => {
  expect(await read(table, column, text)).toEqual({ doubt, asText });
});
