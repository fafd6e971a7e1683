import { expectAccessibleIn } from "./support/looks.js";
import { hasSqlite3, sqlite3 } from "./support/cli.js";
import { App, buildDatabase, expect, test } from "./support/test.js";

const SCHEMES = ["dark", "light"].map((scheme) => [scheme, 1280]);
const SCHEMA = `create table items (id integer primary key, name text, kind text, visits integer default 0);
  with recursive n(i) as (select 1 union all select i + 1 from n where i < 500)
  insert into items (name, kind) select 'item ' || i, iif(i % 2, 'odd', 'even') from n;
  create table plain (body text); insert into plain values ('<b>R&D</b> 2021-04'), ('nesting terns'), (null);
  create table pairs (a text, b blob, body, primary key (a, b)) without rowid;
  insert into pairs values ('x/y', x'00ff', 'one'), ('x/y', x'01', 'two');
  create table wide (id integer primary key, body); insert into wide values (9007199254740993, 'one'), (9007199254740992, 'two');
  create table "odd ""name" (position text primary key, body); insert into "odd ""name" values ('01', 'one'), ('1', 'two'), (null, 'three');
  create table cased (name text collate nocase, body, primary key (name collate binary)); insert into cased values ('a', 'one'), ('A', 'two');
  create table checked (id integer primary key, code text check (code != 'c2' and code != 'c4'));
  create table guarded (id integer primary key, code text);
  create trigger guard before update on guarded when new.code in ('c2', 'c4') begin select raise(abort, 'not that code'); end;
  insert into checked (id) select id from items limit 5; insert into guarded (id) select id from items limit 5;`;

// It counts its visits to each row, and holds back any batch past `window.gate`.
const PLUGIN = `export default { registerEnrichments: () => [{
  name: "Count visits", slug: "visits", batchSize: 50,
  fields: [{ name: "broken", label: "Broken row", type: "number" }],
  outputColumns: () => [{ name: "seen", type: "integer" }],
  initialize: () => [{ sql: "create table began as select 1 as once" }],
  async enrichBatch({ rows, config }) {
    window.batches = (window.batches ?? 0) + 1;
    while (rows[0].id > (window.gate ?? 100)) await new Promise((next) => setTimeout(next, 20));
    if (rows.some(({ id }) => id === config.broken)) throw new Error("a broken batch");
    return rows.map(({ id }) => ({
      values: { seen: id },
      statements: [{ sql: "update items set visits = visits + 1 where id = :id", params: { id } }],
    }));
  },
}] };`;

const SOURCE = "?url=d.db";
const progress = (app) => app.page.locator(".enrichment-progress");
const region = (app, name) => app.page.getByRole("region", { name, exact: true });
const openGate = (app) => app.page.evaluate(() => (window.gate = Infinity));
const post = (app, path, body = {}) => app.json(path, { method: "POST", body: JSON.stringify(body) });
const select = async (app, sql) =>
  (await app.json(`/d/-/query.json?_shape=arrays&sql=${encodeURIComponent(sql)}`)).rows;
const visits = (app) => select(app, "select visits, count(*) from items group by 1");

async function fill(app, fields) {
  for (const [label, value] of Object.entries(fields))
    await app.page.getByLabel(label, { exact: true }).fill(value);
}

async function runTemplate(app, table, template, column, { overwrites = false } = {}) {
  await app.go(`/-/enrich/d/${table}/template`);
  await fill(app, { Template: template, "Output column": column });
  await app.button("Run").click();
  if (overwrites) await app.button("Overwrite and run").click();
  await expect(progress(app)).toContainText("Finished");
}

/** Starts the plugin's job, which stores 100 rows and then waits at the gate. */
async function startCounting(app, fields = {}) {
  await app.open(`${SOURCE}#/-/enrich/d/items/visits`);
  await fill(app, fields);
  await app.button("Run").click();
  await expect(progress(app)).toHaveText("Running: 100 of 500 rows");
}

async function expectAccessible(landmark) {
  await expect(landmark).toBeVisible();
  await expectAccessibleIn(landmark.page(), SCHEMES);
}

async function checkDownload(app, sql) {
  test.skip(!hasSqlite3, "The sqlite3 program is not installed.");
  const { path } = await app.download(app.button("Download"));
  return sqlite3(path, `pragma integrity_check; ${sql}`);
}

test.beforeEach(async ({ host }) => {
  host.put("d.db", await buildDatabase(SCHEMA));
  host.put("p.js", PLUGIN);
  host.put("loupe.json", { install: ["p.js"] });
});

