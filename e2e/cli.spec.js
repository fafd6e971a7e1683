import { createHash } from "node:crypto";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { test } from "./support/cli.js";
import { buildDatabase, expect, MUSEUM, readFixture } from "./support/test.js";

const museum = { "museum.db": readFixture("museum.db"), "m.json": readFixture("museum.metadata.json") };
const tripsOf = (rows) =>
  buildDatabase(readFileSync("e2e/bench/trips.sql", "utf8").replaceAll(":rows", rows));
const succeeded = { code: 0 };

function ask(address, path, headers = {}, method = "GET") {
  return new Promise((answered) => {
    request(address, { path, headers, method }, async (response) => {
      answered({
        status: response.statusCode,
        headers: response.headers,
        body: Buffer.concat(await response.toArray()),
      });
    }).end();
  });
}

test("serve opens a configuration folder in the browser", async ({ app, page, cli }) => {
  cli.write({
    "site/museum.db": museum["museum.db"],
    "site/metadata.yaml": "title: From a folder",
    "site/datasette.yaml": "extra_css_urls: [/static/a.css]\nsettings: {default_page_size: 2}",
    "site/static/a.css": "h1 { color: rgb(1, 2, 3) }",
    "site/plugins/p.js": "export default { topTable: () => 'from a plugin' }",
    "site/templates/table.html": "<p>from a template</p>{% page %}",
  });
  await app.open(`${await cli.serve("site")}#/museum/themes`);
  await expect(app.rows).toHaveCount(2);
  await expect(page).toHaveTitle(/From a folder/);
  await expect(page.locator("h1")).toHaveCSS("color", "rgb(1, 2, 3)");
  await expect(page.locator("main")).toContainText(/from a template.*from a plugin/s);
});

test("serve gives ranges, only what was named, and only to its own host name", async ({ cli }) => {
  cli.write({ ...museum, "unnamed.db": "x" });
  const address = await cli.serve("serve", "museum.db", "-m", "m.json");
  const { url } = JSON.parse((await ask(address, "/loupe.json")).body).manifest.databases[0];
  const ranged = await ask(address, `/${url}`, { range: "bytes=0-5" });
  expect([ranged.status, ranged.headers["content-range"], String(ranged.body)]).toEqual([
    206,
    "bytes 0-5/212992",
    "SQLite",
  ]);
  expect((await ask(address, `/${url}`, { range: "bytes=-2" })).headers["content-range"]).toBe(
    "bytes 212990-212991/212992",
  );
  expect((await ask(address, `/${url}`, { range: "bytes=999999-" })).status).toBe(416);
  for (const path of ["/unnamed.db", "/m.json", "/../package.json", "/%zz"])
    expect((await ask(address, path)).status).toBe(404);
  expect((await ask(address, "/", { host: "example.com" })).status).toBe(403);
  expect((await ask(address, "/", {}, "PUT")).status).toBe(405);
  expect(await cli.run("museum.db", "--port", new URL(address).port)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("is in use"),
  });
});

test("get prints the bytes that loupe.fetch gives", async ({ app, cli }) => {
  cli.write(museum);
  await app.open(MUSEUM);
  const paths = [
    "/museum/objects.json?_search=relic&_facet=kind&_size=2&_labels=on",
    "/museum/oddities.csv",
    "/museum/find.json?word=é",
    "/museum.json",
    "/museum/absent.json",
  ];
  for (const path of paths) {
    const { status, text } = await app.fetch(path);
    expect(await cli.run("get", "museum.db", path, "-m", "m.json")).toMatchObject({
      code: status === 200 ? 0 : 1,
      stdout: text,
    });
  }
});

