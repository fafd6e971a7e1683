import { readFileSync } from "node:fs";
import { ENDLESS, expect, MUSEUM, test } from "./support/test.js";

/** Serves each object of hooks, as source text, as one of the site's own plugins. */
function install(host, plugins, config = {}) {
  for (const [name, hooks] of Object.entries(plugins)) host.put(`${name}.js`, `export default { ${hooks} };`);
  host.put("loupe.json", { install: Object.keys(plugins).map((name) => `${name}.js`), ...config });
}

const sql = (text) => `/museum.json?_shape=arrayfirst&sql=${encodeURIComponent(text)}`;

test("the guide's example works as printed", async ({ app, page, host }) => {
  const guide = readFileSync("docs/plugins.md", "utf8");
  host.put("shout.js", /```js\n(.*?)```/s.exec(guide)[1]);
  host.put("loupe.json", /```json\n(.*?)```/s.exec(guide)[1]);
  await app.open("?url=museum.db#/museum/galleries");
  await expect(page.getByText("Welcome to GALLERIES")).toBeVisible();
  await expect(app.column("name").locator("strong").first()).toHaveText("East Wing!");
  expect(await app.json("/-/plugins.json")).toContainEqual(
    expect.objectContaining({ name: "shout", hooks: ["prepareConnection", "renderCell", "topTable"] }),
  );
});

test("SQL functions and aggregates work on both engines, in writes, and after a restart", async ({
  app,
  host,
}) => {
  const queries = { add: { write: true, sql: "insert into themes (label) values (same('added'))" } };
  install(
    host,
    {
      p: `prepareConnection({ addFunction, addAggregate, config, database }) {
      addFunction("same", (value) => value);
      addFunction("greeting", () => config.word + " " + database);
      addFunction("broken", () => { throw new Error("no good"); });
      addAggregate("product", { start: () => 1, step: (total, n) => total * n, result: (total) => total });
    }`,
    },
    { plugins: { p: { word: "hello" } }, databases: { museum: { queries } } },
  );
  await app.open("?url=museum.db");
  const check = async () => {
    for (const from of ["themes where id > 1", "plots"]) {
      const values = `json_array(product(id), same(9007199254740993), same(1.5), hex(same(x'00ff')), same(null), greeting())`;
      expect(await app.json(sql(`select ${values} from ${from}`))).toEqual([
        `[${from === "plots" ? 2 : 6},9007199254740993,1.5,"00FF",null,"hello museum"]`,
      ]);
    }
  };
  await check();
  expect(await app.json(sql("select product(id) from objects where id < 5 group by id % 2"))).toEqual([8, 3]);
  expect((await app.json(sql("select broken()"))).error).toBe("broken(), from the plugin p, failed: no good");
  expect((await app.fetch(`${sql(ENDLESS)}&_timelimit=50`)).status).toBe(400);
  await check();
  expect(await app.json("/museum/add", { method: "POST" })).toMatchObject({ ok: true });
});

test("plugins add metadata and queries, start up, and see their config by level", async ({
  app,
  page,
  host,
}) => {
  const plugins = (level) => ({ p: { level } });
  host.put("m.json", { plugins: plugins("link") });
  install(
    host,
    {
      p: `getMetadata: () => ({ title: "From a plugin", license: "Overridden" }),
      cannedQueries: async ({ database, loupe }) => ({ themed: "select " + (await loupe.query(database, "select count(*) as n from themes")).rows[0].n + " as n" }),
      startup({ loupe }) {
        window.levels = [{}, { database: "museum" }, { database: "museum", table: "objects" }, { database: "museum", table: "themes" }].map((scope) => loupe.config(scope).level);
      }`,
    },
    {
      license: "The site's",
      plugins: plugins("instance"),
      databases: {
        museum: { plugins: plugins("database"), tables: { objects: { plugins: plugins("table") } } },
      },
    },
  );
  await app.open("?url=museum.db&metadata=m.json#/museum/themed");
  await expect(app.column("n")).toHaveText("3");
  await expect(page).toHaveTitle(/From a plugin/);
  await expect(page.locator(".credits")).toContainText("The site's");
  expect(await page.evaluate(() => window.levels)).toEqual(["instance", "database", "table", "database"]);
});

