import { existsSync } from "node:fs";
import { test as base, Workspace } from "./support/cli.js";
import { DEPLOY, SITE } from "./support/datasette-site.js";
import { expect } from "./support/test.js";

let published;

async function publishByDatasetteCommand({ project, workerIndex }) {
  const site = new Workspace(`${project.outputDir}/moved-${workerIndex}`);
  site.write(SITE);
  const result = await site.run(...DEPLOY);
  expect(result.code, result.stderr).toBe(0);
  return { site, result, files: site.read("_site") };
}

const test = base.extend({
  /** The site, published once, on a host that shows 404.html for a missing path. */
  // eslint-disable-next-line no-empty-pattern
  async moved({}, use, info) {
    const { site, result, files } = await (published ??= publishByDatasetteCommand(info));
    const host = await site.host("_site");
    host.intercept = (_request, response, name) =>
      !files.has(name) && response.writeHead(404, { "content-type": "text/html" }).end(files.get("404.html"));
    await use({ ...result, host, url: host.url, text: (name) => String(files.get(name)) });
    await host.stop();
  },
});

// In one worker, so that the site is published once.
test.describe.configure({ mode: "default" });

const warningsIn = (stderr) => stderr.match(/(?<=^Warning: ).*/gm);

test("the deploy command works as it is, and lists what will differ", async ({ moved }) => {
  expect(warningsIn(moved.stderr)).toEqual([
    expect.stringContaining("1 of the sitemap's paths"),
    expect.stringMatching(/^datasette-graphql is a Python package, which Loupe cannot run. Take it out/),
    expect.stringMatching(/^plugins.tides.py is a Python plugin.* Write its extra_template_vars/),
    expect.stringContaining("coast/add_coast writes"),
  ]);
  expect(moved.stderr).toMatch(
    /Note: --service was ignored.*Note: --cors was ignored.*Note: datasette-haversine was switched on/s,
  );
  expect(moved.text("robots.txt")).toBe(
    "User-agent: *\nDisallow: /coast\nSitemap: https://example.com/lights/sitemap.xml\n",
  );
  expect(moved.text("sitemap.xml").match(/<loc>/g)).toHaveLength(3);
  expect(moved.text("light/skerry/index.html")).toMatch(
    /<title>Skerry &#60;Rock&#62;.*Storms took the first tower/s,
  );
  const feed = moved.text("coast/feed.atom");
  expect(feed).toMatch(/<title>Newly lit<\/title>\s*<updated>2024-05-09T08:30:00\+01:00/);
  expect(feed).toMatch(/2024-03-01T10:00:00Z.*&#38;#60;script.*2023-11-20T00:00:00Z/s);
});

test("a whole document has its title, styles, files and form, under a sub-path", async ({
  app,
  page,
  moved,
}) => {
  await app.open(moved.url);
  await expect(page).toHaveTitle("Lights: all of them");
  await expect(page.locator("#title")).toHaveCSS("color", "rgb(120, 20, 20)");
  await expect(page.locator("loupe-top-bar")).toBeHidden();
  await expect(page.locator("main li")).toHaveText([
    "Gull Point 30.0 m.",
    "Skerry <Rock> 41.5 m;",
    "Tern Head unmeasured.",
  ]);
  await expect(page.locator("#total")).toHaveText("1,220,480 visitors in coast");
  await expect(page.getByAltText("A lamp")).toHaveJSProperty("naturalWidth", 8);
  await expect(app.link("the lamp")).toHaveAttribute("href", `${moved.url}static/lamp.svg`);
  await expect(page.locator("link[rel=alternate]")).toHaveAttribute("href", `${moved.url}coast/feed.atom`);

  await page.getByLabel("Name", { exact: true }).fill("Tern Head");
  await app.button("Find").click();
  await expect(page.locator("#lead")).toHaveText('1 lights where name = "Tern Head"');
  await expect(app.rows).toHaveCount(1);
  await expect(page.locator("loupe-top-bar")).toBeVisible();
  await expect(page.locator("h1")).not.toHaveCSS("color", "rgb(120, 20, 20)");
  await expect(page.locator(".about")).toHaveText("Every light on the coast. From the Coast Trust.");
  await expect(page.locator(".metadata-description")).toBeHidden();
  await expect(page.locator("footer.ft")).toHaveText("Kept by the Coast Trust, under CC0");
  expect(moved.host.log.filter(({ name }) => name.startsWith("/"))).toEqual([]);
});

test("custom pages query, redirect, write and say when nothing is found", async ({ app, page, moved }) => {
  await app.open(`${moved.url}#/old/gull`);
  await expect(page).toHaveTitle("Gull Point");
  await expect(page.locator("#story strong")).toHaveText("paraffin");
  await expect(page.locator("h2 em")).toHaveText("a tag");
  await expect(page.locator("#lit")).toHaveText("2024-03-01, 58.50, direct");
  await expect(page.locator("loupe-top-bar").getByRole("link", { name: "gull" })).toHaveCount(0);
  await app.link("Again").click();
  await expect(page.locator("#lit")).toContainText("link");
  await page.getByLabel("Coast").fill("South");
  await app.button("Add").click();
  await expect(page.locator(".notices")).toContainText("Added");
  expect((await app.json("/coast/coasts/3.json")).rows).toEqual([{ id: 3, name: "South" }]);
  await app.link("The row").click();
  await expect(page.locator("td.col-story strong")).toHaveText("paraffin");
  await app.go("/light/none");
  await expect(page.locator("#why")).toHaveText("No light called none");
  await app.go("/coast/keepers");
  await expect(page.locator(".keeper")).toHaveText([
    /First keeper\s+Gull Point\sgull\s+Kept the log/,
    /Second/,
  ]);
  await expect(page.locator("loupe-data-grid")).toBeHidden();
  await app.link("the log").click();
  await expect(app.rows).toHaveCount(2);
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
});

test("old links lead to their page, chart and map", async ({ app, page, moved }) => {
  await page.goto(`${moved.url}coast/near?unit=mi`);
  await expect(page.locator("#near li")).toHaveText(["Gull Point 0", "Skerry <Rock> 213", "Tern Head 238"]);
  await page.goto(`${moved.url}coast/lights?_size=1#g.mark=circle&g.x_column=height&g.y_column=visitors`);
  await expect(page).toHaveURL(
    /#\/coast\/lights\?_size=1&_panel=chart&_chart=scatter&_chart_x=height&_chart_y=visitors$/,
  );
  await app.go("/coast");
  await app.link("visits").click();
  await expect(page.locator("section.panel svg").filter({ hasText: "Gull Point" })).toBeVisible();
  await app.go("/coast/pin?_panel=map");
  await page.locator(".map-point").click();
  await expect(page.locator(".map-entry img")).toHaveJSProperty("naturalWidth", 8);
  await page.locator(".map-entry").getByRole("link", { name: "Gull Point" }).click();
  await expect(page.locator("#story")).toBeVisible();
  await app.go("/:memory:?sql=select+1");
  await expect(page).toHaveURL(/#\/_memory\?sql=select\+1$/);
  expect((await app.json("/coast/columns.json")).rows.map(({ name }) => name)).toEqual(["id", "name"]);
});

test("scripts hear of each page, and add panels and column actions", async ({ app, page, moved }) => {
  const heard = () => page.evaluate(() => window.heard);
  await app.open(`${moved.url}#/coast/lights`);
  await expect.poll(heard).toEqual(["ready", "init", "/coast/lights 2"]);
  await app.button("Options for height").click();
  await app.button("Note REAL").click();
  await app.link("Tides").click();
  await expect(page.locator("section.panel")).toHaveText("High water");
  await expect.poll(heard).toContain("/coast/lights?_panel=tides 2");
  await app.go("/coast/-/query?sql=select+*+from+lights");
  await expect
    .poll(async () => (await heard()).slice(3))
    .toEqual(["click", "/coast/lights?_panel=tides 2", "/coast/-/query?sql=select+*+from+lights 3"]);

  await app.go("/-/search");
  await page.getByLabel("Search all tables").fill("paraffin");
  await page.keyboard.press("Enter");
  await expect(page.locator("main h2")).toHaveText(["1 result in keepers", "2 results in lights"]);
  await app.link("tern").click();
  await expect(page.locator("h1")).toHaveText("Tern Head");
});

test("serve takes Datasette's flags, tells Jinja by its syntax and forwards old links", async ({
  app,
  page,
  cli,
}) => {
  cli.write({
    "coast.db": SITE["coast.db"],
    "site/templates/base.html": `<html><body><nav>{% block crumbs %}{% endblock %}</nav>{% block content %}{% endblock %}{% set n = 1 %}</body></html>`,
    "site/templates/table-coast-coasts.html": "\n{{ rows[0].name + 1 }}",
  });
  const address = await cli.serve(
    "site",
    "-i",
    "coast.db",
    "-s",
    "default_page_size",
    "1",
    "-h",
    "0.0.0.0",
    "--reload",
  );
  await page.goto(`${address}coast/lights?coast_id=2`);
  await expect(app.count).toHaveText("2 matching rows");
  await expect(app.rows).toHaveCount(1);
  await expect(page.locator("nav .crumbs")).toHaveText("home / coast / lights");
  await app.go("/coast/coasts");
  await expect(app.alert).toContainText(
    "table-coast-coasts.html failed: line 2: + does not work on text and a number",
  );
  await app.go("/coast/keepers");
  await expect(app.alert).toHaveCount(0);
});

test("publish names each template, key and query that will not work", async ({ cli }) => {
  cli.write({
    "coast.db": SITE["coast.db"],
    "t/row.html":
      "{% extends 'default:row.html' %}{% block content %}\n{{ sql('select nope')[0] }}{% endblock %}",
    "t/pages/a.html": "{{ from_python }}\n<b onclick='go()'>{% if false %}{{ 1|ago }}{% endif %}",
    "t/pages/b.html": "\n\n{% if %}",
    "t/table-coast-gone.html": "",
    "m.json": {
      extra_thing: 1,
      plugins: { "datasette-auth-github": {}, "datasette-cluster-map": { container: "#map" } },
      databases: {
        gone: {},
        coast: {
          tables: {
            lights: { facets: ["colour", "lit:year"], formulas: { feet: "[height] * 3.28" }, sort: "feet" },
          },
          queries: {
            a: "select regexp_match(1, 2)",
            b: { sql: "insert into gone values (1)", write: true },
            c: "pragma user_version = 2",
          },
        },
      },
    },
  });
  const { code, stderr } = await cli.run(
    "publish",
    "coast.db",
    "-m",
    "m.json",
    "--template-dir",
    "t",
    "-o",
    "out",
    "--strict",
  );
  expect(warningsIn(stderr)).toEqual(
    [
      /^.b has no real page, since its template failed/,
      /^m.json: extra_thing means nothing/,
      /^datasette-auth-github is a Python package.* will be public/,
      /^plugins.datasette-cluster-map.container is not used/,
      /^databases.gone is not used/,
      /facets names colour/,
      /coast\/a will fail: no such function: regexp_match/,
      /coast\/b will fail: no such table: gone/,
      /coast\/c will fail/,
      /^t.pages.b.html, line 3: expected a value/,
      /^t.pages.a.html, line 2: there is no filter called ago/,
      /^t.row.html, line 2: no such column: nope \(drawing \/coast\/coasts\/1\)/,
      /^t.pages.a.html, line 1: from_python is not defined/,
      /^t.table-coast-gone.html: no public page/,
      /^t.pages.a.html, line 2: a handler such as onclick does not run/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect([code, existsSync(cli.path("out"))]).toEqual([1, false]);
});

test("a Liquid folder stays Liquid, and its mistakes have their line", async ({ cli }) => {
  cli.write({
    "site/coast.db": SITE["coast.db"],
    "site/templates/pages/{name}.html": "{{ name | upcase }}",
    "site/templates/table.html": "{% page %}\n{% if %}",
  });
  expect(await cli.run("site", "--get", "/gull")).toMatchObject({ code: 0, stdout: "GULL\n" });
  const { stderr } = await cli.run("publish", "site", "-o", "out");
  expect(stderr).toContain("taken as Liquid");
  expect(warningsIn(stderr)).toEqual([expect.stringMatching(/^site.templates.table.html, line 2: /)]);
});

test("markup from a cell or a link's metadata cannot make a template load from elsewhere", async ({
  app,
  page,
  host,
  other,
}) => {
  host.put(
    "templates/query.html",
    "<h1>{{ metadata.description_html|safe }}</h1><div id=cell>{{ rows[0][0]|safe }}</div>",
  );
  host.put("loupe.json", { templates: ["templates/query.html"] });
  host.put("m.json", {
    databases: {
      museum: {
        queries: {
          q: { sql: "select :m", description_html: "<style>h1 { color: red }</style><form></form>Hello" },
        },
      },
    },
  });
  const away = `${other.url}away`;
  const markup = `<p>Shown</p><link rel=stylesheet href=${away}><style>@import "${away}"; p { background: url(${away}) }</style>
    <b style="background: u\\72l(${away})">b</b><img srcset="${away} 1x"><video poster=${away}></video><svg><image href="${away}"/></svg>`;
  await app.open(`?url=museum.db&metadata=m.json#/museum/q?m=${encodeURIComponent(markup)}`);
  await expect(page.locator("#cell p")).toHaveText("Shown");
  expect(await page.locator("h1").innerHTML()).toBe("Hello");
  await page.waitForLoadState("networkidle");
  expect(other.log).toEqual([]);
});
