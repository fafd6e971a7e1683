import { truncateSync, writeFileSync } from "node:fs";
import { hasSqlite3, sqlite3 } from "./support/cli.js";
import { App, buildDatabase, ENDLESS, expect, readFixture, test } from "./support/test.js";

const SCHEMA = `create table notes (id integer primary key, body text not null, kind text, who, made);
  insert into notes (body, kind) values ('first light', 'a'), ('second wind', 'b');
  create virtual table notes_fts using fts5 (body, content="notes", content_rowid="id");
  insert into notes_fts (notes_fts) values ('rebuild');
  create trigger added after insert on notes begin insert into notes_fts (rowid, body) values (new.id, new.body); end;`;
const QUERIES = {
  add: {
    write: true,
    sql: "insert into notes (body, kind) values (nullif(:body, ''), :kind)",
    params: ["kind", "body"],
  },
  add_and_go: {
    write: true,
    sql: "insert into notes (body) values (nullif(:body, ''))",
    on_success_message_sql: "select 'Added ' || :body || ' as ' || last_insert_rowid()",
    on_success_redirect: "/d/notes",
    on_error_message: "It needs a body",
    on_error_redirect: "/d",
  },
  stamp: {
    write: true,
    sql: "insert into notes (body, who, made) values (:_random_chars_9, :_header_user_agent, json_array(:_now_epoch, :_now_date_utc, :_now_datetime_utc))",
    on_success_message: "Stamped",
  },
  cookie: "select :_cookie_flavour as flavour",
  forever: { write: true, sql: `insert into notes (body) ${ENDLESS}` },
};
const ADDRESS = "?url=d.db";

const post = (app, path, body) =>
  app.json(path, { method: "POST", body: typeof body === "string" ? body : JSON.stringify(body) });
const add = (app, body) => post(app, "/d/notes/-/insert", { row: { body } });
const bodies = async (app) => (await app.json("/d/notes.json")).rows.map(({ body }) => body);
const ORIGINAL = ["first light", "second wind"];

test.beforeEach(async ({ host }) => {
  host.put("d.db", await buildDatabase(SCHEMA));
  host.put("loupe.json", { databases: { d: { queries: QUERIES } } });
});

test("a link fills in a write's form but never runs it; submitting makes a working copy", async ({
  app,
  page,
  host,
}) => {
  await app.open(`${ADDRESS}#/d/add?body=third+rail&kind=a`);
  await expect(page.getByLabel("body", { exact: true })).toHaveValue("third rail");
  expect((await app.fetch("/d/add.json?body=x")).status).toBe(405);
  expect(await bodies(app)).toEqual(ORIGINAL);
  await app.button("Submit").click();
  await expect(page.getByText("Query executed, 1 row affected")).toBeVisible();

  await app.open(`${ADDRESS}#/d/notes?_search=rail`);
  await expect(app.column("body")).toHaveText("third rail");
  await expect(page.locator(".working-copy")).toContainText("changed copy of d");
  expect(host.log.filter(({ method }) => !["GET", "HEAD"].includes(method))).toEqual([]);

  await app.button("Discard changes").click();
  await app.button("Discard them").click();
  await expect(app.count).toHaveText("0 matching rows");
  await expect(page.locator(".working-copy")).toHaveCount(0);
});