test("inspect and plugins print what Datasette's do", async ({ cli }) => {
  cli.write({
    ...museum,
    "site/plugins/p.js":
      "export default { version: '1.0', prepareConnection: ({ addFunction }) => addFunction('one', () => 1) }",
  });
  const hash = createHash("sha256").update(museum["museum.db"]).digest("hex");
  expect(JSON.parse((await cli.run("inspect", "museum.db")).stdout)).toMatchObject({
    museum: {
      hash,
      size: 212992,
      file: "museum.db",
      tables: { objects: { count: 240 }, plots: { count: 2 } },
    },
  });
  expect(JSON.parse((await cli.run("plugins", "site")).stdout)).toEqual([
    { name: "p", static: false, templates: false, version: "1.0", hooks: ["prepareConnection"] },
  ]);
  expect((await cli.run("get", "site", "/_memory.csv?sql=select+one()+as+a")).stdout).toBe("a\r\n1\r\n");
});

test("an error is one line, with a non-zero exit and nothing written", async ({ cli }) => {
  cli.write(museum);
  // One that a command throws, and one that the parser of arguments reports.
  const mistakes = [
    [["absent.db"], /no file called absent.db/],
    [["museum.db", "--ftss"], /unknown option/],
  ];
  for (const [args, cause] of mistakes) {
    const { code, stderr } = await cli.run("publish", ...args, "-o", "out");
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^Error: .*\n$/)]);
    expect(stderr).toMatch(cause);
  }
  expect(existsSync(cli.path("out"))).toBe(false);
});

test("publish imports, indexes and folds in a log, and changes no input", async ({ app, cli }) => {
  cli.write({
    "in/logged.db": readFixture("logged.db"),
    "in/logged.db-wal": readFixture("logged.db-wal"),
    "in/towns.csv": "name,note\nLeith,old harbour\nGhent,canals\n",
  });
  const before = cli.read("in");
  expect(
    await cli.run(
      "publish",
      "in/logged.db",
      "in/towns.csv",
      "--fts",
      "towns:note",
      "--fts",
      "notes:body",
      "-o",
      "out",
    ),
  ).toMatchObject(succeeded);
  expect(cli.read("in")).toEqual(before);
  await app.open(`${(await cli.host("out")).url}#/data/towns?_search=harbour&_relevance=on`);
  await expect(app.column("name")).toHaveText("Leith");
  expect((await app.json("/logged/notes.json?_search=second&_extra=count")).count).toBe(100);
});

test("a large database is read across its parts, and its first view is complete and cheap", async ({
  app,
  page,
  cli,
}) => {
  const config = {
    settings: { max_whole_download_mb: 1 },
    databases: { trips: { tables: { trips: { facets: ["vendor_id", { array: "tags" }] } } } },
  };
  cli.write({ "trips.db": await tripsOf(60_000), "c.json": config });
  expect(
    await cli.run("publish", "trips.db", "-c", "c.json", "--part-size", "0.9", "-o", "out"),
  ).toMatchObject(succeeded);
  const host = await cli.host("out");
  await app.open(`${host.url}#/trips/trips`);
  await expect(app.count).toHaveText("60,000 rows");
  await expect(page.locator(".facet-info li")).toHaveCount(12 + 14);
  expect(
    host.log.filter(({ name }) => name.startsWith("-/parts")).reduce((sum, { bytes }) => sum + bytes, 0),
  ).toBeLessThan(1e6);
  for (const path of [
    "/trips/trips.json?_size=0&_extra=count,facet_results",
    "/trips.json?sql=select+sum(length(note)),max(id)+from+trips",
  ]) {
    expect((await app.fetch(path)).text).toBe(
      (await cli.run("get", "trips.db", path, "-c", "c.json")).stdout,
    );
  }

  cli.write({ "trips.db": await tripsOf(50_000) });
  await cli.run("publish", "trips.db", "-c", "c.json", "--part-size", "0.7", "-o", "out");
  await app.go("/trips/trips?_next=40000");
  await expect(app.count).toHaveText("50,000 rows");
  await app.button("Download all").click();
  await expect(page.locator(".remote-status")).toHaveCount(0);
  expect((await app.fetch("/trips.db")).status).toBe(200);
});

