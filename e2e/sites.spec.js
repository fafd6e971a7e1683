import { existsSync } from "node:fs";
import { test as base } from "./support/cli.js";
import { buildDatabase, expect } from "./support/test.js";

// Small sites, written for Datasette, and what a visitor or the publisher gets from each.

const DATABASE = await buildDatabase(`
  create table trails (id integer primary key, name text, region text);
  insert into trails values (1, 'Alder', 'north'), (2, 'Birch', 'north'), (3, 'Cedar', 'south');
  create table notes (text);
  insert into notes values ('<script>log.push("cell")</script><script src="/static/cell.js" a="');
  create table donors (name); create view gifts as select * from donors;`);
const FEED =
  "select id as atom_id, name as atom_title, '2024-01-01' as atom_updated from trails where region = :region";
const MARK = `for (const cell of document.querySelectorAll("td.col-name")) cell.title = "marked";`;

const siteFiles = (elsewhere) => ({
  "db.db": DATABASE,
  "m.json": {
    extra_js_urls: ["/static/marks.js", `${elsewhere}blocked.js`],
    extra_css_urls: [`${elsewhere}blocked.css`],
    databases: { db: { queries: { news: FEED } } },
  },
  "plugins/loud.js": `export default {
    extraTemplateVars: () => ({ loud: (text) => text.toUpperCase() }),
    prepareConnection: ({ addFunction }) => addFunction("render_markdown", (text) => text) };`,
  "static/marks.js": `window.log = []; document.addEventListener("loupe_page", () => { ${MARK} });`,
  "static/head.js": `const word = "head"; addEventListener("DOMContentLoaded", () => log.push("ready " + word));`,
  "static/part.js": `export const part = "module";`,
  "static/whole.js": `log.push("whole");`,
  "static/cell.js": `log.push("cell");`,
  "t/base.html": `<!doctype html><html><body><nav>{% block nav %}{% endblock %}</nav>{% block content %}{% endblock %}</body></html>`,
  "t/table-db-notes.html": `{% extends "default:table.html" %}{% block nav %}Notes{% endblock %}
    {% block content %}{{ super() }}<script>log.push(document.querySelectorAll("tbody tr").length + " row")</script>{% endblock %}`,
  "t/pages/index-of-walks.html": `{% for name in ["north", "south"] %}<a href="/walks/{{ name }}">{{ name }}</a>{% endfor %}`,
  "t/pages/walks/{region}.html": `<!doctype html><html><head><script src="/static/head.js"></script>
    <script type="module">import { part } from "/static/part.js"; log.push(part)</script>
    <script type="module" src="/static/whole.js"></script><script src="${elsewhere}far.js"></script></head>
    <body><h1>{{ region|loud }}</h1>{{ render_markdown("**bold**") }}<a href="/db/news.atom?region={{ region }}">Feed</a>
    {% if request.args.get("notes") %}{{ sql("select text from notes")[0].text|safe }}{% endif %}
    <script type="application/json" id="data">{{ sql("select * from trails where region = ?", [region]).__len__() }}</script>
    <script>const name = { of: {{ region|tojson }} }; let count; count ??= JSON.parse(data.text);
      document.addEventListener("keydown", () => log.push("key"));</script>
    <script>log.push(name.of + count); document.write("<i>written</i>"); onload = () => log.push("load")</script></body></html>`,
});

const test = base.extend({
  /** One site that passes --strict. */
  async site({ cli, other: elsewhere }, use) {
    elsewhere.put("far.js", `log.push("far");`);
    cli.write(siteFiles(elsewhere.url));
    const flags =
      "-m m.json --template-dir t --plugins-dir plugins --static static:static --strict -o out".split(" ");
    const result = await cli.run(
      "publish",
      "db.db",
      ...flags,
      "--install",
      "datasette-atom datasette-block-robots",
    );
    expect(result.code, result.stderr).toBe(0);
    await use({ url: (await cli.host("out")).url, files: cli.read("out") });
  },
});

const warningsIn = ({ stderr }) => stderr.match(/(?<=^Warning: ).*/gm) ?? [];

