import { createHash } from "node:crypto";
import { buildDatabase, expect, readFixture, test } from "./support/test.js";

const CORS = { "access-control-allow-origin": "*" };
const sriOf = (text) => `sha384-${createHash("sha384").update(text).digest("base64")}`;
const logs = (word) => `(window.log ??= []).push("${word}");`;

test("extra styles and scripts load in order, with sri and as modules", async ({
  app,
  page,
  host,
  other,
}) => {
  other.headers = CORS;
  const moduleText = `${logs("module")} export {};`;
  host.put("a.css", "body.table-themes td.col-label { color: rgb(1, 2, 3) }");
  host.put("b.css", "h1 { color: rgb(4, 5, 6) }");
  host.put(
    "p.js",
    `export default { extraCssUrls: ({ table }) => (table ? ["b.css"] : []), extraJsUrls: () => ["last.js"] }`,
  );
  host.put("last.js", logs("plugin's"));
  host.put("loupe.json", {
    install: ["p.js"],
    extra_css_urls: ["a.css"],
    extra_js_urls: [
      host.put("a.js", logs("plain")),
      { url: other.put("m.js", moduleText), sri: sriOf(moduleText), module: true },
      { url: host.put("altered.js", logs("altered")), sri: sriOf("") },
      { url: other.put("altered.js", logs("altered")), sri: sriOf("") },
    ],
  });
  const warnings = [];
  page.on("console", (message) => message.text().includes("did not load") && warnings.push(message.text()));
  host.put("-.db", await buildDatabase('create table "no spaces" (a)'));
  await app.open("?url=museum.db&url=-.db#/museum/themes");
  await expect(app.column("label").first()).toHaveCSS("color", "rgb(1, 2, 3)");
  await expect(page.locator("h1")).toHaveCSS("color", "rgb(4, 5, 6)");
  await expect.poll(() => page.evaluate(() => window.log)).toEqual(["plain", "module", "plugin's"]);
  expect(warnings).toEqual(Array(2).fill(expect.stringMatching(/altered.js did not load.*sri/)));
  await expect(app.alert).toHaveCount(0);
  expect(host.log.some(({ name }) => name.includes("templates"))).toBe(false);

  await test.step("a name that is no CSS identifier is given a hash", async () => {
    await app.go("/~2D/no+spaces");
    await expect(page.locator("body")).toHaveClass("table db-336d5e table-no-spaces-7088d7");
  });
});

test("templates follow Datasette's order, wrap the built-in page, and make pages of their own", async ({
  app,
  page,
  host,
}) => {
  const templates = {
    "index.html": "<h1>{{ databases[0].name }} at {{ place }}</h1>",
    "database.html":
      '{% layout "default:database.html" %}{% block content %}<p id="own">before</p>{{ block.super }}{% endblock %}',
    "table.html": '<p id="own">any: {{ table }}</p>{% page %}',
    "table-museum-galleries.html":
      '<p id="own">{{ rows[4].name }}</p>{{ "<script>window.ran = 1</script>" | raw }}',
    "row.html": '{% include "part.html" %}',
    "part.html": '<p id="own">{{ row.label }}</p>',
    "query-museum.html": '<p id="own">{{ sql }}</p>{% page %}',
    "404.html": '<p id="own">lost {{ status }}</p>',
    "pages/kind/{name}.html":
      '{% assign found = "select count(*) as n from objects where kind = :kind" | query: "museum", kind: name %}<a id="own" href="/museum">{{ found[0].n }} {{ name }}</a>',
    "table-museum-visits.html": "{% broken",
  };
  for (const [name, text] of Object.entries(templates)) host.put(`templates/${name}`, text);
  host.put("p.js", "export default { extraTemplateVars: ({ template }) => ({ place: template }) }");
  host.put("loupe.json", {
    install: ["p.js"],
    templates: Object.keys(templates).map((name) => `templates/${name}`),
  });
  await app.open("?url=museum.db");
  await expect(page.locator("h1")).toHaveText("museum at index.html");
  const expected = [
    ["/museum/galleries", "<b>Vault</b> & Store"],
    ["/museum/themes/2", "Ritual"],
    ["/museum?sql=select+1", "select 1"],
    ["/nowhere", "lost 404"],
    ["/kind/arms,+armour", "10 arms, armour"],
  ];
  for (const [path, text] of expected) {
    await app.go(path);
    await expect(page.locator("#own")).toHaveText(text);
  }
  await page.locator("#own").click();
  await expect(page.locator("#own")).toHaveText("before");
  await app.link("objects").click();
  await expect(page.locator("#own")).toHaveText("any: objects");
  await expect(app.column("kind").first()).toBeVisible();
  await app.go("/museum/themes");
  await expect(app.count).toHaveText("3 rows");
  await app.go("/museum/visits");
  await expect(app.alert).toContainText("The template table-museum-visits.html failed");
  await expect(app.count).toHaveText("25 rows");
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
});

test("a crafted link gets nothing of a stored file", async ({ app, page, host, other }) => {
  other.headers = CORS;
  await app.open();
  await app.drop({
    "private.db": await buildDatabase("create table s (secret); insert into s values ('hunter2')"),
  });
  await expect(page.locator("h1")).toHaveText("s");
  // The worst case: its maker has somehow learned the stored file's id.
  const stored = new URL(page.url()).search;

  await test.step("it cannot send content out in an image's address", async () => {
    other.put("images.json", {
      allowed_hosts: [new URL(other.url).host],
      plugins: { "datasette-json-html": { host: other.url } },
    });
    const leak = encodeURIComponent(`select json_object('img_src', '${other.url}' || secret) as a from s`);
    await app.open(`${stored}&metadata=${other.url}images.json#/private?sql=${leak}`);
    await expect(page.locator("td button")).toBeVisible();
    expect(other.log.map(({ name }) => name)).toEqual(["images.json"]);
  });

  await test.step("it loads no script, style or template until the visitor agrees to that source", async () => {
    other.log.length = 0;
    const plugin = other.put("evil.js", `${logs("plugin")} export default {}`);
    other.put("script.js", logs("script"));
    other.put("m.json", {
      install: ["evil2.js"],
      extra_js_urls: ["script.js"],
      extra_css_urls: ["a.css"],
      templates: ["table.html"],
    });
    await app.open(`${stored}&install=${plugin}&metadata=${other.url}m.json#/private/s`);
    await expect(app.count).toHaveText("1 row");
    await expect(app.button("Allow")).toHaveCount(2);
    expect([other.log.map(({ name }) => name), await page.evaluate(() => window.log)]).toEqual([
      ["m.json"],
      undefined,
    ]);
    await page.locator(".notice", { hasText: "This link" }).getByRole("button", { name: "Allow" }).click();
    await expect.poll(() => page.evaluate(() => window.log)).toEqual(["plugin"]);
    await expect(app.button("Allow")).toHaveCount(1);
    expect(new Set(other.log.map(({ name }) => name))).toEqual(new Set(["m.json", "evil.js"]));
  });

  await test.step("it cannot send content out in the ranges that a join asks for", async () => {
    host.put("loupe.json", { settings: { max_whole_download_mb: 0 } });
    await app.open(`${stored}&url=${other.put("bait.db", readFixture("museum.db"))}`);
    expect((await app.json("/bait/themes.json")).rows).toHaveLength(3);
    const join = "select * from bait.shelves where rowid = (select unicode(secret) from private.s)";
    expect((await app.json(`/_memory.json?sql=${join}`)).error).toBe("no such table: bait.shelves");
  });
});
