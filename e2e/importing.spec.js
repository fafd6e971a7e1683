import { gzipSync } from "node:zlib";
import { connect } from "../src/testing/databases.ts";
import { expect, readFixture, test } from "./support/test.js";

const tablesOf = async (app) => (await app.json("/data.json")).tables.map(({ name, count }) => [name, count]);

test("a Datasette Lite link opens everything that it names", async ({ app, page, host }) => {
  host.put("a.csv", "id,name\n1,x\n2,y\n");
  host.put("more/a.json", '{"k1": {"v": 1}, "k2": {"v": 2, "w": 3}}');
  host.put("lines.jsonl.gz", gzipSync('{"n": 1}\n{"n": 2}\n{"n": 3}\n'));
  host.put("a.sql", "create table made (x); insert into made values (1);");
  await app.open(
    "?json=more/a.json&csv=a.csv&json=lines.jsonl.gz&sql=a.sql&url=museum.db&memory=1&ref=1.0&analytics=off&install=datasette-copyable#/data/a_1",
  );
  await expect(page.locator("tbody td:first-child")).toHaveText(["k1", "k2"]);
  await expect(page.getByText(/datasette-copyable is a Python package/)).toBeVisible();
  await expect(app.alert).toHaveCount(0);
  expect(await tablesOf(app)).toEqual([
    ["a", 2],
    ["a_1", 2],
    ["lines", 3],
    ["made", 1],
  ]);
  expect((await app.json("/-/databases.json")).databases.map(({ name }) => name)).toEqual([
    "museum",
    "data",
    "_memory",
  ]);
});

test("a GitHub page's address is fetched from its raw file", async ({ app, page }) => {
  const headers = { "access-control-allow-origin": "*" };
  await page.route("https://*.githubusercontent.com/**", (route) =>
    route.fulfill({ headers, body: `from\n${route.request().url()}\n` }),
  );
  await app.open("?csv=https://github.com/u/r/blob/main/d.csv&csv=https://gist.github.com/u/123");
  expect(await app.json("/data/d.json?_shape=array")).toMatchObject([
    { from: "https://raw.githubusercontent.com/u/r/main/d.csv" },
  ]);
  expect(await app.json("/data/raw.json?_shape=array")).toMatchObject([
    { from: "https://gist.githubusercontent.com/u/123/raw" },
  ]);
});

test("memory=1 alone gives somewhere to run SQL", async ({ app }) => {
  await app.open("?memory=1#/_memory?sql=select+6*7+as+a");
  await expect(app.column("a")).toHaveText("42");
});

test("a dropped CSV shows what was detected, takes another reading, and downloads as SQLite", async ({
  app,
  page,
}) => {
  await app.open();
  await app.drop({
    "prices.txt": Buffer.from(
      "Price list\r\n\r\ncode;café;price\r\n0600000;né;1,5\r\n000000;b;2,25\r\n",
      "latin1",
    ),
  });
  await expect(app.column("code")).toHaveText(["0600000", "000000"]);
  await expect(app.column("price")).toHaveText(["1.5", "2.25"]);
  await page.getByText("2 rows, 3 columns").click();
  await expect(page.getByLabel("Encoding")).toHaveValue("windows-1252");
  await page.getByLabel(/decimal/i).selectOption({ index: 0 });
  await expect(app.column("price")).toHaveText(["1,5", "2,25"]);
  await app.reload();
  await expect(app.column("price")).toHaveText(["1,5", "2,25"]);
  await app.go("/data");
  const { bytes } = await app.download(app.link(/Download/));
  expect(await connect(bytes).all({ sql: "select café from prices" })).toEqual([["né"], ["b"]]);
});

test("an import is not repeated on reload, until its file changes", async ({ app, host }) => {
  host.allowsCaching = false;
  const imports = () => host.log.filter(({ name }) => name.includes("import-csv")).length;
  await app.open(`?csv=${host.put("a.csv", "a,b\n1,2\n")}`);
  await app.reload();
  expect(imports()).toBe(1);
  host.put("a.csv", "a,b\n1,2\n3,4\n");
  await app.reload();
  expect(await tablesOf(app)).toEqual([["a", 2]]);
  await app.go("/-/storage");
  await expect(app.page.locator(".stored-file")).toHaveCount(2);
});

test("an import that never ends can be cancelled", async ({ app, page, host }) => {
  host.put(
    "slow.sql",
    "create table t as with recursive n(i) as (select 1 union all select i + 1 from n) select count(*) from n;",
  );
  await page.goto(`${host.url}?sql=slow.sql`);
  await expect(page.getByText("Importing slow.sql")).toBeVisible();
  await app.button("Cancel").click();
  await app.pick({ "packed.db.gz": gzipSync(readFixture("museum.db")) });
  await expect(page.locator("h1")).toHaveText("packed");
});

test("a dropped metadata file describes what is open", async ({ app, page }) => {
  await app.open("?url=museum.db#/museum/objects");
  await app.drop({ "m.json": readFixture("museum.metadata.json") });
  await expect(page.getByText("Everything in the collection")).toBeVisible();
  await app.reload();
  await expect(page.getByText("Everything in the collection")).toBeVisible();
});

test("a WAL database says when its log is missing, and shows the log's rows once that is dropped", async ({
  app,
  page,
}) => {
  const [database, log] = ["logged.db", "logged.db-wal"].map((name) => ({ [name]: readFixture(name) }));
  const warning = page.getByText("recent changes may be missing");
  await app.open();
  await app.drop(database);
  await expect(warning).toBeVisible();
  await expect(app.count).toContainText("1 row");
  await app.drop(log);
  await expect(app.count).toContainText("200 rows");

  await app.open();
  await app.drop({ ...log, "logged.db-shm": "x", ...database });
  await expect(app.count).toContainText("200 rows");
  await app.reload();
  await expect(app.count).toContainText("200 rows");
  await expect(warning).toHaveCount(0);
});
