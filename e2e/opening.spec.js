import { randomBytes } from "node:crypto";
import { buildDatabase, expect, MUSEUM, readFixture, test } from "./support/test.js";

const museum = readFixture("museum.db");
const holding = (text) => buildDatabase(`create table t (a); insert into t values ('${text}')`);
const wholeDownloads = (host, name) =>
  host.requestsFor(name).filter(({ method, status }) => method === "GET" && status === 200);

test("the sample is one click from the start page, and nothing comes from elsewhere", async ({
  app,
  page,
  host,
}) => {
  const elsewhere = [];
  page.on("request", (request) => request.url().startsWith(host.url) || elsewhere.push(request.url()));
  await app.open();
  await app.link("Try the sample").click();
  await app.link("Where to see a bird").click();
  await page.getByLabel("bird", { exact: true }).fill("puffin");
  await app.button("Run").click();
  await expect(app.column("species")).toHaveText(["Atlantic puffin", "Atlantic puffin"]);
  expect(elsewhere).toEqual([]);
});

test("the start page opens a typed link, lists it as stored, and keeps a picked file through a reload", async ({
  app,
  page,
}) => {
  await app.open();
  await page.getByLabel("Or open a link").fill("museum.db");
  await app.button("Open").click();
  await expect(app.link("objects")).toBeVisible();
  await app.ready();
  await page.goBack();
  await app.link("museum.db").click();
  await expect(app.link("objects")).toBeVisible();
  await page.goBack();
  await expect(page.getByLabel("Or open a link")).toBeVisible();
  await app.pick({ "mine.sqlite": museum });
  await app.link("themes").click();
  await app.reload();
  await expect(app.count).toHaveText("3 rows");
});

test("url repeats, relative or absolute, and a drop joins what is open", async ({ app, other }) => {
  other.headers = { "access-control-allow-origin": "*" };
  await app.open(`?url=museum.db&url=${other.url}museum.db`);
  await app.drop({ "third.gpkg": await holding("x") });
  await expect(app.page.locator("h1")).toHaveText("t");
  await expect(app.column("a")).toHaveText("x");
  const names = (await app.json("/-/databases.json")).databases.map(({ name }) => name);
  expect(names).toEqual(["museum", "museum_2", "third", "_memory"]);
  const join = "select a, label from third.t, museum_2.themes where id = 2";
  expect((await app.json(`/_memory.json?sql=${join}`)).rows).toEqual([{ a: "x", label: "Ritual" }]);
});

test("a database is downloaded once, again when it changes, and stands in for a host that fails", async ({
  app,
  page,
  host,
  other,
}) => {
  // The other host hides its ETag.
  other.headers = { "access-control-allow-origin": "*" };
  const serve = (bytes) => [host.put("own.db", bytes), other.put("far.db", bytes)];
  const expectBoth = async (text) => {
    await expect(app.column("a")).toHaveText(text);
    expect((await app.json("/far/t.json")).rows).toEqual([{ rowid: 1, a: text }]);
  };
  const [own, far] = serve(await holding("one"));
  await app.open(`?url=${own}&url=${far}#/own/t`);
  await app.reload();
  await expectBoth("one");
  expect([wholeDownloads(host, "own.db").length, wholeDownloads(other, "far.db").length]).toEqual([1, 1]);
  serve(await holding("two"));
  await app.reload();
  await expectBoth("two");

  host.intercept = (request, response, name) => name === "own.db" && response.writeHead(404).end();
  await app.reload();
  await expect(page.getByText(/Showing the copy of own.db.*404/)).toBeVisible();
  await expectBoth("two");
});

test("a download shows progress and can be cancelled", async ({ app, page, host }) => {
  host.intercept = (request, response, name) =>
    name === "slow.db" &&
    response.writeHead(200, { "content-length": museum.length }).write(museum.subarray(0, 100_000)) !== null;
  await page.goto(`${host.url}?url=slow.db`);
  await expect(page.getByText("100 KB of 213 KB")).toBeVisible();
  await app.button("Cancel").click();
  await expect(page.getByText("Opening was cancelled.")).toBeVisible();
  host.intercept = () => false;
  host.put("slow.db", museum);
  await app.button("Try again").click();
  await expect(app.link("objects")).toBeVisible();
});

test("the second engine and the editor load only when they are needed", async ({ app, host }) => {
  const loaded = (pattern) => host.log.some(({ name }) => pattern.test(name));
  await app.open(`${MUSEUM}#/museum/essays?_search=time`);
  await expect(app.count).toHaveText("2 matching rows");
  expect([loaded(/sqlite3-.*wasm/), loaded(/sql-view/)]).toEqual([false, false]);
  await app.go("/museum/objects?_search=relic&_size=3");
  await expect(app.count).toHaveText("30 matching rows");
  await app.link("View and edit SQL").click();
  await expect(app.page.locator(".cm-editor")).toBeVisible();
  expect([loaded(/sqlite3-.*wasm/), loaded(/sql-view/)]).toEqual([true, true]);
});

