import { closeSync, ftruncateSync, openSync, readFileSync, writeSync } from "node:fs";
import { BASE } from "./support/host.js";
import { App, buildDatabase, expect, MUSEUM, readFixture, test } from "./support/test.js";

const museum = readFixture("museum.db");
const holding = (text) => buildDatabase(`create table t (a); insert into t values ('${text}')`);

test("a record in format 1 opens, and one from a later release is left alone", async ({ app }) => {
  await app.open();
  const record = { format: 1, key: "file:abc", name: "old.db", role: "database", revision: "r", storedAt: 1 };
  const blob = Buffer.from(await holding("kept")).toString("base64");
  await app.putRecords([
    { ...record, blob },
    { ...record, key: "file:new", format: 99, blob: "" },
  ]);
  await app.open("?file=abc&file=new#/old/t");
  await expect(app.column("a")).toHaveText("kept");
  await expect(app.alert).toContainText("newer release");
});

test("the storage page lists, refreshes, downloads and removes", async ({ app, page, host }) => {
  await app.open(`?url=${host.put("d.db", await holding("one"))}`);
  await app.drop({ "mine.db": museum });
  await expect(page.locator("h1")).toHaveText("mine");
  await app.open("#/-/storage");
  await expect(page.locator(".stored-file")).toHaveText([/mine.db\s+213 KB/, /d.db\s+8.2 KB/]);
  host.put("d.db", museum);
  await app.button("Refresh d.db").click();
  await expect(page.locator(".stored-file").first()).toHaveText(/d.db\s+213 KB/);
  expect((await app.download(app.button("Download mine.db"))).bytes.equals(museum)).toBe(true);
  await app.button(/Remove.*mine.db/).click();
  await app.button(/Remove for good/).click();
  await expect(page.locator(".stored-file")).toHaveText([/d.db/]);
});

test("two tabs, and two files with one name, lose nothing; the same file is stored once", async ({
  app,
  context,
  host,
}) => {
  const second = new App(await context.newPage(), host);
  await Promise.all([app.open(), second.open()]);
  await Promise.all([
    app.drop({ "same.db": await holding("one") }),
    second.drop({ "same.db": await holding("two") }),
  ]);
  for (const [tab, text] of [
    [app, "one"],
    [second, "two"],
  ]) {
    await tab.link("t").click();
    await tab.reload();
    await expect(tab.column("a")).toHaveText(text);
  }
  await second.open();
  await second.drop({ "same.db": await holding("one") });
  await second.link("t").waitFor();
  await second.go("/-/storage");
  await expect(second.page.locator(".stored-file")).toHaveCount(2);
});

test("a tab closed in mid-write leaves the copy before it whole", async ({ app, page, context, host }) => {
  await app.open(`?url=${host.put("d.db", await holding("one"))}`);
  host.put("d.db", await holding("two"));
  const writer = await context.newPage();
  await new App(writer, host).stallStorage();
  await writer.goto(page.url());
  await writer.waitForFunction(() => window.isWriting);
  await writer.close();
  host.intercept = (request, response, name) => name === "d.db" && response.writeHead(404).end();
  await app.reload();
  expect((await app.json("/d/t.json")).rows).toEqual([{ rowid: 1, a: "one" }]);
});

test("with a full quota the file opens, and says that it will not be kept", async ({
  app,
  page,
  context,
  host,
}) => {
  const devtools = await context.newCDPSession(page);
  await devtools.send("Storage.overrideQuotaForOrigin", { origin: host.origin, quotaSize: 20_000 });
  await app.open();
  await app.drop({ "mine.db": museum });
  await expect(page.getByText(/will not be kept.*storage for this site is full/)).toBeVisible();
  await expect(page.getByText("240 rows")).toBeVisible();
  await app.reload();
  await expect(app.alert).toContainText("not stored in this browser");
});

test("with IndexedDB blocked, links, drops and SQL still work", async ({ app, page }) => {
  await page.addInitScript(() => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("denied", "SecurityError");
    };
  });
  await app.open("?url=museum.db#/museum?sql=select+1+as+a");
  await expect(app.column("a")).toHaveText("1");
  await app.drop({ "mine.db": await holding("x") });
  await expect(page.getByText(/mine.db is open, but will not be kept.*does not allow/)).toBeVisible();
  await expect(page.locator("h1")).toHaveText("t");
});