test("every action menu and top slot", async ({ app, page, host }) => {
  install(host, {
    p: `menuLinks: () => [{ label: "menu item", href: "/museum/themes" }],
      homepageActions: () => [{ label: "do home", onClick: () => (window.clicked = "home") }],
      databaseActions: ({ database }) => [{ label: "do " + database, href: "/" }],
      tableActions: ({ table }) => [{ label: "do table " + table, href: "/" }],
      viewActions: ({ table }) => [{ label: "do view " + table, href: "/" }],
      queryActions: ({ sql, query }) => [{ label: "do " + (query ?? sql), href: "/" }],
      rowActions: ({ row }) => [{ label: "do " + row.label, href: "/" }],
      columnActions: ({ column }) => [{ label: "do column " + column, onClick: () => (window.clicked = column) }],
      topHomepage: () => "<b>top home</b>",
      topDatabase: ({ database }) => ({ html: "<b>top " + database + "</b><img src=x onerror=window.ran=1>" }),
      topTable: ({ table }) => "top " + table,
      topRow: ({ row }) => "top " + row.id,
      topQuery: ({ sql }) => "top " + sql,
      topCannedQuery: ({ query }) => "top canned " + query`,
  });
  await app.open(MUSEUM);
  const pages = [
    ["/museum", "top museum", "do museum"],
    ["/museum/displayed?_size=3", "top displayed", "do view displayed"],
    ["/museum/themes/2", "top 2", "do Ritual"],
    ["/museum?sql=select+1", "top select 1", "do select 1"],
    ["/museum/kinds", "top canned kinds", "do kinds"],
    ["/museum/objects?_size=3", "top objects", "do table objects"],
    ["/", "<b>top home</b>", "do home"],
  ];
  for (const [path, top, action] of pages) {
    await app.go(path);
    await expect(page.locator(".plugin-slot")).toHaveText(top);
    await app.button("Actions").click();
    await page.locator(".menu-item", { hasText: action }).click();
    await expect(page.locator("h1")).toHaveText("The Museum");
  }
  expect(await page.evaluate(() => [window.clicked, window.ran])).toEqual(["home", undefined]);
  await app.button("Menu").click();
  await app.link("menu item").click();
  await app.button("Options for label").click();
  await app.button("do column label").click();
  expect(await page.evaluate(() => window.clicked)).toBe("label");
});

test("plugins add panels, formats and pages", async ({ app, page, host }) => {
  install(host, {
    panel: `aboveTablePanels: ({ database, table, sql, params, rows, primaryKeys, loupe }) => [{ id: "sum", label: "Sum", async render(element) {
      const { n } = (await loupe.query(database, "select count(*) as n from (" + sql + ")", params)).rows[0];
      element.textContent = [n, rows.length, table && loupe.urls.row(database, table, primaryKeys.map((key) => rows[0][key]))].join(" ");
    } }]`,
    pages: `registerOutputRenderer: () => [{ extension: "txt", canRender: ({ columns }) => columns.includes("label"), render: ({ rows }) => new Response(rows.map((row) => row.label).join("|")) }],
      registerRoutes: () => [
        { path: "/-/hello/{name}", handle: ({ params, request }) => ({ title: "Hello " + params.name, content: "<i>" + request.args.get("a") }) },
        { path: "/-/echo", handle: ({ request }) => Response.json({ method: request.method, body: request.body }, { status: 202 }) },
        { path: "/-/away", handle: () => ({ redirect: "/museum/themes" }) },
      ]`,
  });
  await test.step("output renderers and routes answer in the page and through fetch", async () => {
    await app.open("?url=museum.db#/-/hello/a+b?a=1");
    await expect(page.locator("main")).toHaveText(/Hello a b\s*<i>1/);
    expect(await app.fetch("/-/echo", { method: "POST", body: "x" })).toMatchObject({
      status: 202,
      text: '{"method":"POST","body":"x"}',
    });
    await app.go("/-/away");
    await app.button("Export").click();
    await app.link(".txt").click();
    await expect(page.locator("pre")).toHaveText("Navigation|Ritual|Daily life");
    expect((await app.fetch("/museum/-/query.txt?sql=select+'x'+as+label")).text).toBe("x");
    expect((await app.fetch("/museum/visits.txt")).status).toBe(404);
  });

  await test.step("a panel is given every filtered row, and its state is in the address", async () => {
    await app.go("/museum/shelves?room=a&_size=3");
    await expect(app.column("room")).toHaveCount(3);
    await app.link("Sum").click();
    await app.reload();
    await expect(page.locator(".panel")).toHaveText("100 3 /museum/shelves/a,A,0");
    await app.go("/museum?_panel=sum&sql=select+*+from+shelves;+--+all");
    await expect(page.locator(".panel")).toHaveText("1100 1000");
  });
});

