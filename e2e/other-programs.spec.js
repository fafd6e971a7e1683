import { symlinkSync, truncateSync } from "node:fs";
import { test } from "./support/cli.js";
import { buildDatabase, expect, readFixture } from "./support/test.js";

const HOT = Object.fromEntries(
  ["hot.db", "hot.db-journal"].map((name) => [name, readFixture(`foreign/${name}`)]),
);
const TOTAL = "/hot.json?sql=select+count(*),sum(balance)+from+account&_shape=arrays";
const printed = async (cli, ...args) => {
  const { stdout, stderr } = await cli.run("get", ...args);
  return stdout ? JSON.parse(stdout) : stderr;
};

test("a journal is rolled back, dropped with its database or after it", async ({ app, page }) => {
  for (const drops of [[HOT], Object.entries(HOT).map((file) => Object.fromEntries([file]))]) {
    await app.open();
    for (const files of drops) {
      await app.drop(files);
      await expect(page).toHaveURL(/file=/);
      await app.ready();
    }
    await expect(page.getByText("a transaction that was not committed")).toBeVisible();
    await expect.poll(async () => (await app.json(TOTAL)).rows).toEqual([[600, 60000]]);
  }
});

test("the command finds a journal or a log beside a link's target, and publishes only commits", async ({
  cli,
}) => {
  cli.write({ "real/hot.db": HOT["hot.db"], "real/hot.db-journal": HOT["hot.db-journal"] });
  cli.write({
    "real/logged.db": readFixture("logged.db"),
    "real/logged.db-wal": readFixture("logged.db-wal"),
  });
  for (const name of ["hot.db", "logged.db"]) symlinkSync(`real/${name}`, cli.path(name));
  expect((await printed(cli, "hot.db", TOTAL)).rows).toEqual([[600, 60000]]);
  expect((await printed(cli, "logged.db", "/logged/notes.json?_extra=count")).count).toBe(200);
  expect((await cli.run("publish", "hot.db", "-o", "site")).code).toBe(0);
  const holding = (text) => [...cli.read("site").values()].filter((bytes) => bytes.includes(text));
  expect(holding("CREATE TABLE account")).not.toEqual([]);
  expect(holding("uncommitted and longer")).toEqual([]);
});

test("the command opens a file of over 4 GiB, and indexes Japanese", async ({ cli }) => {
  const bytes = Buffer.from(await buildDatabase("create table t (x); insert into t values (7)"));
  const size = 2 ** 32 + 8192;
  bytes.writeUInt32BE(size / 4096, 28);
  cli.write({ "big.db": bytes, "notes.csv": "id,t\n1,明日は図書館で勉強します\n2,今天我们去公园散步\n" });
  // The rest is a hole, which takes no room on the disk.
  truncateSync(cli.path("big.db"), size);
  expect(await printed(cli, "big.db", "/big/t.json?_shape=array")).toEqual([{ rowid: 1, x: 7 }]);
  const found = await printed(
    cli,
    "notes.csv",
    "/data/notes.json?_search=図書館&_extra=query",
    "--fts",
    "notes:t",
  );
  expect([found.rows.map(({ id }) => id), found.query.sql]).toEqual([[1], expect.stringContaining("match")]);
});

test("databases that other programs wrote read as they were meant", async ({ app, page }) => {
  const shapes = String(readFixture("foreign/geometries.jsonl"))
    .trim()
    .split("\n")
    .map(JSON.parse)
    .filter(({ srid }) => srid === 4326);
  const values = shapes.map(({ blobs }) => `(x'${blobs.at(-2)}')`).join();
  app.host.put("gis.db", await buildDatabase(`create table t (geom); insert into t values ${values}`));
  const files = ["android", "latin", "times", "geo"].map((name) => `&url=foreign/${name}.db`);
  await app.open(`?url=gis.db${files.join("")}#/-/versions`);
  await test.step("an unknown collation sorts, and is told once", async () => {
    await app.go("/android/shop?_sort=name&_facet=kind");
    await expect(app.column("name")).toHaveText(["Apothecary", "bakery", "Cobbler", "deli"]);
    await expect(page.getByText("LOCALIZED, UNICODE")).toHaveCount(1);
  });

  await test.step("text that is not UTF-8 is readable, and its links lead to its rows", async () => {
    await app.go("/latin/c?_facet=city");
    await page.getByRole("link", { name: /^Malmö/ }).click();
    await expect(app.column("name")).toHaveText(["Kähler", "Köhler"]);
    await app.link("Köhler").click();
    await expect(page.getByRole("heading", { level: 1 })).toContainText("Köhler");
    await app.go("/latin/c?_search=kahler");
    await expect(page.locator("td.col-city")).toHaveText(["Malmö"]);
    await app.go("/latin/c?_search=malmo");
    await expect(page.locator("td mark")).toHaveText(["Malmö", "Malmö"]);
  });

  await test.step("a time shows beside its number, and the visitor corrects it", async () => {
    await app.go("/times/visit");
    await expect(app.column("chrome_us").first()).toHaveText("2023-11-14 22:13:20 13344473600000001");
    await expect(app.column("bpm").first()).toHaveText("60");
    await page.locator("th.col-unix_s").getByRole("button").first().click();
    await page.getByText("Read as Unix seconds").click();
    await app.link(/^Apple seconds/).click();
    await expect(app.column("unix_s").first()).toHaveText("2054-11-14 22:13:20 1700000000");
    await app.column("id").first().getByRole("link").click();
    await expect(page.locator("body.row")).toContainText("2054-11-14 22:13:20");
  });

  await test.step("SpatiaLite's geometry and a position in one column are mapped", async () => {
    await app.go("/gis/t?_panel=map");
    await expect(page.locator(".map-summary")).toHaveText(`Showing ${shapes.length} rows.`);
    await app.go("/geo/loc?_panel=map");
    await expect(page.locator(".map-summary")).toHaveText("Showing 2 rows.");
  });
});
