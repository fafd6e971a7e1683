import { expect, test } from "vitest";
import type { SqlValue } from "../../sqlite/values";
import { buildDatabase, connect } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";
import type { Column } from "../schema/table-info";
import { detectTimeFormat } from "./detect";
import { findTimeFormat, timeText } from "./time-formats";
import { isNamedAsTime } from "./time-names";

const NOW = Date.UTC(2026, 0);
const connection = connect(await buildDatabase("create table t (x)"));
const inSql = async (key: string, value: SqlValue): Promise<unknown> =>
  (
    await connection.all({
      sql: `select ${findTimeFormat(key)!.sql("x")} from (select :value as x)`,
      params: { value },
    })
  )[0]![0];

test.each<[string, SqlValue, string]>([
  ["unix", 1700000000n, "2023-11-14 22:13:20"],
  ["unix", 1700006399.9999, "2023-11-14 23:59:59"],
  ["unix", "1700000000", "2023-11-14 22:13:20"],
  ["unix_ms", 1700000000999n, "2023-11-14 22:13:20"],
  ["unix_ms", -315619200001n, "1959-12-31 23:59:59"],
  ["unix_us", 1700000000000000n, "2023-11-14 22:13:20"],
  ["unix_ns", 1700006399999999999n, "2023-11-14 23:59:59"],
  ["chrome", 13344479999999999n, "2023-11-14 23:59:59"],
  ["filetime", 133444736000000000n, "2023-11-14 22:13:20"],
  ["apple", 721692800.5, "2023-11-14 22:13:20"],
  ["apple_ns", 721692800000000000n, "2023-11-14 22:13:20"],
  ["julian", 2460263.425925926, "2023-11-14 22:13:20"],
  ["yyyymmdd", 20231114n, "2023-11-14 00:00:00"],
  ["zoned", "2023-11-14 22:13:20 -0700", "2023-11-14 22:13:20"],
  ["zoned", "2023-11-14T22:13:20.123+0530", "2023-11-14 22:13:20"],
  ["zoned", "2023-11-14 22:13 UTC", "2023-11-14 22:13:00"],
  ["mdy", "1/14/2023", "2023-01-14 00:00:00"],
  ["dmy", "14/01/2023", "2023-01-14 00:00:00"],
])("%s is detected in %s, and read alike in SQL and on the page", async (key, value, time) => {
  const format = detectTimeFormat("at", [null, 0n, value], NOW);
  expect(format?.key).toBe(key);
  expect(await inSql(key, value)).toBe(time);
  if (typeof value !== "string") expect(timeText(format!, value as number)).toBe(time);
});

test("what is no time stays none, and a date stays a date", async () => {
  for (const value of [null, "", "soon", "12 monkeys", 1e300]) expect(await inSql("unix", value)).toBeNull();
  expect(await inSql("chrome", 0n)).toBeNull();
  expect(await inSql("unix_ms", "2020-01-02")).toBe("2020-01-02 00:00:00");
  for (const value of [2023n, 61.5, "2023-11-14 22:13:20-07:00", "01/02/2023"])
    expect(detectTimeFormat("at", [value], NOW)).toBeUndefined();
});

test("Unix seconds of the last century are not taken for Apple's", () => {
  expect(detectTimeFormat("timestamp", [881250949n], NOW)?.key).toBe("unix");
  expect(detectTimeFormat("date", [400000000n, 1500000000n], NOW)?.key).toBe("unix");
  expect(detectTimeFormat("birth_date", [500000000n], NOW)?.key).toBe("unix");
});

test("names that suggest a time", () => {
  const named = (names: string): boolean[] =>
    names.split(" ").map((name) => isNamedAsTime({ name, type: "" } as Column));
  expect(named("created_at lastVisitTime ZCREATIONDATE expires_utc unix_s chrome_us mtime")).not.toContain(
    false,
  );
  expect(named("id population created_by time_spent phone candidate_id revenue")).not.toContain(true);
});

test("the visitor's correction changes what a date finds, and JSON keeps the number", async () => {
  const site = new TestInstance({
    d: await buildDatabase("create table t (n); insert into t values (721692800)"),
  });
  const rows = (query: string): Promise<unknown> => site.json(`/d/t.json?_shape=array&${query}`);
  expect(await rows("n__date=2023-11-14")).toEqual([{ rowid: 1, n: 721692800 }]);
  expect(await rows("n__date=2023-11-14&_time=n:unix")).toEqual([]);
  expect(await rows("n__date=1992-11-13&_time=n:unix")).toHaveLength(1);
  expect(await rows("n__date=2023-11-14&_time=n:none")).toEqual([]);
  expect(await rows("n__date=2023-11-14&_time=n:mayan")).toMatchObject({
    error: expect.stringContaining("unix_ms"),
  });
});
