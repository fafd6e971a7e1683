import { expect, test } from "vitest";
import { configWithout, privacyWithout } from "./leaving-out";
import { toSchemaObject } from "./removal";

const objects = [
  ["pay", "table", "pay", "create table pay (n)"],
  ["log", "table", "log", "create table log (n)"],
  ["staff", "table", "staff", "create table staff (n)"],
  ["total", "view", "total", "create view total as select sum(n) from pay"],
  ["twice", "view", "twice", "create view twice as select * from total"],
  [
    "copies",
    "trigger",
    "pay",
    "create trigger copies after insert on pay begin insert into log values (new.n); end",
  ],
].map(toSchemaObject);
const databases = [{ name: "d", objects }];
const report = (address: string) => ({ body: `![A](${address})` });
const config = {
  home_report: "view",
  reports: {
    view: report("/d/twice?_agg=count"),
    sql: report("/d/-/query?sql=select+*+from+pay"),
    result: report("/d/-/result/select+~2A+from+pay"),
    canned: report("/d/paid"),
    elsewhere: report("/other/t"),
    kept: report("/d/staff"),
  },
  databases: {
    other: { title: "Not open" },
    d: {
      queries: { paid: { sql: "select * from total" } },
      tables: { staff: { links: { n: { table: "pay", column: "n" } } } },
    },
  },
};

test("all that reads a table, or is filled from it, is left out with it", () => {
  const left = configWithout(
    config,
    databases,
    privacyWithout(config, databases, (_, table) => table === "pay"),
  );
  const gone = { allow: false };
  expect(JSON.parse(JSON.stringify(left))).toEqual({
    reports: { kept: config.reports.kept },
    databases: {
      d: { queries: {}, tables: { staff: { links: {} }, pay: gone, log: gone, total: gone, twice: gone } },
    },
  });
});

test("a database with no table left is no part of the site", () => {
  expect(
    configWithout(
      config,
      databases,
      privacyWithout(config, databases, () => true),
    ).databases,
  ).toEqual({});
});