const SEEN_AT_A_GLANCE = {
  "an HTML page": ["<!DOCTYPE html><title>Sign in</title>", /HTML web page/],
  "a Git LFS pointer": [
    "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n",
    /Git LFS pointer/,
  ],
  "an empty file": ["", /empty/],
  "a cut-off file": [museum.subarray(0, 100_000), /cut off.*100 KB of its 213 KB/],
  "a header alone": [museum.subarray(0, 40), /cut off/],
};

async function expectStillUsable(app) {
  await app.drop({ "good.db": museum });
  await expect(app.link("objects")).toBeVisible();
  await expect(app.alert).toHaveCount(0);
  await app.go("/-/storage");
  await expect(app.page.locator(".stored-file")).toHaveText([/good.db/]);
}

test("what is plainly no whole database is named, by link and by drop, and the app stays usable", async ({
  app,
  host,
}) => {
  const files = Object.entries(SEEN_AT_A_GLANCE).map(([kind, [content, cause]], i) => ({
    kind,
    content,
    cause,
    name: `bad${i}.db`,
  }));
  const expectNamed = ({ kind, name, cause }) =>
    expect(app.alert.filter({ hasText: name }), kind).toContainText(cause);
  await app.open(`?${files.map(({ name, content }) => `url=${host.put(name, content)}`).join("&")}`);
  for (const file of files) await expectNamed(file);
  await app.open();
  for (const file of files) {
    await app.drop({ [file.name]: file.content });
    await expectNamed(file);
  }
  await expectStillUsable(app);
});

const SEEN_ON_READING = {
  "a corrupt file": [Buffer.from(museum).fill(0xff, 100, 4096), /corrupt/],
  "an encrypted file": [randomBytes(8192), /encrypted/],
};

for (const [kind, [content, cause]] of Object.entries(SEEN_ON_READING)) {
  test(`${kind} is named, by link and by drop, and the app stays usable`, async ({ app, host }) => {
    await app.open(`?url=${host.put("bad.db", content)}`);
    await expect(app.alert).toContainText(cause);
    await app.open();
    await app.drop({ "bad.db": content });
    await expect(app.alert).toContainText(cause);
    await expectStillUsable(app);
  });
}

test("a 404, a CORS refusal and a bad address each cost only their own source", async ({ app, other }) => {
  await app.open(`?url=absent.db&url=${other.url}museum.db&url=file:///a.db&url=museum.db`);
  for (const cause of [/absent.db.*404/, /CORS/, /not a web address/])
    await expect(app.alert.filter({ hasText: cause })).toBeVisible();
  await expect(app.link("objects")).toBeVisible();
});

test("a broken view and an unreadable table leave the database page standing", async ({ app, host }) => {
  const bytes =
    await buildDatabase(`pragma page_size = 4096; create table good (a); create table torn (a); insert into torn values (1);
    create view broken as select * from gone; pragma writable_schema = on;
    insert into sqlite_master values ('table', 'alien', 'alien', 0, 'CREATE VIRTUAL TABLE alien USING vec0(a)')`);
  await app.open(`?url=${host.put("d.db", bytes.fill(0xff, 8192))}#/d`);
  await expect(app.page.locator(".db-table")).toHaveText([
    /alien.*no such module: vec0/s,
    /good\s+0 rows/,
    /torn.*corrupt/s,
    /broken.*no such table/s,
  ]);
  await app.link("torn").click();
  await expect(app.alert).toContainText("corrupt");
});

test("config comes from loupe.json, ?metadata= and ?config=, and a mistake names its key", async ({
  app,
  page,
  host,
}) => {
  host.put("loupe.json", {
    title: "Site",
    databases: { museum: { queries: { from_site: "select 'site' as a" } } },
  });
  host.put(
    "m.yaml",
    "databases:\n  museum:\n    queries:\n      from_link: select 1\n    tables:\n      objects: {size: lots}",
  );
  host.put("c.yaml", "settings: {default_page_size: 7}\nnonsense: 1");
  await app.open("?url=museum.db&metadata=m.yaml&config=c.yaml#/museum");
  await expect(app.alert).toContainText("databases.museum.tables.objects.size");
  await expect(page.getByText("nonsense means nothing")).toBeVisible();
  await expect(app.link("from_link")).toBeVisible();
  await app.link("from_site").click();
  await expect(app.column("a")).toHaveText("site");
  await app.go("/museum/objects");
  await expect(app.rows).toHaveCount(7);
});
