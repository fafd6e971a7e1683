import { test } from "./support/cli.js";
import { buildDatabase, expect } from "./support/test.js";

const WALKS = `create table trails (id integer primary key, name text, km real, region text);
  insert into trails values (1, 'Alder', 12.5, 'north'), (2, 'Birch', 4, 'north'),
    (3, 'Cedar<script src="/static/bad.js"></script><img src="https://example.org/x.png" onerror="alert(1)">', 21, 'south');
  create table "a.b/c é" (x); insert into "a.b/c é" values ('awkward');`;

async function publish(cli, files, ...args) {
  cli.write(files);
  expect(await cli.run("publish", ...args, "-o", "out")).toMatchObject({ code: 0 });
  return cli.host("out");
}

const content = (page, selector) => page.locator(selector).getAttribute("content");

test("every page has its own content and head with no script, and the app takes its place", async ({
  app,
  page,
  browser,
  cli,
}) => {
  const config = {
    title: "Hill Walks",
    license_url: "https://example.com/licence",
    databases: {
      assets: {
        tables: { trails: { description: "Every marked walk." } },
        queries: { north: "select name from trails where region = 'north'", named: "select :name" },
      },
    },
    reports: { long: { title: "Long walks", body: "They go far.\n\n![Walks](/assets/trails?_agg=count)" } },
  };
  const files = { "assets.db": await buildDatabase(WALKS), "c.json": config };
  const { url } = await publish(
    cli,
    files,
    "assets.db",
    "-c",
    "c.json",
    "--site-url",
    "https://example.com/w",
  );

  const crawler = await (await browser.newContext({ javaScriptEnabled: false })).newPage();
  const follow = (name) => crawler.getByRole("link", { name, exact: true }).first().click();
  await crawler.goto(url);
  await expect(crawler).toHaveTitle("Hill Walks");
  await follow("Long walks");
  await expect(crawler.locator("main")).toContainText(/They go far\.\s*Walks\s*Explore\s*3/);
  await crawler.goto(`${url}assets`);
  await follow("north");
  await expect(crawler.locator("tbody tr")).toHaveText(["Alder", "Birch"]);
  await follow("assets");
  await follow("a.b/c é");
  await expect(crawler.locator("td.col-x")).toHaveText("awkward");
  await crawler.goto(`${url}assets/trails`);
  await expect(crawler).toHaveTitle("trails · assets · Hill Walks");
  expect(await content(crawler, "meta[property='og:description']")).toBe("Every marked walk.");
  await expect(crawler.locator("link[rel=canonical]")).toHaveAttribute(
    "href",
    "https://example.com/w/assets/trails/",
  );
  expect(JSON.parse(await crawler.locator("script[type='application/ld+json']").textContent())).toMatchObject(
    {
      "@type": "Dataset",
      license: "https://example.com/licence",
      distribution: [{ contentUrl: "https://example.com/w/assets/trails.csv" }],
    },
  );
  expect(await (await fetch(`${url}assets/trails.csv`)).text()).toContain(
    "id,name,km,region\r\n1,Alder,12.5,north\r\n",
  );
  expect((await fetch(`${url}assets/named/`)).status).toBe(404);
  const before = await crawler.locator("tbody tr").first().boundingBox();
  await crawler.context().close();

  await app.open(`${url}assets/trails`);
  await expect(page.locator("still-app")).toHaveCount(0);
  await expect(app.count).toHaveText("3 rows");
  await expect(page).toHaveURL(`${url}assets/trails/`);
  const after = await app.rows.first().boundingBox();
  expect([after.x - before.x, after.y - before.y].map((moved) => Math.abs(moved) < 2)).toEqual([true, true]);
  await page.evaluate(() => (window.isSameDocument = true));
  await app.link("km").click();
  await expect(page).toHaveURL(`${url}#/assets/trails?_sort=km`);
  await page.goBack();
  await expect(app.column("id")).toHaveText(["1", "2", "3"]);
  expect(await page.evaluate(() => window.isSameDocument)).toBe(true);

  // One of Datasette's addresses, as a newsletter would have it.
  await app.open(`${url}assets/trails?region=north&utm_source=mail`);
  await expect(app.count).toHaveText("2 matching rows");
  await expect(page).toHaveURL(`${url}#/assets/trails?region=north`);
});

test("a custom page is its template's own HTML and head, and a cell's script is not in it", async ({
  app,
  page,
  cli,
}) => {
  const sitemap = { base_url: "https://example.com/", sql: "select '/walk/' || id as path from trails" };
  const { url } = await publish(
    cli,
    {
      "site/db.db": await buildDatabase(WALKS),
      "site/metadata.json": {
        plugins: { "datasette-sitemap": sitemap },
        settings: { allow_download: false },
      },
      "site/static/bad.js": "window.isBad = true",
      "site/templates/index.html": `<!doctype html><title>Hill Walks</title><h1>Hill Walks</h1><a href="/about">About</a>`,
      "site/templates/pages/about.html": "<!doctype html><title>About the walks</title><p>We walk.</p>",
      "site/templates/pages/walk/{id}.html": `{% set t = sql("select * from trails where id = :id", {"id": id})[0] %}
        <!doctype html><html><head><title>Walk {{ id }}</title><meta name="description" content="{{ t.km }} km">
        <style>body{background:#cfc}</style></head><body><h1>{{ t.name|safe }}</h1><a href="/walk/2">Next</a><p id="runs"></p>
        <script>document.getElementById("runs").append("ran")</script></body></html>`,
    },
    "site",
  );
  const files = cli.read("out");
  expect(String(files.get("index.html"))).toMatch(/<title>Hill Walks<.*<a href="\.\/about\/">/s);
  expect(String(files.get("about/index.html"))).toMatch(/<title>About the walks<.*<p>We walk\.<\/p>/s);
  const walk = String(files.get("walk/3/index.html"));
  expect(walk.match(/<meta name="description"[^>]*>/g)).toEqual([
    '<meta name="description" content="21.0 km">',
  ]);
  expect(walk).toMatch(
    /<style>body\{background:#cfc\}.*<h1>Cedar<img><\/h1><a href="\.\.\/\.\.\/walk\/2\/">/s,
  );
  expect(files.has("db/trails.csv")).toBe(false);

  await app.open(`${url}walk/3/`);
  await expect(page.locator("still-app")).toHaveCount(0);
  await expect(page.locator("#runs")).toHaveText("ran");
  await app.link("Next").click();
  await expect(page).toHaveTitle("Walk 2");
  expect(await page.evaluate(() => window.isBad)).toBeUndefined();
});
