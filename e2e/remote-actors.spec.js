import { expectAccessibleIn } from "./support/looks.js";
import { App, buildDatabase, expect, test } from "./support/test.js";

const SCHEMES = ["dark", "light"].map((scheme) => [scheme, 1280]);
const PLUGIN = "datasette-remote-actors";
const SCHEMA = `create table edits (id integer primary key, author, reviewer, plain);
  insert into edits values (1, 1, 2, 1), (2, 2, null, 2), (3, 9, 1, 1);
  create table other (id integer primary key, author);
  insert into other values (1, 1);
  create table many (id integer primary key, author);
  with recursive n(i) as (select 1 union all select i + 1 from n where i < 300)
  insert into many select i, 'contributor-' || i from n;`;
const TABLES = {
  edits: { column_types: { author: "actor" }, plugins: { [PLUGIN]: { columns: ["reviewer"] } } },
  many: { column_types: { author: "actor" } },
};
const NAMES = { 1: "Editor", 2: "<b>Curator</b>", "contributor-1": "First" };
const IDS = ["1", "2", "9"];
const NAMED = ["Editor 1", "<b>Curator</b> 2", "9"];
const EDITS = "?url=d.db#/d/edits";
const LINKED_EDITS = "?url=d.db&config=linked.json#/d/edits";

const configOf = (other, settings) => ({
  plugins: { [PLUGIN]: { url: `${other.url}actors`, ...settings } },
  databases: { d: { tables: TABLES } },
});
const lookUps = (other) => other.log.filter(({ method }) => method === "GET");
const idsOf = ({ url }) => new URLSearchParams(url.split("?")[1]).get("ids").split(",");

function serveActors(other, token) {
  other.headers = { "access-control-allow-origin": "*", "access-control-allow-headers": "authorization" };
  other.intercept = (request, response) => {
    if (request.method !== "GET") return response.writeHead(204).end();
    if (token && request.headers.authorization !== `Bearer ${token}`) return response.writeHead(401).end();
    const known = idsOf(request).filter((id) => NAMES[id]);
    return response.end(JSON.stringify(Object.fromEntries(known.map((id) => [id, { id, name: NAMES[id] }]))));
  };
}

async function giveToken(app, token) {
  await app.page.getByLabel("Your token").fill(token);
  await app.button("Show names").click();
}

test.beforeEach(async ({ host, other }) => {
  host.put("d.db", await buildDatabase(SCHEMA));
  serveActors(other);
});

test("the site's own endpoint gives names", async ({ app, page, host, other }) => {
  host.put("loupe.json", configOf(other, { ttl: 600, token: "published" }));
  await app.open(EDITS);
  await test.step("a token written in the config is not sent", async () => {
    await expect(app.column("author")).toHaveText(NAMED);
    await expect(page.getByText("every visitor can read the config")).toBeVisible();
    expect(JSON.stringify(other.log)).not.toContain("published");
  });

  await test.step("configured columns show names as text, from one request that the ttl keeps", async () => {
    await expect(app.column("author")).toHaveText(NAMED);
    await expect(app.column("reviewer")).toHaveText([NAMED[1], "NULL", NAMED[0]]);
    await expect(app.column("plain")).toHaveText(["1", "2", "1"]);
    await app.go("/d/edits/1");
    await expect(page.locator(".record .col-author")).toHaveText(NAMED[0]);
    expect(lookUps(other).map(idsOf)).toEqual([IDS]);
  });

  await test.step("a long page takes a few requests of bounded length", async () => {
    other.log.length = 0;
    await app.go("/d/many?_size=300");
    await expect(app.column("author").first()).toHaveText("First contributor-1");
    await expect.poll(() => new Set(lookUps(other).flatMap(idsOf)).size).toBe(300);
    expect(lookUps(other).length).toBeLessThan(10);
    expect(Math.max(...lookUps(other).map(({ url }) => url.length))).toBeLessThan(2000);
  });
});

