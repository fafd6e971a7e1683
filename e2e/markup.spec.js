import { tablePath } from "../src/core/addresses/href.ts";
import { quoteName } from "../src/sqlite/sql-text.ts";
import { buildDatabase, expect, test } from "./support/test.js";

const MARKUP = `"'><img id=planted src=x onerror="window.ran=1"><script>window.ran=1</script>`;

test.describe("with the Content-Security-Policy off, so that only escaping is on trial", () => {
  test.use({ bypassCSP: true });

  test("markup in a cell, a name or a description stays text", async ({ app, page, host, other }) => {
    const name = quoteName(MARKUP);
    const bytes = await buildDatabase(
      `create table ${name} (${name} text primary key, name text references ${name})`,
      {
        [`insert into ${name} values (?, ?)`]: [
          [MARKUP, MARKUP],
          ["javascript:window.ran=1", MARKUP],
        ],
      },
    );
    const described = {
      title: MARKUP,
      description: MARKUP,
      source: MARKUP,
      source_url: "javascript:window.ran=1",
    };
    const description_html = `<em>kept</em><script>window.ran=1</script><a href="javascript:window.ran=1">link</a>
      <img src="${other.url}pixel" onerror="window.ran=1"><p style="background:url(${other.url}pixel)">x</p><style>@import "${other.url}css";</style>`;
    const tables = { [MARKUP]: { ...described, columns: { [MARKUP]: MARKUP }, facets: [MARKUP] } };
    host.put("m.json", {
      ...described,
      description_html,
      [MARKUP]: 1,
      databases: {
        d: { ...described, tables, queries: { q: { ...described, sql: `select * from ${name}` } } },
      },
    });
    await app.open(`?url=${host.put("d.db", bytes)}&metadata=m.json`);
    await expect(page.locator(".prose em")).toHaveText("kept");

    const table = tablePath("d", MARKUP);
    const paths = [
      "/d",
      "/d/q",
      `${table}?_search=img`,
      `${table}?${encodeURIComponent(MARKUP)}x=1`,
      `${table}.json`,
      "/d/-/schema",
      `/d/${encodeURIComponent(MARKUP)}x`,
      table,
      "/",
    ];
    for (const path of paths) {
      await app.go(path);
      await expect(page.locator("main")).toHaveAttribute("aria-busy", "false");
      await expect(page.locator("main .page")).toContainText("onerror=");
      await expect(page.locator('#planted, main script, a[href^="javascript"]')).toHaveCount(0);
    }
    expect(await page.evaluate(() => window.ran)).toBeUndefined();
    expect(other.log).toEqual([]);
    await app.button(/Load image from/).click();
    await expect.poll(() => other.log.map((entry) => entry.name)).toEqual(["pixel"]);
  });
});

test("the Content-Security-Policy stops inline script", async ({ app, page }) => {
  await app.open();
  const directive = await page.evaluate(() => {
    const violation = new Promise((resolve) =>
      addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective)),
    );
    document.body.append(Object.assign(document.createElement("script"), { textContent: "window.ran = 1" }));
    return violation;
  });
  expect([directive, await page.evaluate(() => window.ran)]).toEqual(["script-src-elem", undefined]);
});
