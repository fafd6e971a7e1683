import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { describeLimit, LIMITS } from "./limits";
import { importAll, importOne, input, lowerLimit } from "./test-support";

const MB = 1024 ** 2;
const long = "x".repeat(3 * MB);
const names = (count) => Array.from({ length: count }, (_, i) => `c${i}`);
const nested = (depth) => `[{"a": ${"[".repeat(depth - 1)}${"]".repeat(depth - 1)}}]`;

test("the manual states each limit", () => {
  const manual = readFileSync(new URL("../../docs/importing.md", import.meta.url), "utf8");
  const stated = [...manual.split("## Limits")[1].matchAll(/^\|[^|]+\| (\d[^|]*?) *\|/gm)].map(
    (match) => match[1],
  );
  expect(stated).toEqual(Object.keys(LIMITS).map(describeLimit));
});

test("columns", async () => {
  const csv = (count) => importOne("t.csv", `${names(count)}\n${names(count).fill("1")}\n`);
  expect((await csv(1999)).rows[0]).toHaveLength(1999);
  expect((await csv(2000)).error).toMatch(/more than 1,999 columns/);
  const json = JSON.stringify(names(2000).map((name) => ({ [name]: 1 })));
  expect((await importOne("t.json", json)).error).toMatch(/more than 1,999 columns/);
});

test("nesting", async () => {
  expect((await importOne("t.json", nested(1000))).rows).toHaveLength(1);
  expect((await importOne("t.json", nested(1001))).error).toMatch(/more than 1,000 levels/);
});

test.each([
  ["fileBytes", "t.csv", `a\n${long}`, /file is larger than 1 MB/],
  ["scriptBytes", "t.sql", `create table t (a); -- ${long}`, /script is larger than 1 MB/],
  ["cellBytes", "t.csv", `a,b\n1,"${long}`, /cell or row is larger than 1 MB/],
  ["cellBytes", "t.json", `[{"a": "${long}"}]`, /cell or row is larger than 1 MB/],
  ["databaseBytes", "t.csv", `a\n${long}`, /more than 1 MB of memory/],
  [
    "databaseBytes",
    "t.sql",
    "create table t as with n(i) as (select 1 union all select i from n) select i from n;",
    /more than 1 MB of memory/,
  ],
])("%s, case %#, spares the other files", async (limit, name, content, reason) => {
  lowerLimit(limit, MB);
  const { reports, query } = await importAll(
    input("a.csv", "x\n1\n"),
    input(name, content),
    input("b.csv", "x\n2\n"),
  );
  expect(reports[1].error).toMatch(reason);
  expect(await query("select * from a, b")).toEqual([[1n, 2n]]);
});
