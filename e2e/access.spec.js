import { cpSync, existsSync, readFileSync } from "node:fs";
import { violationsOf } from "./support/axe.js";
import { test, Workspace } from "./support/cli.js";
import { App, buildDatabase, expect, readFixture } from "./support/test.js";

const [STAFF, TRUSTEE, IN_TABLE] = [
  "3f9c1be2a7d04e58b6c1f0a9d27e84b5c3a1906d",
  "b81d7e05c4a9f3620d5e8b1a47c9e2f6083d5a7c",
  "e47a09c3d1b85f62a0c7d94e1b3f8a2605c9d7e1",
];

// MARK is in every place that must stay private, and BOARD in what only a trustee may see.
const SHOP = `create table products (id integer primary key, name); insert into products (name) values ('lamp');
  create table MARK_salaries (id integer primary key, MARK_who text, kind); insert into MARK_salaries values (1, 'MARK clerk', 'MARK kind');
  create index MARK_by_who on MARK_salaries (MARK_who);
  create virtual table pay_search using fts5 (MARK_who, content='MARK_salaries'); insert into pay_search (pay_search) values ('rebuild');
  create virtual table fed_by_trigger using fts5 (words); insert into fed_by_trigger values ('MARK fed');
  create trigger feed after insert on MARK_salaries begin insert into fed_by_trigger values (new.MARK_who); end;
  create view on_salaries as select *, 'MARK view' from MARK_salaries; create view on_that_view as select * from on_salaries;
  create table minutes (body); insert into minutes values ('MARK BOARD minutes');
  create table tokens (token_id integer primary key, token_secret, actor_id, actor_role); insert into tokens values (7, '${IN_TABLE}', 'MARK temp', 'staff');
  analyze; pragma secure_delete = off;
  create table gone (a); insert into gone select printf('%.9000c', 'x') || 'MARK freed'; drop table gone;`;

const staff = { role: ["staff", "MARK trustee"] };
const configWith = (tokens) => ({
  title: "The shop",
  databases: {
    shop: {
      permissions: { "delete-row": { id: "MARK manager" } },
      tables: {
        mark_SALARIES: { allow: staff, description: "MARK description", facets: ["kind"] },
        minutes: { allow: { role: "MARK trustee" }, title: "MARK BOARD" },
      },
      queries: {
        private_query: { sql: "select 'MARK query' as a", allow: { id: "*" } },
        on_private: "select * from MARK_salaries",
        open: "select 1 as a",
      },
    },
    MARK_vault: { allow: staff, description: "MARK database" },
  },
  plugins: {
    "datasette-sitemap": {
      base_url: "https://example.com/",
      query:
        "select '/shop/products/1' as path union all values ('/shop/minutes/1'), ('/shop/private_query')",
    },
    "datasette-auth-tokens": {
      tokens,
      query: { database: "shop", sql: "select * from tokens where token_id = :token_id" },
    },
  },
});
const TOKENS = [
  { token: { $env: "STAFF_TOKEN" }, actor: { id: "MARK manager", role: "staff" } },
  { token: { $file: "trustee.txt" }, actor: { id: "MARK chair", role: "MARK trustee" } },
];
const INPUTS = ["shop.db", "MARK_vault.db", "-c", "c.json"];

async function prepare(cli, config = configWith(TOKENS)) {
  const vault = await buildDatabase(
    `create table t (a); insert into t values ('MARK vault'); create virtual table old using fts4 (a, content="t")`,
  );
  cli.write({
    "shop.db": await buildDatabase(SHOP),
    "MARK_vault.db": vault,
    "trustee.txt": `${TRUSTEE}\n`,
    "c.json": config,
  });
  cli.env = { STAFF_TOKEN: STAFF };
}

async function publish(cli, config) {
  await prepare(cli, config);
  expect(await cli.run("publish", ...INPUTS, "-o", "out")).toMatchObject({ code: 0 });
}

// In one worker, so that the site is published once.
test.describe.configure({ mode: "default" });

let site;
// eslint-disable-next-line no-empty-pattern
test.beforeAll(({}, info) => publish((site = new Workspace(info.outputPath("site")))));

function hostCopy(cli) {
  cpSync(site.path("out"), cli.path("out"), { recursive: true });
  return cli.host("out");
}

async function signIn(app, token, keep = false) {
  await app.page.getByLabel(/^(A token for|Token$)/).fill(token);
  await app.page.getByLabel("Keep private data").setChecked(keep);
  await app.button("Sign in").click();
}

/** Everything in the origin's storage, as text. */
function storedText(page) {
  return page.evaluate(async () => {
    const texts = [JSON.stringify({ ...localStorage, ...sessionStorage })];
    for (const { name } of await indexedDB.databases()) {
      const result = (request) => new Promise((done) => (request.onsuccess = () => done(request.result)));
      const records = await result(
        (await result(indexedDB.open(name))).transaction("records").objectStore("records").getAll(),
      );
      for (const record of records) texts.push(JSON.stringify(record), await record.blob?.text());
    }
    return texts.join();
  });
}