test("a template fills exactly the selected rows, even as it changes the filtered column", async ({
  app,
  page,
}) => {
  await app.open(`${SOURCE}#/d/items?kind=odd&_size=5`);
  await app.button("Actions").click();
  await app.link("Enrich selected data").click();
  await expect(page.getByText("250 rows of items, filtered by kind=odd")).toBeVisible();
  await app.link("Fill a column from a template").click();
  await fill(app, { Template: "{{ name", "Output column": "kind" });
  await app.button("Preview").click();
  await expect(app.alert).toContainText("not valid Liquid");
  await fill(app, { Template: "<{{ name | upcase }}> & {{ kind }}" });
  await app.button("Preview").click();
  await expect(region(app, "Preview")).toContainText("<ITEM 3> & odd");
  await app.button("Run").click();
  await expect(app.button("Overwrite and run")).toBeVisible();
  await expect(page.locator(".working-copy")).toHaveCount(0);
  await app.button("Overwrite and run").click();
  await expect(progress(app)).toHaveText("Finished: 250 of 250 rows");
  const sql = "select sum(kind = '<' || upper(name) || '> & odd'), sum(kind = 'even') from items";
  expect(await checkDownload(app, sql)).toBe("ok\n250|250\n");
});

test("a job writes to the right rows, and only those that take it", async ({ app, page }) => {
  await app.open(SOURCE);
  await test.step("a regular expression's groups become columns, and a bad or endless one is explained", async () => {
    await app.go(`/-/enrich/d/plain/regex`);
    await page.getByLabel("Source column").selectOption("body");
    for (const [pattern, complaint] of [
      ["(a", "not a valid regular expression"],
      ["a", "has no groups"],
      ["(?<rowid>a)", "identifies the row"],
    ]) {
      await fill(app, { Pattern: pattern });
      await app.button("Run").click();
      await expect(app.alert).toContainText(complaint);
    }
    await fill(app, { Pattern: "^(?<start>nest)|^<(?:(?:(?:.*)*)*)*!" });
    await app.button("Preview").click();
    await expect(region(app, "Preview").locator("tbody tr")).toHaveText([
      /took too long/,
      /nest\s*$/,
      /No change/,
    ]);
    await expectAccessible(region(app, "Preview"));
    await fill(app, { Pattern: "[(]?(?P<year>\\d{4})(?:-)(\\d+)" });
    await app.button("Run").click();
    await expect(progress(app)).toHaveText("Finished: 3 of 3 rows");
    expect(await select(app, "select year, body_2 from plain")).toEqual([
      ["2021", "04"],
      [null, null],
      [null, null],
    ]);
  });

  await test.step("a constraint or a trigger costs only the rows that it refuses", async () => {
    for (const [table, reason] of [
      ["checked", "CHECK constraint failed"],
      ["guarded", "not that code"],
    ]) {
      await runTemplate(app, table, "c{{ id }}", "code", { overwrites: true });
      await expect(progress(app)).toHaveText("Finished: 5 of 5 rows, 2 failed");
      await expect(region(app, "Rows that failed")).toContainText(reason);
      await expect(region(app, "Rows that failed").getByRole("link")).toHaveText(["2", "4"]);
      expect((await select(app, `select code from ${table}`)).flat()).toEqual(["c1", null, "c3", null, "c5"]);
    }
    await expectAccessible(region(app, "Rows that failed"));
  });

  await test.step("every kind of key finds its own row", async () => {
    for (const [path, table] of [
      ["plain", "plain"],
      ["pairs", "pairs"],
      ["wide", "wide"],
      ["cased", "cased"],
      ["odd+~22name", '"odd ""name"'],
    ]) {
      await runTemplate(app, path, "{{ body }}", "copied");
      expect(await select(app, `select count(*) from ${table} where copied = body`)).toEqual([[2]]);
    }
    await expect(region(app, "Rows that failed")).toContainText("primary key holds NULL");
    await runTemplate(app, "pairs", "{{ missing }}", "other");
    await app.link("x/y,b:00ff").click();
    await expect(app.page.getByRole("main")).toContainText("one");
  });
});