test("a 5 GB file is read in place, at its far end, and stored only on request", async ({
  app,
  page,
}, info) => {
  // A sparse file: one small table, whose only page has been moved to the end.
  const [pageSize, pageCount] = [4096, 1_250_000];
  const bytes = Buffer.from(
    await buildDatabase(`pragma page_size = ${pageSize}; create table t (a); insert into t values ('far');
    pragma writable_schema = on; update sqlite_master set rootpage = ${pageCount};
      -- Only SQLite's own build, which this calls for, will hand over a file that is not yet valid.
      create virtual table temp.r using rtree (id, a, b)`),
  );
  bytes.writeUInt32BE(pageCount, 28);
  const file = openSync(info.outputPath("huge.db"), "w");
  ftruncateSync(file, pageSize * pageCount);
  writeSync(file, bytes, 0, pageSize, 0);
  writeSync(file, bytes, pageSize, pageSize, pageSize * (pageCount - 1));
  closeSync(file);

  await app.open();
  await page.locator("input[type=file]").setInputFiles(info.outputPath("huge.db"));
  await app.link("t").click();
  await expect(app.column("a")).toHaveText("far");
  await expect(app.button("Keep a copy in this browser")).toBeVisible();
  await app.go("/-/storage");
  await expect(page.getByText("Nothing is stored.")).toBeVisible();
});

test.describe("with the service worker", () => {
  test.use({ serviceWorkers: "allow" });
  const cachedPaths = (page) =>
    page.evaluate(async () =>
      (await (await caches.open((await caches.keys())[0])).keys()).map(({ url }) => url).join(),
    );

  test("the app works offline, from one release to the next", async ({ app, page, host }) => {
    await test.step("one visit is enough, search and SQL included", async () => {
      await app.open(`${MUSEUM}#/museum/themes`);
      await page.evaluate(() => navigator.serviceWorker.ready);
      await expect.poll(() => cachedPaths(page)).toMatch(/sqlite3-.*wasm/);
      host.intercept = (request) => request.socket.destroy();
      await page.context().setOffline(true);
      await app.open(`${MUSEUM}#/museum/objects?_search=relic&_size=3`);
      await expect(app.count).toHaveText("30 matching rows");
      await expect(page.getByText("Everything in the collection")).toBeVisible();
      await app.link("View and edit SQL").click();
      await expect(page.locator(".cm-editor")).toBeVisible();
      await app.drop({ "new.csv": "a,b\n1,2\n" });
      await expect(app.column("b")).toHaveText("2");
    });

    host.intercept = () => false;
    await page.context().setOffline(false);

    await test.step("a new release shows at once, and its cache replaces the old", async () => {
      await page.evaluate(() =>
        navigator.serviceWorker.ready.then(() => caches.open("loupe:/another/site/:1")),
      );
      const built = (name) => readFileSync(`dist/${name}`, "utf8");
      host.put("index.html", built("index.html").replace("<body>", '<body data-release="next">'));
      host.put("service-worker.js", built("service-worker.js").replace(/"id":"\w+"/, '"id":"next"'));
      await app.reload();
      await expect(page.locator("body")).toHaveAttribute("data-release", "next");
      await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
      // Loading the app again and again while the release installs would only slow that down.
      const isInstalled = async (cache) =>
        (await caches.has(cache)) && !(await navigator.serviceWorker.ready).installing;
      await expect
        .poll(() => page.evaluate(isInstalled, `loupe:${BASE}:next`), { timeout: 60_000 })
        .toBe(true);
      await expect(async () => {
        await app.open(MUSEUM);
        expect(await page.evaluate(() => caches.keys())).toEqual([
          "loupe:/another/site/:1",
          `loupe:${BASE}:next`,
        ]);
      }).toPass({ timeout: 60_000 });
      await host.stop();
      await app.open();
      await expect(page.locator("body")).toHaveAttribute("data-release", "next");
      await expect(app.link("museum.db")).toBeVisible();
    });
  });
});