test("no private text, token or secret is anywhere in the published folder", () => {
  expect(readFileSync(site.path("shop.db")).includes("MARK freed")).toBe(true);
  const files = [...site.read("out")];
  // The app's own files are the same for every site, and its code has the word "mark" in it.
  const own = files.filter(([name]) => !name.startsWith("assets/"));
  expect(
    own
      .filter(([name, bytes]) => /mark[ _]|MARK|clerk|BOARD/.test(name + bytes.toString("latin1")))
      .map(([name]) => name),
  ).toEqual([]);
  expect(
    files.filter(([, bytes]) => [STAFF, TRUSTEE, IN_TABLE].some((secret) => bytes.includes(secret))),
  ).toEqual([]);
  expect(
    own.filter(([, bytes]) => /(?<!c)lamp/.test(bytes.toString("latin1"))).map(([name]) => name),
  ).toEqual([
    expect.stringMatching(/^-\/parts/),
    "shop/products.csv",
    "shop/products/1/index.html",
    "shop/products/index.html",
  ]);
});

test("each token opens what its actor may see, and no more", async ({ app, page, cli }) => {
  const host = await hostCopy(cli);
  const namesIn = async () =>
    app.json(
      "/shop.json?sql=select+name+from+sqlite_master+where+name+in+('products','MARK_salaries','minutes','tokens','on_that_view')+order+by+1&_shape=arrayfirst",
    );
  await app.open(`${host.url}#/shop/MARK_salaries?_search=clerk`);
  expect(await namesIn()).toEqual(["products"]);
  expect((await app.json("/shop.json")).queries.map(({ name }) => name)).toEqual(["open"]);
  await expect(page.getByLabel("Token")).toBeVisible();
  expect(await violationsOf(page)).toEqual([]);

  await signIn(app, STAFF);
  await expect(app.column("MARK_who")).toHaveText("MARK clerk");
  await expect(page.locator("h1").getByRole("img", { name: "Private" })).toBeVisible();
  expect(await namesIn()).toEqual(["MARK_salaries", "on_that_view", "products"]);
  expect((await app.fetch("/shop.db")).text).not.toContain("BOARD");
  expect((await app.json("/MARK_vault/t.json")).rows).toHaveLength(1);
  expect(await app.json("/-/actor.json")).toMatchObject({ actor: { id: "MARK manager" } });

  await app.open(`${host.url}#/shop/minutes?_auth_token=${TRUSTEE}&_size=1`);
  await expect(app.column("body")).toHaveText("MARK BOARD minutes");
  expect(page.url()).toBe(`${host.url}#/shop/minutes?_size=1`);
  await app.go(`token=7-${IN_TABLE}`);
  await expect(app.link("MARK temp")).toBeVisible();
  expect(page.url()).toBe(`${host.url}#/`);
  expect(
    host.log.filter((entry) =>
      [STAFF, TRUSTEE, IN_TABLE].some((secret) => JSON.stringify(entry).includes(secret)),
    ),
  ).toEqual([]);
});

test("decrypted data is stored only on request, and logging out removes it in every tab", async ({
  app,
  page,
  context,
  cli,
}) => {
  const host = await hostCopy(cli);
  const insert = () =>
    app.json("/shop/MARK_salaries/-/insert", { method: "POST", body: '{"row": {"kind": "added"}}' });
  await app.open(`${host.url}#/shop?sql=select+'MARK'+as+a&_auth_token=${STAFF}`);
  await expect(app.column("a")).toHaveText("MARK");
  await app.reload();
  expect((await insert()).error).toContain("keep private data");
  expect(await storedText(page)).not.toMatch(new RegExp(`MARK|${STAFF}`));

  await app.go("/-/login");
  await signIn(app, STAFF, true);
  await expect(page.locator("h1")).toHaveText("The shop");
  expect(await insert()).toMatchObject({ ok: true });
  const second = new App(await context.newPage(), host);
  await second.open("#/shop/MARK_salaries");
  await expect(second.count).toHaveText("2 rows");
  expect(await storedText(page)).toContain("MARK clerk");
  expect(await storedText(page)).not.toContain(STAFF);

  await app.go("/-/logout");
  await expect(page.getByText("Your changes to shop.db will be removed too")).toBeVisible();
  await page.locator("main").getByRole("button", { name: "Log out" }).click();
  await expect(page.getByText("You are logged out.")).toBeVisible();
  await expect(second.alert).toContainText("not found");
  expect(await storedText(page)).not.toContain("MARK");
});