test("fetching waits for agreement, before a preview and again after a reload", async ({ app, other }) => {
  let isHeld = false;
  other.headers = { "access-control-allow-origin": "*" };
  other.intercept = (request, response) => {
    const name = new URL(request.url, other.origin).searchParams.get("q");
    if (name === "item 2") response.writeHead(302, { location: app.host.url + "elsewhere" }).end();
    else if (name === "item 3") response.writeHead(500).end();
    else if (name === "item 4") response.end("x".repeat(1.1e6));
    else if (!(isHeld && name === "item 6")) response.end(JSON.stringify({ found: [{ name }] }));
    return true;
  };
  await app.open(`${SOURCE}#/-/enrich/d/items/fetch?id__lte=7`);
  await app.page.context().addCookies([{ name: "secret", value: "1", url: other.origin }]);
  await fill(app, {
    URL: `${other.origin}/api?q={{ name }}`,
    "JSON path": "found[0].name",
    "Output column": "answer",
    "Requests per second": "50",
  });
  await app.button("Preview").click();
  await expect(app.button("Allow and continue")).toBeVisible();
  expect(other.log).toEqual([]);
  await app.button("Allow and continue").click();
  await expect(region(app, "Preview").locator("tbody tr")).toHaveText([
    /item 1\s*item 1/,
    /redirected/,
    /status 500/,
    /over 1 MB/,
    /item 5\s*item 5/,
  ]);
  isHeld = true;
  await app.button("Run").click();
  await expect(progress(app)).toHaveText("Running: 5 of 7 rows, 3 failed");
  await expect.poll(() => other.log.at(-1).url).toBe("/api?q=item%206");
  await app.reload();
  isHeld = false;
  await expect(progress(app)).toContainText("Waiting");
  expect(other.log).toHaveLength(11);
  await app.button("Allow and continue").click();
  await expect(progress(app)).toHaveText("Finished: 7 of 7 rows, 3 failed");
  expect((await select(app, "select id from items where answer = name")).flat()).toEqual([1, 5, 6, 7]);
  expect(other.log.filter(({ headers }) => headers.cookie || headers.referer)).toEqual([]);
  expect(app.host.requestsFor("elsewhere")).toEqual([]);
});

test("a row whose URL leads to another host is not fetched", async ({ app, host, other }) => {
  await app.open(`${SOURCE}#/-/enrich/d/items/fetch?id__lte=2`);
  await post(app, "/d/items/1/-/update", { update: { name: host.put("here.txt", "here") } });
  await post(app, "/d/items/2/-/update", { update: { name: other.put("there.txt", "there") } });
  await fill(app, { URL: "{{ name | raw }}", "Output column": "answer" });
  await app.button("Run").click();
  await expect(app.alert).toContainText("The host is not clear");
  await fill(app, { Host: host.origin });
  await app.button("Run").click();
  await expect(region(app, "Rows that failed")).toContainText("Not fetched");
  expect(await select(app, "select answer from items limit 2")).toEqual([["here"], [null]]);
  expect(other.log).toEqual([]);
});

test("a job shows on its table, and after a reload visits each remaining row once", async ({ app, page }) => {
  await startCounting(app, { "Broken row": "420" });
  await app.link("items").click();
  await expect(page.locator(".plugin-slot")).toContainText("Running: Count visits, 100 of 500 rows");
  await post(app, "/d/items/300/-/delete");
  await post(app, "/d/items/-/insert", { row: { name: "late" } });
  await app.reload();
  await openGate(app);
  await expect(page.getByText("has finished on items: 500 of 500 rows, 51 failed")).toBeVisible();
  await expect(page.locator(".plugin-slot")).toHaveCount(0);
  expect(await visits(app)).toEqual([
    [0, 51],
    [1, 449],
  ]);
  expect(await select(app, "select count(*), message from _enrichment_errors group by 2 order by 1")).toEqual(
    [
      [1, expect.stringContaining("deleted")],
      [50, "a broken batch"],
    ],
  );
  expect(await checkDownload(app, "select once from began")).toBe("ok\n1\n");
});

test("a paused job stays paused through a reload, and a cancelled one keeps what it did", async ({
  app,
  page,
}) => {
  await startCounting(app);
  await test.step("a running job's pages are accessible", async () => {
    const jobPath = new URL(page.url()).hash;
    await expectAccessible(app.button("Pause"));
    await app.go("/d/items?_size=3");
    await expect(page.locator(".row-count:not([aria-busy=true])")).toHaveCSS("opacity", "1");
    await expectAccessible(page.locator(".plugin-slot"));
    await app.go("/-/enrich/d/items");
    await expectAccessible(region(app, "Jobs"));
    await app.link("Extract with a regular expression").click();
    await expect(page.getByLabel("Source column")).toBeVisible();
    await app.go("/-/search-index/d/items");
    await expectAccessible(app.button("Build the index"));
    await app.go(jobPath);
  });

  await app.button("Pause").click();
  await expect(progress(app)).toHaveText("Paused: 100 of 500 rows");
  await app.reload();
  await expect(progress(app)).toHaveText("Paused: 100 of 500 rows");
  expect(await page.evaluate(() => ((window.gate = 200), window.batches))).toBeUndefined();
  await app.button("Resume").click();
  await expect(progress(app)).toHaveText("Running: 200 of 500 rows");
  await app.button("Cancel job").click();
  await expect(progress(app)).toHaveText("Cancelled: 200 of 500 rows");
  expect(await visits(app)).toEqual([
    [0, 300],
    [1, 200],
  ]);
  expect(await select(app, "select name from sqlite_master where name glob '_enrichment_rows*'")).toEqual([]);
});

