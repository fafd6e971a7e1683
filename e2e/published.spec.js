import { gunzipSync } from "node:zlib";
import { Workspace, test } from "./support/cli.js";
import { Host } from "./support/host.js";
import { likeCloudflarePages } from "./support/real-hosts.js";
import { buildDatabase, expect } from "./support/test.js";

const tripsOf = async (rows) =>
  Buffer.from(
    await buildDatabase(`create table trips (id integer primary key, borough text, payment text, fare real, note text, pad);
    create table secrets (id integer primary key, word);
    with recursive n(i) as (select 1 union all select i + 1 from n where i < ${rows})
    insert into trips select i, char(65 + i % 7), iif(i % 3, 'card', 'cash'), i * 7919 % 9000 / 100.0,
      'ride via gate ' || (i % 500), hex(randomblob(60)) from n;
    insert into secrets select id, 'hidden' || (id % 5) from trips limit 5000`),
  );
let trips;
test.beforeAll(async () => (trips = await tripsOf(42_000)));

const settings = { max_whole_download_mb: 1 };
const config = { settings, databases: { trips: { tables: { trips: { facets: ["borough", "payment"] } } } } };
const dataRequests = (host) => host.log.filter(({ name }) => name.startsWith("-/"));
const dataBytes = (host) => dataRequests(host).reduce((sum, { bytes }) => sum + bytes, 0);
const manifestOf = (cli, out = "out") => JSON.parse(cli.read(out).get("loupe.json")).manifest;

// In one worker, so that the site is published once.
test.describe.configure({ mode: "default" });