test("canned queries that write", async ({ app, page, host }) => {
  host.put("m.json", {
    databases: { d: { queries: { stolen: "select :_cookie_flavour", who: "select :_actor_id" } } },
  });
  await app.open(`${ADDRESS}&metadata=m.json`);
  await test.step("they have messages and redirects", async () => {
    await app.go(`/d/add_and_go`);
    await app.button("Submit").click();
    await expect(app.alert).toHaveText("It needs a body");
    await expect(page).toHaveURL(/#\/d$/);
    // The first form stays in view until the page that it led to has come.
    await expect(app.button("Submit")).toBeHidden();
    await app.go("/d/add_and_go?body=<b>x");
    await app.button("Submit").click();
    await expect(page.getByText("Added <b>x as 3")).toBeVisible();
    await expect(app.count).toHaveText("3 rows");
    expect(await post(app, "/d/add.json", "body=y&kind=z")).toEqual({
      ok: true,
      message: "Query executed, 1 row affected",
      redirect: null,
    });
    expect(await post(app, "/d/add", { kind: "z" })).toMatchObject({
      ok: false,
      status: 400,
      error: "NOT NULL constraint failed: notes.body",
    });
  });

  await test.step("magic parameters are filled in by the site, and only for them", async () => {
    await app.go(`/d/stamp`);
    await expect(app.button("Submit")).toBeVisible();
    await expect(page.locator("form.sql input")).toHaveCount(0);
    expect(await post(app, "/d/stamp", { _random_chars_9: "forged" })).toMatchObject({ message: "Stamped" });
    const [{ body, who, made }] = (await app.json("/d/notes.json?_sort_desc=id&_json=made")).rows;
    expect([body, who]).toEqual([
      expect.stringMatching(/^[\da-f]{9}$/),
      await page.evaluate(() => navigator.userAgent),
    ]);
    const when = new Date(made[0] * 1000).toISOString();
    expect(made.slice(1)).toEqual([when.slice(0, 10), `${when.slice(0, 19)}Z`]);

    await page.evaluate(() => (document.cookie = "flavour=ginger"));
    expect((await app.json("/d/cookie.json?_cookie_flavour=forged")).rows).toEqual([{ flavour: "ginger" }]);
    expect((await app.json("/d/stolen.json")).error).toContain("only the site's own config");
    expect((await app.json("/d/who.json?_actor_id=root")).error).toContain("nobody is signed in");
    expect((await app.json("/d.json?sql=select+:_cookie_flavour+as+a")).rows).toEqual([{ a: "" }]);
    expect((await app.fetch("/d.json?sql=delete+from+notes", { method: "POST" })).status).toBe(405);
  });
});

test("a row's page shows a write that lands while it loads, and edits and deletes the row", async ({
  app,
  page,
}) => {
  await app.open(`${ADDRESS}#/d/notes`);
  const held = new Promise((resolve) => page.route("**/row-page-*.css", resolve));
  await app.go("/d/notes/1");
  const styles = await held;
  await post(app, "/d/notes/1/-/update", { update: { body: "meanwhile" } });
  await styles.continue();
  await expect(page.locator(".record .col-body")).toHaveText("meanwhile");

  await app.button("Edit").click();
  await page.getByLabel("body is NULL").check();
  await app.button("Save").click();
  await expect(app.alert).toContainText("NOT NULL");
  await page.getByLabel("body", { exact: true }).fill("edited");
  await app.button("Save").click();
  await expect(page.locator(".record .col-body")).toHaveText("edited");
  expect((await app.json("/d/notes/1.json")).rows).toEqual([
    { id: 1, body: "edited", kind: "a", who: null, made: null },
  ]);
  await app.button("Delete").click();
  await app.button("Delete it").click();
  await expect(app.column("body")).toHaveText(["second wind"]);
});

test("counts and cached facets follow a write", async ({ app, page, host }) => {
  host.put(
    "d.db",
    await buildDatabase(
      `${SCHEMA} with recursive n(i) as (select 1 union all select i + 1 from n where i < 20000) insert into notes (body, kind) select i, 'a' from n`,
    ),
  );
  await app.open(`${ADDRESS}#/d/notes?_facet=kind&_size=3`);
  await expect(page.locator(".facet-info li")).toHaveText([/a\s+20,001/, /b\s+1/]);
  await post(app, "/d/notes/2/-/update", { update: { kind: "a" } });
  await add(app, "x");
  await expect(page.locator(".facet-info li")).toHaveText([/a\s+20,002/]);
  await expect(app.count).toHaveText("20,003 rows");
});

test.describe("nothing is lost", () => {
  test.beforeEach(async ({ app }) => {
    await app.open(`${ADDRESS}#/d/notes`);
    await add(app, "kept");
  });
  const KEPT = [...ORIGINAL, "kept"];

  test("to a write that does not finish", async ({ app, page }) => {
    await test.step("it fails half way, or is cancelled", async () => {
      expect(
        await post(app, "/d/notes/-/insert", { rows: [{ body: "half" }, { body: null }] }),
      ).toMatchObject({
        status: 400,
      });
      await app.go("/d/forever");
      await app.button("Submit").click();
      await app.button("Cancel").click();
      await expect(page.getByText("nothing was changed")).toBeVisible();
      await add(app, "after");
    });

    await test.step("its worker is ended", async () => {
      await page.evaluate(() => {
        const { postMessage } = Worker.prototype;
        Worker.prototype.postMessage = function (message, ...rest) {
          postMessage.call(this, message, ...rest);
          if (!message.argumentList?.some(({ value }) => value === "post")) return;
          Worker.prototype.postMessage = postMessage;
          this.terminate();
          this.dispatchEvent(new ErrorEvent("error"));
        };
      });
      expect(await add(app, "torn")).toMatchObject({ ok: false });
      await add(app, "last");
    });

    await app.reload();
    expect(await bodies(app)).toEqual([...KEPT, "after", "last"]);
  });

  test("to a second tab that writes at the same time, and is then killed in mid-write", async ({
    app,
    context,
    host,
  }) => {
    const second = new App(await context.newPage(), host);
    await second.open(ADDRESS);
    await Promise.all([1, 2, 3].flatMap((n) => [add(app, `one ${n}`), add(second, `two ${n}`)]));
    await add(second, "last");
    await expect(app.count).toHaveText("10 rows");
    const written = await bodies(app);

    await second.stallStorage();
    await second.page.evaluate(() => {
      window.loupe
        .fetch("/d/notes/-/insert", { method: "POST", body: '{"row": {"body": "torn"}}' })
        .then(() => (window.wasReported = true));
    });
    await second.page.waitForFunction(() => window.isWriting);
    expect(await second.page.evaluate(() => window.wasReported)).toBeUndefined();
    await second.page.close();
    await add(app, "after");
    await app.reload();
    expect(await bodies(app)).toEqual([...written, "after"]);
  });

  test("to a newer file at the source, or to its going", async ({ app, page, host }) => {
    host.put("d.db", await buildDatabase(`${SCHEMA} delete from notes`));
    await app.reload();
    await expect(page.getByText("has changed at its source")).toBeVisible();
    expect(await bodies(app)).toEqual(KEPT);
    await app.go("/-/storage");
    await page
      .locator(".stored-file", { hasText: host.url })
      .getByRole("button", { name: /Remove/ })
      .click();
    await expect(page.locator(".stored-file")).toHaveText([/Your changed copy/]);
    host.intercept = (request, response, name) => name === "d.db" && response.writeHead(404).end();
    await app.open(ADDRESS);
    expect(await bodies(app)).toEqual(KEPT);
    await app.open();
    await app.link("d.db").click();
    await expect(page.getByText("3 rows")).toBeVisible();
  });
});

test("a database that is read by range is refused clearly, and one of any size is written", async ({
  app,
  page,
  host,
}, info) => {
  host.put("loupe.json", { settings: { max_whole_download_mb: 0 } });
  await app.open("?url=museum.db");
  expect(await post(app, "/museum/themes/1/-/delete", "")).toMatchObject({
    status: 409,
    error: expect.stringContaining("Download all"),
  });
  const path = info.outputPath("large.db");
  writeFileSync(path, readFixture("museum.db"));
  truncateSync(path, 600e6);
  await page.locator("input[type=file]").setInputFiles(path);
  await expect(page.locator("h1")).toHaveText("large");
  expect(await post(app, "/large/themes/1/-/delete", "")).toEqual({ ok: true });
  expect((await app.fetch("/large/themes/1.json")).status).toBe(404);
});

test("a full quota refuses a write, and the copy with those before it passes the sqlite3 program's checks", async ({
  app,
  page,
  context,
  host,
}) => {
  const devtools = await context.newCDPSession(page);
  await devtools.send("Storage.overrideQuotaForOrigin", { origin: host.origin, quotaSize: 1_000_000 });
  await app.open(ADDRESS);
  const kept = ["third rail", "x ".repeat(50_000)];
  for (const body of [...kept, "undone"]) await add(app, body);
  await app.button("Undo").click();
  await expect(page.getByText("Undone: you added 1 row in notes.")).toBeVisible();
  expect(await add(app, "x".repeat(2_000_000))).toMatchObject({
    status: 507,
    error: expect.stringContaining("storage for this site is full"),
  });
  expect(await bodies(app)).toEqual([...ORIGINAL, ...kept]);
  await app.reload();
  expect(await bodies(app)).toEqual([...ORIGINAL, ...kept]);

  test.skip(!hasSqlite3, "The sqlite3 program is not installed.");
  const { path } = await app.download(app.button("Download"));
  expect(sqlite3(path, "pragma integrity_check; select count(*) from notes_fts('rail OR undone')")).toBe(
    "ok\n1\n",
  );
});
