import { buildDatabase, expect, test } from "./support/test.js";

async function openQuery(app, sql, script = "create table t (a)") {
  app.host.put("d.db", await buildDatabase(script));
  await app.open(`?url=d.db&install=datasette-json-html#/d/-/query?${new URLSearchParams({ sql })}`);
}

for (const [engine, table] of [
  ["sql.js", "table t (name)"],
  ["the second engine", "virtual table t using fts5(name)"],
])
  test(`a link is built with double quotes on ${engine}, and leads into the app`, async ({ app }) => {
    const sql = `select json_object("href", '/d/t?name=' || urllib_quote_plus(name), "label", name) as link from t`;
    await openQuery(app, sql, `create ${table}; insert into t values ('<b>é & co</b>')`);
    await expect(app.link("<b>é & co</b>")).toHaveAttribute(
      "href",
      "#/d/t?name=%3Cb%3E%C3%A9+%26+co%3C%2Fb%3E",
    );
    await app.link("<b>é & co</b>").click();
    await expect(app.count).toHaveText("1 matching row");
  });

test("lists and preformatted text are shown, and an unsafe link is not", async ({ app }) => {
  await openQuery(
    app,
    `select '[{"href": "/d", "label": "A"}, {"href": "/d/t", "label": "B"}]' as list,
    '{"pre": {"n": 9007199254740993}}' as exact, json_object('pre', printf('%.5000c', 'x')) as long,
    '{"href": "//elsewhere.test", "label": "C"}' as unsafe`,
  );
  await expect(app.column("list")).toHaveText("A, B");
  expect(await app.column("exact").locator("pre").textContent()).toBe('{\n  "n": 9007199254740993\n}');
  await expect(app.column("long")).toHaveText("x".repeat(5000));
  await expect(app.column("unsafe")).toContainText("//elsewhere.test");
  await expect(app.column("unsafe").locator("a")).toHaveCount(0);
});

test("remote images wait for a click, which loads those of one host", async ({ app, other, page }) => {
  const remote = other.put("a.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>');
  const sources = ["icon.svg", `${remote}?1`, `${remote}?2`, remote.replace("127.0.0.1", "localhost")];
  await openQuery(
    app,
    `select json_object('img_src', value, 'alt', 'Bird', 'width', 30, 'caption', '<i>') as picture
    from json_each('${JSON.stringify(sources)}')`,
  );
  await expect(page.locator("figcaption")).toHaveText(Array(4).fill("<i>"));
  await expect(page.getByAltText("Bird")).toHaveJSProperty("complete", true);
  expect(other.log).toEqual([]);
  await app
    .button(`Load images from ${new URL(remote).host}`)
    .first()
    .click();
  await expect(page.getByAltText("Bird")).toHaveCount(3);
  await expect.poll(() => other.requestsFor("a.svg").length).toBe(2);
  await expect(app.button(/^Load images from localhost/)).toBeVisible();
});