test.describe("a published table", () => {
  let site, host, columns;
  test.use({ serviceWorkers: "allow" });

  // eslint-disable-next-line no-empty-pattern
  test.beforeAll(async ({}, info) => {
    site = new Workspace(info.outputPath("site"));
    site.write({ "trips.db": trips, "c.json": config });
    const options = "--fts trips:note --columns trips:borough,payment,fare --part-size 0.1 -o out";
    const { code, stderr } = await site.run("publish", "trips.db", "-c", "c.json", ...options.split(" "));
    expect([code, stderr]).toEqual([
      0,
      expect.stringMatching(/columns of trips\/trips add [\d.]+ KB: fare [\d.]+ KB/),
    ]);
    ({ columns } = manifestOf(site).databases[0].tables.trips);
  });
  test.beforeEach(async () => (host = await site.host("out")));
  test.afterAll(() => site.close());

  test("shows its first view while the engine is still on its way", async ({ app, page }) => {
    host.intercept = (request, response, name) => name.endsWith(".wasm");
    await page.goto(`${host.url}#/trips/trips`);
    await expect(app.rows).toHaveCount(100);
    await expect(app.count).toHaveText("42,000 rows");
    await expect(page.locator(".facet-payment")).toContainText("28,000");
    await app.go("/trips/trips?_sort_desc=fare");
    await expect(app.column("fare").first()).toHaveText("89.99");
  });

  test("does not show that view under another config", async ({ app }) => {
    const edited = JSON.parse(site.read("out").get("loupe.json"));
    edited.databases.trips.tables.trips.size = 7;
    host.put("loupe.json", edited);
    await app.open(`${host.url}#/trips/trips`);
    await expect(app.rows).toHaveCount(7);
  });

  test("is faceted, sorted and searched, and then again for nothing and offline", async ({
    app,
    page,
    context,
  }) => {
    const lookAround = async () => {
      await app.go("/trips/trips?borough=C");
      await expect(app.count).toHaveText("6,000 matching rows");
      await expect(page.locator(".facet-payment")).toContainText("4,000");
      await app.go("/trips/trips?_sort_desc=fare");
      await expect(app.column("fare").first()).toHaveText("89.99");
      await app.go("/trips/trips?_sort=fare&_size=20");
      await expect(app.column("fare").first()).toHaveText("0.0");
      await app.go("/trips/trips?_search=gate+499");
      await expect(app.count).toHaveText("84 matching rows");
      await expect(page.locator(".facet-payment")).toContainText("56");
      await expect(app.column("id").first()).toHaveText("499");
    };
    await app.open(`${host.url}#/trips/trips`);
    await expect(app.count).toHaveText("42,000 rows");
    expect(dataRequests(host).filter(({ name }) => name.startsWith("-/columns"))).toEqual([]);
    await lookAround();
    expect(Object.keys(columns)).toEqual(["borough", "payment", "fare"]);
    expect(dataBytes(host)).toBeLessThan(trips.length / 2);
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    await expect
      .poll(() =>
        page.evaluate(async () =>
          (await (await caches.open((await caches.keys())[0])).keys()).some(({ url }) =>
            /sqlite3.*wasm/.test(url),
          ),
        ),
      )
      .toBe(true);

    await context.setOffline(true);
    host.intercept = (request) => request.socket.destroy();
    await app.reload();
    await lookAround();
    await app.go("/trips/trips/30303");
    await expect(app.alert).toContainText(/offline|connection failed/, { timeout: 10_000 });
    await app.go("/-/storage");
    await app.button(/Remove.*fetched of trips/).click();
    await expect(page.getByText("Fetched in part")).toHaveCount(0);
  });

  test("waits for a slow column past the time limit, with progress and Cancel", async ({ app, page }) => {
    const bytes = site.read("out").get(columns.fare.paths[0]);
    const responses = [];
    host.intercept = (request, response, name) =>
      name === columns.fare.paths[0] &&
      responses.push(response.writeHead(200)) &&
      (response.write(bytes.subarray(0, 2000)), true);
    await app.open(`${host.url}#/trips/trips`);
    await expect(app.rows).toHaveCount(100);
    await app.go("/trips/trips?_sort_desc=fare&_timelimit=2500");
    await expect(page.locator(".floating .busy")).toContainText(/KB fetched/);
    await page.locator(".floating").getByRole("button", { name: "Cancel" }).click();
    await expect.poll(() => responses[0].destroyed).toBe(true);
    await app.button("Try again").click();
    await expect.poll(() => responses.length).toBeGreaterThan(1);
    // A query that began later, under the same limit, has now run out of time.
    const endless = "with recursive n(i) as (select 1 union all select i from n) select count(*) from n";
    const path = `/trips/-/query.json?_timelimit=2500&sql=${encodeURIComponent(endless)}`;
    expect(await page.evaluate(async (to) => (await window.loupe.fetch(to)).text(), path)).toMatch(
      /too long|time limit/,
    );
    responses.at(-1).end(bytes.subarray(2000));
    await expect(app.column("fare").first()).toHaveText("89.99");
  });

  test("refuses a column that is not the one that was published", async ({ app }) => {
    host.put(columns.borough.paths[0], site.read("out").get(columns.payment.paths[0]));
    await app.open(`${host.url}#/trips/trips?borough=C`);
    await expect(app.alert.first()).toContainText("is damaged");
  });

  test("on a host with no ranges, fetches the parts that a view touches, and asks if they are many", async ({
    app,
    page,
  }) => {
    likeCloudflarePages(host);
    await app.open(`${host.url}#/trips/trips?borough=C`);
    await expect(app.count).toHaveText("6,000 matching rows");
    expect(dataBytes(host)).toBeLessThan(1e6);
    await app.go("/trips/trips?_sort_desc=fare&payment=card");
    await expect(page.getByText("cannot send part of a file")).toBeVisible();
    expect(dataBytes(host)).toBeLessThan(1.2e6);
    await app.button(/^Download [\d.]+ MB/).click();
    await expect(app.column("fare").first()).toHaveText("89.99");
    const parts = dataRequests(host)
      .filter(({ name }) => name.startsWith("-/parts"))
      .map(({ name }) => name);
    expect(parts).toEqual([...new Set(parts)]);
  });
});