test("facet classes, filters and column types", async ({ app, page, host }) => {
  const tables = {
    objects: { column_types: { on_display: { type: "yes-no", config: { yes: "Shown" } }, note: "email" } },
  };
  install(
    host,
    {
      p: `registerFacetClasses: () => [{ type: "weekday", sql: "strftime('%w', {column})", suggestIf: /^\\d{4}-/ }],
      filtersFromRequest: ({ request }) => request.args.has("_every") && [{ where: "id % cast(:step as integer) = 0", params: { step: request.args.get("_every") }, description: "every few", argument: "_every" }] || [],
      registerColumnTypes: () => [{ name: "yes-no", render: ({ value, config }) => (value ? config.yes : "No"), validate: (value) => (value > 1 ? "it must be 0 or 1" : undefined) }]`,
    },
    { databases: { museum: { tables } } },
  );
  await app.open("?url=museum.db#/museum/objects?_every=10&_size=3");
  await expect(app.count).toHaveText("24 matching rows");
  await expect(app.column("on_display").first()).toHaveText("Shown");
  expect((await app.fetch("/museum/objects.csv?_every=120&_col=id")).text).toBe("id\r\n120\r\n240\r\n");
  await app.link("Remove: every few").click();
  await expect(app.count).toHaveText("240 rows");
  await app.link("acquired (weekday)").click();
  const [{ value, count }] = (await app.json("/museum/objects.json?_facet_weekday=acquired")).facet_results
    .results.acquired.results;
  expect(
    await app.json(sql(`select count(*) from objects where strftime('%w', acquired) = '${value}'`)),
  ).toEqual([count]);
  await page.locator(".facet-info li a").first().click();
  await expect(app.count).toHaveText(`${count} matching rows`);

  const update = (values) =>
    app.json("/museum/objects/1/-/update", { method: "POST", body: JSON.stringify({ update: values }) });
  expect((await update({ on_display: 2 })).error).toBe("on_display: it must be 0 or 1");
  expect((await update({ note: "nobody" })).error).toContain("not an email address");
  await update({ note: "desk@example.com" });
  await app.go("/museum/objects/1");
  await expect(app.link("desk@example.com")).toHaveAttribute("href", "mailto:desk@example.com");
});