test("the sitemap lists real pages that hold their content and lead into the app", async ({
  app,
  page,
  cli,
}) => {
  const sitemap = {
    base_url: "https://example.com/m",
    query:
      "select '/museum/galleries/' || id as path from galleries union all values ('/'), ('/museum/absent')",
  };
  cli.write({
    ...museum,
    "p.js": 'export default { sitemapExtraPaths: () => ["/museum/objects?kind=textile&id__lt=9"] }',
    "c.json": { install: ["p.js"], plugins: { "datasette-sitemap": sitemap } },
  });
  expect(await cli.run("publish", "museum.db", "-c", "c.json", "-o", "out")).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("1 of the sitemap's paths"),
  });
  const files = cli.read("out");
  expect(String(files.get("robots.txt"))).toContain("Sitemap: https://example.com/m/sitemap.xml");
  const { url } = await cli.host("out");
  const listed = [...String(files.get("sitemap.xml")).matchAll(/<loc>https:\/\/example.com\/m\/(.*?)</g)].map(
    ([, path]) => url + path,
  );
  expect(listed).toHaveLength(7);

  await page.goto(listed[4]);
  await expect(page).toHaveTitle("<b>Vault</b> & Store · museum");
  await page.goto(listed[6]);
  expect((await (await fetch(listed[6])).text()).match(/Silver bowl/g)).toHaveLength(2);
  await expect(page.locator("still-app")).toHaveCount(0);
  await expect(app.count).toHaveText("2 matching rows");
});

/** npm installs every development dependency before it builds from git, and the build needs none of these. */
const ONLY_FOR_CHECKS =
  /^@(types|mdn)\/|eslint|playwright|^(axe-core|dependency-cruiser|fast-check|globals|npm-run-all2|prettier|tsx|typescript|vitest)$/;

function packageWithoutChecks() {
  const whole = JSON.parse(readFileSync("package.json"));
  const needed = Object.entries(whole.devDependencies).filter(([name]) => !ONLY_FOR_CHECKS.test(name));
  return { ...whole, devDependencies: Object.fromEntries(needed) };
}

for (const source of ["npm pack", "a git URL"]) {
  test(`the package, installed from ${source}, publishes a site that stands alone`, async ({
    app,
    page,
    cli,
  }) => {
    test.setTimeout(600_000);
    // All that the build needs is in npm's cache, from the project's own install.
    cli.env = { npm_config_prefer_offline: "true", npm_config_audit: "false" };
    let specifier;
    if (source === "npm pack") {
      // A copy, because packing would build again under the other tests.
      for (const name of ["dist", "lib"]) cpSync(name, cli.path(`source/${name}`), { recursive: true });
      cli.write({ "source/package.json": { ...JSON.parse(readFileSync("package.json")), scripts: {} } });
      specifier = `./${(await cli.exec("npm", "pack", "./source", "--silent")).stdout.trim()}`;
    } else {
      const tracked = (await cli.exec("git", "-C", process.cwd(), "ls-files")).stdout.trim().split("\n");
      for (const name of tracked.filter((one) => existsSync(one))) cpSync(name, cli.path(`source/${name}`));
      cli.write({ "source/package.json": packageWithoutChecks() });
      await cli.exec(
        "sh",
        "-c",
        "cd source && git init -q && git add . && git -c user.name=test -c user.email=test@example.com commit -qm copy",
      );
      specifier = `git+file://${cli.path("source")}`;
    }
    cli.write({ ...museum, "trips.db": await tripsOf(2000), "package.json": {} });
    expect(await cli.exec("npm", "install", specifier)).toMatchObject(succeeded);
    expect(
      await cli.exec(
        "npx",
        "--no",
        "loupe",
        "publish",
        "museum.db",
        "trips.db",
        "--part-size",
        "0.1",
        "-o",
        "out",
      ),
    ).toMatchObject(succeeded);

    const { url } = await cli.host("out");
    const elsewhere = [];
    page.on("request", (one) => one.url().startsWith(url) || elsewhere.push(one.url()));
    await app.open(url);
    await app.link("vendors").click();
    await expect(app.count).toHaveText("12 rows");
    await app.go("/museum/objects?_search=relic");
    await expect(app.count).toHaveText("30 matching rows");
    expect(elsewhere).toEqual([]);
  });
}