test("a visitor walks through a site that passes --strict", async ({ app, page, site }) => {
  await app.open(`${site.url}#/walks/north`);

  await test.step("a template's scripts run at each visit, and a cell's never do", async () => {
    const expectLog = async (...words) => {
      await expect.poll(() => page.evaluate(() => window.log)).toEqual(words);
      await page.evaluate(() => (window.log = []));
    };
    const visit = (word) => ["far", word, "module", "whole", "ready head", "load"];
    await expectLog(...visit("north2"));
    await expect(page.locator("main :is(h1, strong, i)")).toHaveText(["NORTH", "bold", "written"]);
    await app.go("/db/notes");
    await expectLog("1 row");
    await app.go("/walks/south");
    await expectLog(...visit("south1"));
    await page.keyboard.press("a");
    await expectLog("key");
    await app.go("/walks/north?notes=1");
    await expect.poll(() => page.evaluate(() => window.log)).toContain("ready head");
    expect(await page.evaluate(() => window.log)).not.toContain("cell");
    await expect(app.alert).toHaveCount(0);
  });

  await test.step("each page has a way home, and a script that follows the advice keeps its marks", async () => {
    await app.go("/db/trails");
    await expect(page.locator("nav .crumbs")).toHaveText("home / db / trails");
    await expect(page.locator("td[title=marked]")).toHaveText(["Alder", "Birch", "Cedar"]);
    await app.go("/db/trails?_sort_desc=name");
    await expect(page.locator("td[title=marked]")).toHaveText(["Cedar", "Birch", "Alder"]);
    await app.go("/db/notes");
    await expect(page.locator("main .crumbs")).toHaveText("home / db / notes");
  });

  await test.step("a link to a feed with arguments leads to a file, and no empty feed is written", async () => {
    expect([site.files.has("db/news.atom"), site.files.has("robots.txt")]).toEqual([false, true]);
    await app.go("/walks/south");
    await expect(page.locator("main h1")).toHaveText("SOUTH");
    const feed = await (await fetch(await app.link("Feed").getAttribute("href"))).text();
    expect(feed.match(/(?<=<title>)\w+/g)).toEqual(["news", "Cedar"]);
  });
});

test("--strict stops what would fail for a visitor, and says what to change", async ({ cli }) => {
  cli.write({
    "db.db": DATABASE,
    "m.json": {
      settings: { allow_download: false },
      extra_js_urls: ["/static/once.js"],
      plugins: {
        "datasette-json-html": {},
        "datasette-sitemap": {
          base_url: "https://example.com/",
          sql: "select '/walk/' || id as path from trails",
        },
      },
      databases: {
        db: { queries: { maps: `select json_object('img_src', 'https://maps.example.org/1.png')` } },
      },
    },
    "static/once.js": MARK,
    "plugins/old.py":
      "@hookimpl\ndef prepare_jinja2_environment(env): pass\n@hookimpl\ndef asgi_wrapper(): pass",
    "t/pages/walk/{id}.html": "{{ from_python(id) }}",
    "t/pages/photos.html": `{% for t in sql("select 'https://photos.' || 'example.org/' || id as url from trails") %}<img src="{{ t.url }}">{% endfor %}
      <script src="/static/gone.js"></script><script>{{ "go()" }}</script>{{ sql("select text from notes")[0][0]|safe }}`,
  });
  const flags =
    "-m m.json --template-dir t --plugins-dir plugins --static static:static --strict -o out".split(" ");
  expect(warningsIn(await cli.run("publish", "db.db", ...flags))).toEqual(
    [
      /^3 of the sitemap's pages .* line 1: from_python is not defined/,
      /prepare_jinja2_environment as extraTemplateVars.* asgi_wrapper has no equivalent/,
      /no function called from_python.* extraTemplateVars/,
      /Add photos.example.org to allowed_hosts/,
      /no file \/static\/gone.js/,
      /printed into a script is not run as code/,
      /comes from a cell or a variable never runs/,
      /^\/db\/maps: .* Add maps.example.org to allowed_hosts/,
      /once.js, line 1: this script runs once.*loupe_page/,
      /^allow_download: false only hides a link/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(existsSync(cli.path("out"))).toBe(false);
});

test("the template of every kind of private page is refused, and those of public pages are not", async ({
  cli,
}) => {
  const hidden = [
    "_table-row-db-donors.html",
    "database-shut.html",
    "query-memory-a6c7b9-joined.html",
    "query-db-added.html",
    "query-db-big.html",
    "query-db-closed.html",
    "query-db-on_view.html",
    "query-shut-any.html",
    "query-shut.html",
    "row-db-donors.html",
    "table-db-gifts.html",
    "table-shut-trails.html",
  ];
  const open = [
    "database-db.html",
    "index.html",
    "query-db-open.html",
    "query-db.html",
    "table-db-trails.html",
    "table.html",
  ];
  const queries = {
    closed: { sql: "select 1", allow: false },
    big: "select * from DONORS",
    on_view: "select * from gifts",
    open: "select * from trails",
  };
  cli.write({
    "db.db": DATABASE,
    "shut.db": DATABASE,
    "c.json": {
      databases: {
        db: { tables: { donors: { allow: false } }, queries },
        shut: { allow: false, queries: { any: "select 1" } },
        _memory: { queries: { joined: "select * from db.donors" } },
      },
    },
    "plugins/p.js": `export default { cannedQueries: () => ({ added: "select * from donors" }) }`,
    ...Object.fromEntries([...hidden, ...open].map((name) => [`t/${name}`, "text"])),
  });
  const { code, stderr } = await cli.run(
    ..."publish db.db shut.db -c c.json --template-dir t --plugins-dir plugins -o out".split(" "),
  );
  expect(stderr).toContain("would be published in the clear");
  expect([code, stderr.match(/[\w-]+\.html/g).sort()]).toEqual([1, hidden.sort()]);
});