test("writes pass through wrappers, take magic parameters and fire events", async ({ app, page, host }) => {
  const queries = { add: { write: true, sql: "insert into themes (label) values (:_twice_ab)" } };
  install(
    host,
    {
      p: `registerMagicParameters: () => ({ twice: (key) => key + key }),
      async writeWrapper({ request, next, execute }) {
        await next();
        const { rows } = await execute({ sql: "select count(*) as n from themes" });
        if (rows[0].n < 4) throw new Error("keep four");
        await execute({ sql: "insert into visits (day) values (:path)", params: { path: request.path } });
      },
      trackEvent({ event }) { (window.events ??= []).push([event.name, event.properties.table ?? event.properties.query]); }`,
    },
    { databases: { museum: { queries } } },
  );
  await app.open("?url=museum.db");
  const post = (path, body) => app.json(path, { method: "POST", body });
  await post("/museum/add");
  expect(await post("/museum/themes/1/-/delete")).toMatchObject({
    ok: false,
    error: expect.stringContaining("plugin p refused the write: keep four"),
  });
  await post("/museum/themes/-/upsert", '{"row": {"id": 9, "label": "nine"}}');
  expect(await app.json(sql("select label from themes"))).toEqual([
    "Navigation",
    "Ritual",
    "Daily life",
    "abab",
    "nine",
  ]);
  expect(await app.json(sql("select day from visits where rowid > 25"))).toEqual([
    "/museum/add",
    "/museum/themes/-/upsert",
  ]);
  expect(await page.evaluate(() => window.events)).toEqual([
    ["execute-query", "add"],
    ["upsert-rows", "themes"],
  ]);
});

test("plugins say who the visitor is and what they may do, and dress the errors", async ({
  app,
  page,
  host,
}) => {
  install(
    host,
    {
      p: `actorFromRequest: () => ({ id: "curator" }),
      actorsFromIds: ({ ids }) => ({ [ids[0]]: { name: "First" } }),
      registerActions: () => [{ name: "polish" }, { name: "dust" }],
      permissionAllowed: ({ actor, action, resource }) => (resource.table === "donors" ? false : action === "view-table" && resource.table === "themes" ? actor !== null : undefined),
      forbidden: ({ message }) => ({ title: "Keep out", content: message }),
      handleException: ({ status }) => ({ title: "Oops " + status, content: "" }),
      async startup({ loupe }) { window.answers = [await loupe.allowed("polish"), await loupe.allowed("dust"), await loupe.actorsFromIds(["1", "2"])]; }`,
    },
    { permissions: { polish: { id: "curator" } } },
  );
  await app.open("?url=museum.db#/museum");
  await expect(page.getByRole("img", { name: "Private" })).toHaveCount(1);
  await expect(app.link("donors")).toHaveCount(0);
  expect(await app.json("/-/actor.json")).toEqual({ ok: true, actor: { id: "curator" } });
  expect(await page.evaluate(() => window.answers)).toEqual([
    true,
    false,
    { 1: { name: "First" }, 2: { id: "2" } },
  ]);
  await app.go("/museum/donors");
  await expect(page.locator("h1")).toHaveText("Keep out");
  await app.go("/museum/absent");
  await expect(page.locator("h1")).toHaveText("Oops 404");
});

test("a plugin that throws, or does not load, is named and the page goes on", async ({ app, host }) => {
  const fail = "() { throw new Error('bang'); }";
  install(host, {
    faulty: ["startup", "renderCell", "topTable", "prepareConnection"].map((hook) => hook + fail).join(),
    unparsable: "oops oops",
    sound:
      "renderCell: ({ column, isPartial }) => ({ label: 'fine', v: isPartial ? 'start' : 'whole' })[column]",
  });
  await app.open("?url=museum.db#/museum/themes");
  await expect(app.column("label")).toHaveText(["fine", "fine", "fine"]);
  await expect(app.alert).toHaveCount(5);
  await expect(app.alert.filter({ hasText: "The plugin faulty failed in renderCell: bang" })).toBeVisible();
  await expect(app.alert.filter({ hasText: "unparsable.js failed in loading" })).toBeVisible();

  await test.step("the sound one is told when it has only the start of a value", async () => {
    const sql =
      "select hex(zeroblob(20000)) v union all select 'short' union all select zeroblob(999) union all select x'00'";
    await app.go(`/museum/-/query?sql=${encodeURIComponent(sql)}`);
    await expect(app.column("v")).toHaveText(["start", "whole", "start", "whole"]);
  });
});