test("a second tab only watches, until the first is closed", async ({ app, page, host, context }) => {
  await startCounting(app);
  const second = new App(await context.newPage(), host);
  await second.open(page.url());
  await openGate(second);
  await expect(progress(second)).toHaveText("Running: 100 of 500 rows");
  await expect.poll(() => page.evaluate(async () => (await navigator.locks.query()).pending.length)).toBe(1);
  expect(await second.page.evaluate(() => window.batches)).toBeUndefined();
  await page.close();
  await expect(progress(second)).toHaveText("Finished: 500 of 500 rows");
  expect(await visits(second)).toEqual([[1, 500]]);
});

test("discarding ends a job for good, and a file that holds one starts nothing unasked", async ({
  app,
  page,
  host,
}) => {
  await startCounting(app);
  const jobPath = new URL(page.url()).hash;
  host.put("saved/d.db", (await app.download(app.button("Download"))).bytes);
  await app.button("Discard changes").click();
  await app.button("Discard them").click();
  await openGate(app);
  await expect(app.alert).toContainText("no such job");
  await expect.poll(() => page.evaluate(() => localStorage["loupe:/some/site/:enrichments"])).toBe("[]");
  await app.reload();
  expect(await visits(app)).toEqual([[0, 500]]);
  await expect(page.locator(".working-copy")).toHaveCount(0);

  await app.open(`?url=saved/d.db${jobPath}`);
  await expect(progress(app)).toHaveText("Waiting: 100 of 500 rows");
  expect(await page.evaluate(() => window.batches)).toBeUndefined();
  await openGate(app);
  await app.button("Resume").click();
  await expect(progress(app)).toHaveText("Finished: 500 of 500 rows");
  expect(await visits(app)).toEqual([[1, 500]]);
});

test("permissions hide the actions and guard the pages", async ({ app, host }) => {
  const tables = {
    items: { permissions: { enrichments: false } },
    plain: { permissions: { "alter-table": false } },
  };
  host.put("loupe.json", { databases: { d: { tables } } });
  await app.open(`${SOURCE}#/d/items?_size=3`);
  await app.button("Actions").click();
  await expect(app.link("Build a search index")).toBeVisible();
  await expect(app.link("Enrich selected data")).toHaveCount(0);
  await app.go("/-/enrich/d/items/template");
  await expect(app.alert).toContainText('needs "enrichments"');
  await app.go("/-/search-index/d/plain");
  await expect(app.alert).toContainText('needs "alter-table"');
  await app.go("/-/enrich/d/plain/template");
  await fill(app, { Template: "x", "Output column": "added" });
  await app.button("Run").click();
  await expect(app.alert).toContainText('needs "alter-table"');
  await runTemplate(app, "plain", "x", "body", { overwrites: true });
});

test("a search index follows changes, can be replaced, and needs a rowid", async ({ app, page }) => {
  const found = async (word) =>
    (await app.json(`/d/plain.json?_search=${word}`)).rows.map(({ rowid }) => rowid);
  await app.open(`${SOURCE}#/-/search-index/d/pairs`);
  await expect(app.alert).toContainText("WITHOUT ROWID");
  await app.go("/-/search-index/d/plain");
  await app.button("Build the index").click();
  await expect(page.getByText("plain now has a search index on body")).toBeVisible();
  expect([await found("nesting"), await found("nests")]).toEqual([[2], []]);

  await app.go("/-/search-index/d/plain");
  await expect(page.getByText("already has the search index plain_fts")).toBeVisible();
  await page.getByLabel("Match other forms").check();
  await app.button("Replace the index").click();
  await expect(app.count).toHaveText("3 rows");
  expect(await found("nests")).toEqual([2]);
  await post(app, "/d/plain/-/insert", { row: { body: "a nest" } });
  await post(app, "/d/plain/1/-/update", { update: { body: "nested" } });
  await post(app, "/d/plain/2/-/delete");
  expect(await found("nests")).toEqual([1, 4]);
  // The app is not there to rebuild the index, so this is the triggers' work.
  const sql = `update plain set body = 'gull' where rowid = 4; insert into plain_fts (plain_fts, rank) values ('integrity-check', 1);
    select rowid from plain_fts('gull')`;
  expect(await checkDownload(app, sql)).toBe("ok\n4\n");
});