test("nothing is written in the clear for a private table", async ({ app, cli }) => {
  const token = "3f9c1be2a7d04e58b6c1f0a9d27e84b5c3a1906d";
  const tables = { secrets: { allow: { id: "ann" } } };
  const plugins = { "datasette-auth-tokens": { tokens: [{ token: { $env: "ANN" }, actor: { id: "ann" } }] } };
  cli.env = { ANN: token };
  cli.write({
    "trips.db": await tripsOf(10_000),
    "c.json": { settings, plugins, databases: { trips: { tables } } },
  });
  expect(await cli.run("publish", "trips.db", "-c", "c.json", "-o", "out")).toMatchObject({ code: 0 });
  expect(Object.keys(manifestOf(cli).databases[0].tables)).toEqual(["trips"]);
  const compressed = [...cli.read("out")].filter(([name]) => /^-\/(columns|pages|answers)/.test(name));
  const text = compressed.map(([, bytes]) => gunzipSync(bytes).toString("latin1")).join();
  expect([text.includes("ride via gate"), /hidden\d|secrets/.test(text)]).toEqual([true, false]);
  await app.open(`${(await cli.host("out")).url}#/trips/secrets?_auth_token=${token}&word=hidden1`);
  await expect(app.count).toHaveText("1,000 matching rows");
});

test("a plain file asks before a sort that needs it all, and keeps its pages", async ({
  app,
  page,
  host,
}) => {
  host.put("loupe.json", { settings });
  host.put("trips.db", trips);
  const address = "?url=trips.db#/trips/trips/30303";
  await app.open(address);
  await expect(page.getByText("ride via gate 303")).toBeVisible();
  host.intercept = (request, response, name) =>
    name === "trips.db" && response.writeHead(503, { "retry-after": "0" }).end();
  await app.open(address);
  await expect(page.getByText("that were fetched before")).toBeVisible();
  await expect(page.getByText("ride via gate 303")).toBeVisible();

  host.intercept = () => false;
  await app.open("?url=trips.db#/trips/trips?_sort_desc=fare");
  await expect(page.getByText(/This sort has to read the whole table.*\d MB/)).toBeVisible();
  expect(host.bytesSentOf("trips.db")).toBeLessThan(300_000);
  await app.button(/^Download [\d.]+ MB/).click();
  await expect(app.column("fare").first()).toHaveText("89.99");
  await expect(app.count).toHaveText("42,000 rows");
});

for (const [where, behave] of Object.entries({ "by range": () => {}, whole: likeCloudflarePages })) {
  test(`a site of format 1 opens ${where}`, async ({ app, page }) => {
    const host = await Host.start("e2e/fixtures/site-format-1", "dist");
    behave(host);
    await app.open(`${host.url}#/walks/walks`);
    await expect(app.count).toHaveText("600 rows");
    await expect(page.locator(".facet-season")).toContainText("150");
    await expect(page.locator(".remote-status")).toHaveCount(where === "whole" ? 0 : 1);
    await app.go("/walks/walks?season=winter&_sort_desc=miles");
    await expect(app.count).toHaveText("150 matching rows");
    await expect(app.column("miles").first()).toHaveText("60.0");
    await app.go("/walks/walks?_search=hill+7");
    await expect(app.count).toHaveText("60 matching rows");
    await host.stop();
  });
}

test("a site of format 2 opens with its columns, and without the answers that its own app recorded", async ({
  app,
  page,
}) => {
  const host = await Host.start("e2e/fixtures/site-format-2", "dist");
  await app.open(`${host.url}#/walks/walks`);
  await expect(app.count).toHaveText("1,200 rows");
  await expect(page.locator(".facet-season")).toContainText("300");
  await app.go("/walks/walks?season=winter&_sort_desc=miles");
  await expect(app.count).toHaveText("300 matching rows");
  await expect(app.column("miles").first()).toHaveText("120.0");
  await app.go("/walks/walks?_search=hill+7");
  await expect(app.count).toHaveText("120 matching rows");
  const folders = dataRequests(host).map(({ name }) => name.split("/")[1]);
  expect([folders.includes("columns"), folders.includes("answers")]).toEqual([true, false]);
  await host.stop();
});
