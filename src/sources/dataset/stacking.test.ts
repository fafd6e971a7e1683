import { beforeEach, expect, test } from "vitest";
import { MemoryRecords, TestTab } from "../../testing/browser-storage";

let tab, jan, feb, mar;
const TABLES = "select name from sqlite_master where type = 'table' order by 1";
const into = (name, ...tables) => tables.map((table) => `import.${table}.into=${name}`);

beforeEach(async () => {
  tab = new TestTab(new MemoryRecords());
  jan = await tab.drop("jan.csv", "date,amt\n01/05/2024,1\n01/25/2024,2\n");
  feb = await tab.drop("feb.csv", "date,amt\n02/03/2024,10\n");
  mar = await tab.drop("mar.csv", "date,amt\n03/04/2024,100\n");
});

test("a file that is added later is read as the one before it", async () => {
  await tab.open(jan);
  expect(await (await tab.open(jan, feb)).values("select date from feb")).toBe("2024-02-03");
});

test("a file that is added later settles a doubt about an earlier one, unless that has edits", async () => {
  await tab.open(feb, mar);
  expect(await (await tab.open(feb, mar, jan)).values("select date from feb")).toBe("2024-02-03");
  await (await tab.open(feb, mar)).write("update mar set amt = 7");
  await tab.open(feb, mar, jan);
  expect(await tab.values("select * from feb union all select * from mar")).toBe(
    "2024-02-03 10 03/04/2024 7",
  );
});

test("a stack is made, joined and separated, and other files are not read again", async () => {
  const other = await tab.drop("other.csv", "a,b,c\n1,2,3\n");
  await tab.open(other, jan, feb);
  await tab.open(other, jan, feb, ...into("sales", "jan", "feb"));
  expect([tab.read, await tab.values(TABLES)]).toEqual([["jan.csv", "feb.csv"], "other sales"]);
  await tab.open(other, jan, feb, mar, ...into("sales", "jan", "feb", "mar"));
  expect(await tab.values("select sum(amt), max(date) from sales")).toBe("113 2024-03-04");
  await tab.open(other, jan, feb, mar, ...into("", "jan", "feb", "mar"));
  expect(await tab.values(TABLES)).toBe("feb jan mar other");
});

test("an edit to another table is kept when files are stacked", async () => {
  await (await tab.open(jan, feb, mar)).write("update mar set amt = 7");
  await tab.open(jan, feb, mar, ...into("sales", "jan", "feb"));
  expect(await tab.values("select sum(amt) from sales union all select amt from mar")).toBe("13 7");
});

test("no file is stacked, not even an unedited one, while that would replace an edit", async () => {
  await (await tab.open(jan, feb)).write("update jan set amt = 7");
  await tab.open(jan, feb, mar, ...into("sales", "jan", "feb", "mar"));
  expect(await tab.values(`select sum(amt) from jan union all select * from (${TABLES})`)).toBe(
    "14 feb jan mar",
  );
  expect(tab.database.news.heldBack.map(({ part }) => part.table)).toEqual(["jan", "feb", "mar"]);
});

test("a new file waits outside an edited stack until the visitor agrees", async () => {
  await (await tab.open(jan, feb, ...into("sales", "jan", "feb"))).write("update sales set amt = 7");
  await tab.open(jan, feb, mar, ...into("sales", "jan", "feb", "mar"));
  expect(await tab.values("select sum(amt) from sales union all select amt from mar")).toBe("21 100");
  const { reports } = await tab.database.news.readAgain(tab.reporter);
  expect(reports.flatMap(({ tables }) => tables.map(({ name, rows }) => `${name} ${rows}`))).toEqual([
    "sales 2",
    "sales 1",
    "sales 1",
  ]);
});