test("an endpoint that a link names hears nothing until the visitor agrees", async ({
  app,
  page,
  host,
  other,
}) => {
  host.put("linked.json", configOf(other));
  await app.open(LINKED_EDITS);
  await expect(page.getByText("Showing names sends")).toContainText(`${other.url}actors`);
  await expect(app.column("author")).toHaveText(IDS);
  await app.go("/d/other");
  await expect(app.rows).toHaveCount(1);
  await expect(app.button("Show names")).toHaveCount(0);
  await app.go("/d/edits");
  await expect(app.button("Show names")).toBeVisible();
  expect(other.log).toEqual([]);
  await app.button("Show names").click();
  await expect(app.column("author")).toHaveText(NAMED);
  await expect(app.button("Show names")).toHaveCount(0);
});

test("a failure leaves the ids, with one notice of its cause", async ({ app, page, host, other }) => {
  host.put("loupe.json", configOf(other));
  const notice = page.getByText("Ids are shown in place of names");
  for (const [answer, cause] of [
    [(response) => (response.removeHeader("access-control-allow-origin"), response.end("{}")), "CORS"],
    [(response) => response.destroy(), "could not be reached"],
  ]) {
    other.intercept = (request, response) => answer(response);
    await app.open("?url=d.db#/d/many?_size=300");
    await expect(notice).toContainText(cause);
    await expect(app.column("author").first()).toHaveText("contributor-1");
  }
});

test("the visitor's token goes to its address only, lasts for the tab, and ends at logout", async ({
  app,
  page,
  host,
  other,
  context,
}) => {
  serveActors(other, "own-token");
  host.put("loupe.json", configOf(other, { token: { $env: "ACTORS_TOKEN" } }));
  await app.open(EDITS);
  await giveToken(app, "mistyped");
  await expect(app.alert).toContainText("That token was refused");
  await expect(app.column("author")).toHaveText(IDS);
  await giveToken(app, "own-token");
  await expect(app.column("author")).toHaveText(NAMED);

  host.put("linked.json", { plugins: { [PLUGIN]: { url: `${other.url}elsewhere`, token: true } } });
  await app.open(LINKED_EDITS);
  // A link cannot replace the site's address, and where the site has none it does not get the token.
  await expect(app.column("author")).toHaveText(NAMED);
  host.put("loupe.json", { databases: { d: { tables: TABLES } } });
  await page.reload();
  await expect(page.getByLabel("Your token")).toBeVisible();
  expect(other.requestsFor("elsewhere")).toEqual([]);
  host.put("loupe.json", configOf(other, { token: true }));
  await app.open(EDITS);
  await expect(app.column("author")).toHaveText(NAMED);
  expect(JSON.stringify(host.log)).not.toContain("own-token");

  const second = new App(await context.newPage(), host);
  await second.open(EDITS);
  await giveToken(second, "own-token");
  await expect(second.column("author")).toHaveText(NAMED);
  await app.go("/-/logout");
  await app.button("Log out").click();
  await expect(page.getByText("You are logged out.")).toBeVisible();
  await app.go("/d/edits");
  for (const tab of [app, second]) {
    await expect(tab.page.getByLabel("Your token")).toBeVisible();
    expect(await tab.page.evaluate(() => JSON.stringify(sessionStorage))).not.toContain("own-token");
  }
});

test("the prompt and the names are accessible in light and dark", async ({ app, page, host, other }) => {
  host.put("linked.json", configOf(other, { token: true }));
  await app.open(LINKED_EDITS);
  await expect(page.getByLabel("Your token")).toBeVisible();
  await expect(app.count).toHaveText("3 rows");
  await expectAccessibleIn(page, SCHEMES);
  await giveToken(app, "own-token");
  await expect(app.column("author")).toHaveText(NAMED);
  await expect(app.count).toHaveText("3 rows");
  await expectAccessibleIn(page, SCHEMES);
});