test("a wrong, cut-off or removed token, and a tampered file, open nothing", async ({ app, page, cli }) => {
  const host = await hostCopy(cli);
  await app.open(`${host.url}#/-/login`);
  for (const token of ["wrong", STAFF.slice(0, -1), IN_TABLE]) {
    await signIn(app, token);
    await expect(app.alert).toContainText("That token opens nothing here");
  }

  for (const folder of ["-/grants/", "-/parts/"]) {
    host.intercept = (request, response, name) => {
      const bytes = name.startsWith(folder) && readFileSync(cli.path(`out/${name}`));
      return bytes && response.end(bytes.fill(bytes.at(-99) ^ 1, bytes.length - 99, bytes.length - 98));
    };
    await app.open(`${host.url}#token=${STAFF}`);
    await expect(app.alert.first()).toContainText("damaged or tampered with");
    expect((await app.fetch("/MARK_vault/t.json")).status).toBe(404);
  }
  host.intercept = () => false;

  await app.open(`${host.url}#/-/login`);
  await signIn(app, STAFF, true);
  await expect(app.link("MARK_vault")).toBeVisible();
  const earlier = [...cli.read("out").keys()].filter((name) => name.startsWith("-/grants"));
  await publish(cli);
  await app.reload();
  await expect(app.link("MARK_vault")).toBeVisible();
  expect(earlier.filter((name) => existsSync(cli.path(`out/${name}`)))).toEqual([]);

  await publish(cli, configWith(TOKENS.slice(1)));
  await app.reload();
  await expect(app.alert).toContainText("Your token has been removed");
  expect(await storedText(page)).not.toContain("MARK");
});

test("a wholly private site shows only a way to sign in, and serve enforces the same", async ({
  app,
  page,
  cli,
}) => {
  await prepare(cli, { title: "MARK title", allow: { id: "*" }, plugins: configWith(TOKENS).plugins });
  const address = await cli.serve(...INPUTS);
  expect(await (await fetch(`${address}loupe.json`)).text()).not.toMatch(/MARK|shop/);
  await app.open(address);
  await expect(page.locator("h1")).toHaveText("This is private");
  await signIn(app, TRUSTEE);
  await expect(page.locator("h1")).toHaveText("MARK title");
  expect(await app.json("/shop/minutes.json")).toMatchObject({ rows: [{ body: "MARK BOARD minutes" }] });
});

test("serve refuses what would be in the clear, as publish does", async ({ cli }) => {
  await prepare(cli, { databases: { shop: { tables: { minutes: { allow: { id: "a" } } } } } });
  await expect(cli.serve(...INPUTS)).rejects.toThrow();
});

test("rules that were not published only hide, and the page says so", async ({ app, page, host }) => {
  host.put("loupe.json", {
    allow_sql: false,
    permissions: { "update-row": false },
    databases: { museum: { tables: { donors: { allow: { id: "*" } } } } },
  });
  await app.open("?url=museum.db#/museum/themes/1");
  await expect(page.getByText("only hide things")).toBeVisible();
  await expect(app.button("Delete")).toBeVisible();
  await expect(app.button("Edit")).toHaveCount(0);
  const statuses = [
    await app.fetch("/museum/donors.json"),
    await app.fetch("/museum.json?sql=select+1"),
    await app.fetch("/museum/themes/1/-/update", { method: "POST" }),
  ];
  expect(statuses.map(({ status }) => status)).toEqual([403, 403, 403]);
  await app.go("/-/allow-debug");
  await page.getByLabel("Allow block").fill('{"id": ["editor"]}');
  await app.button("Try it").click();
  await expect(page.getByText("Result: deny")).toBeVisible();
});

for (const [how, wholeUpTo] of [
  ["downloaded", 16],
  ["read by range", 0],
]) {
  test(`a file on a private host is ${how} with a token that goes to that origin alone`, async ({
    app,
    page,
    host,
    other,
  }) => {
    host.put("loupe.json", { settings: { max_whole_download_mb: wholeUpTo } });
    other.headers = {
      "access-control-allow-origin": "*",
      "access-control-allow-headers": "authorization, range",
    };
    other.intercept = ({ method, headers }, response) =>
      (method === "OPTIONS" || headers.authorization !== "Bearer sesame") &&
      response.writeHead(method === "OPTIONS" ? 204 : 401).end();
    await app.open(
      `?url=${other.put("closed.db", readFixture("museum.db"))}&url=sample/birds.db#/closed/donors`,
    );
    await signIn(app, "wrong");
    await expect
      .poll(() => other.log.some(({ headers }) => headers.authorization === "Bearer wrong"))
      .toBe(true);
    await app.ready();
    await signIn(app, "sesame");
    await expect(app.rows).toHaveCount(6);
    expect(host.log.filter(({ headers }) => headers.authorization)).toEqual([]);
    await app.ready();
    expect(await storedText(page)).not.toContain("Harbour Trust");
    await app.fetch("/-/logout", { method: "POST" });
    expect(await storedText(page)).not.toContain("sesame");
    await expect(app.alert).toContainText("401");
  });
}
