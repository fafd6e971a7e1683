import { readdirSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { unzipSync } from "fflate";
import { test } from "./support/cli.js";
import { buildDatabase, expect } from "./support/test.js";

const SHOP = `create table items (id integer primary key, name text, price real, maker_id integer references makers);
  create table makers (id integer primary key, name text, town text);
  create table notes (body text);
  create view by_town as select town, count(*) from makers group by town;
  create virtual table makers_fts using fts4 (name, content="makers");
  insert into makers values (1, 'markermaker', 'MARKER-TOWN');
  insert into makers_fts (makers_fts) values ('rebuild');
  insert into items values (1, 'Vase', 10, 1), (2, 'MARKER-DELETED', 5, 1), (3, 'MARKER-EDITED', 7, 1);
  insert into notes values ('Closed on Sundays');`;
const CONFIG = {
  permissions: { "delete-row": true, "update-row": true },
  databases: {
    shop: {
      tables: {
        makers: { description: "MARKER-ABOUT" },
        items: { formulas: { where_made: "[maker_id.town]" } },
      },
      queries: {
        towns: "select town /* MARKER-QUERY */ from makers",
        dear: "select name from items where price > 8",
      },
    },
  },
  reports: {
    makers: { title: "On makers", body: "MARKER-REPORT\n\n![Towns](/shop/towns)" },
    origins: {
      title: "On origins",
      body: "MARKER-KEY\n\n![Towns](/shop/items?_group=maker_id.town&_agg=count)",
    },
    stock: { title: "On stock", body: "What we hold.\n\n![Items](/shop/items?_agg=count)" },
  },
};

/** Downloads the site, unpacks it into a folder, and gives its files. */
async function downloadSite(app, cli, folder) {
  const { name, bytes } = await app.download(app.button("Download site"));
  expect(name).toBe("site.zip");
  const files = Object.entries(unzipSync(bytes));
  cli.write(Object.fromEntries(files.map(([path, content]) => [`${folder}/${path}`, content])));
  return new Map(files.map(([path, content]) => [path, Buffer.from(content)]));
}

function filesHolding(files, pattern) {
  const text = (bytes) =>
    (bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes).toString("latin1");
  return [...files].filter(([, bytes]) => pattern.test(text(bytes))).map(([name]) => name);
}

test("a site has the visitor's work, and nothing that they deleted, left out or opened apart", async ({
  app,
  page,
  cli,
}) => {
  test.slow();
  await app.open();
  await app.drop({ "diary.csv": "entry\nMARKER-OTHER-FILE\n" });
  await expect(app.rows).toHaveCount(1);
  await app.open();
  await app.drop({ "shop.db": await buildDatabase(SHOP), "metadata.json": JSON.stringify(CONFIG) });
  await expect(app.link("items")).toBeVisible();
  const post = (path, body) => app.json(path, { method: "POST", body: JSON.stringify(body) });
  expect(await post("/shop/items/2/-/delete", {})).toMatchObject({ ok: true });
  expect(await post("/shop/items/3/-/update", { update: { name: "Jug" } })).toMatchObject({ ok: true });
  await app.go("/shop/-/query?sql=select+'MARKER-HISTORY'");
  await expect(app.rows).toHaveText(["MARKER-HISTORY"]);
  await app.go("/shop/items?_add=doubled%3D[price]*2");
  await expect(app.column("doubled")).toHaveText(["20.0", "14.0"]);

  await app.button("Menu").click();
  await app.link("Publish").click();
  const box = (name) => page.getByRole("checkbox", { name, exact: true });
  await box("makers").uncheck();
  for (const name of ["by_town", "makers_fts", "towns", "items.where_made", "On makers", "On origins"])
    await expect(box(name)).not.toBeChecked();
  for (const name of ["items", "items.doubled", "dear", "On stock"]) await expect(box(name)).toBeChecked();
  await page.getByLabel("Title").fill("The shop");
  await page.getByLabel("Licence", { exact: true }).fill("CC0");
  const files = await downloadSite(app, cli, "first");
  const built = readdirSync("dist", { recursive: true }).filter((name) => /^(?!sample).*\./.test(name));
  expect(built.filter((name) => !files.has(name))).toEqual([]);
  expect(filesHolding(files, /MARKER-|markermaker|maker_id\.town/)).toEqual([]);
  expect(filesHolding(files, /Closed on Sundays/)).toHaveLength(3);
  expect(String(files.get("shop/items.csv"))).toBe(
    "id,name,price,maker_id,doubled\r\n1,Vase,10.0,1,20.0\r\n3,Jug,7.0,1,14.0\r\n",
  );

  // That site makes another. An address that brings the formula with it still works there.
  const first = await cli.host("first");
  await app.open(`${first.url}#/shop/items?_add=doubled%3D[price]*2`);
  await expect(app.column("doubled")).toHaveText(["20.0", "14.0"]);
  await app.go("/-/publish");
  await expect(page.getByLabel("Title")).toHaveValue("The shop");
  await box("notes").uncheck();
  expect(filesHolding(await downloadSite(app, cli, "second"), /Closed on Sundays/)).toEqual([]);
  await app.open(`${(await cli.host("second")).url}shop/dear/`);
  await expect(page.locator("loupe-app tbody tr")).toHaveText(["Vase"]);
});

test("links, import choices and saved queries go into the site, and making it can be cancelled", async ({
  app,
  page,
  cli,
  host,
}) => {
  host.put("orders.csv", "shop,day\n007,01/02/2024\n");
  host.put("shops.csv", "code,town\n007,Ely\n");
  await app.open(
    "?csv=orders.csv&csv=shops.csv&link=orders.shop:shops.code&import.orders.column.day=dmy&memory=1",
  );
  for (const [database, name, sql] of [
    ["data", "Town of a shop", "select town from shops where code = :code; -- as typed"],
    ["data", "stale", "select * from another_file"],
    ["_memory", "joined", "select town from data.shops"],
  ]) {
    await app.go(`/${database}/-/query?sql=${encodeURIComponent(sql)}`);
    await expect(page.locator(".cm-content")).toHaveText(sql);
    await app.button("Save query").click();
    await page.getByRole("dialog").getByLabel("Name").fill(name);
    await page.keyboard.press("Enter");
    await expect(app.link(name)).toBeVisible();
  }
  await app.go("/-/publish");
  host.intercept = (_request, _response, name) => name === "app-files.json";
  await app.button("Download site").click();
  await app.button("Cancel").click();
  await expect(page.getByText("Cancelled. Nothing was saved.")).toBeVisible();

  host.intercept = () => false;
  await downloadSite(app, cli, "site");
  await app.open((await cli.host("site")).url);
  expect(await app.json("/data/orders.json?_shape=array&_col=day&_col=shop.town")).toMatchObject([
    { day: "2024-02-01", "shop.town": "Ely" },
  ]);
  for (const path of ["/data/Town+of+a+shop.json?code=007&", "/_memory/joined.json?"])
    expect(await app.json(`${path}_shape=array`)).toEqual([{ town: "Ely" }]);
  expect((await app.fetch("/data/stale.json")).status).toBe(404);
});

test("data that took a token to read is refused", async ({ app, page, cli }) => {
  const token = (await cli.run("create-token")).stdout.trim();
  cli.write({
    "shop.db": await buildDatabase(SHOP),
    "c.json": {
      databases: { shop: { tables: { notes: { allow: { id: "ann" } } } } },
      plugins: { "datasette-auth-tokens": { tokens: [{ token, actor: { id: "ann" } }] } },
    },
  });
  expect(await cli.run("publish", "shop.db", "-c", "c.json", "-o", "out")).toMatchObject({ code: 0 });
  expect(filesHolding(cli.read("out"), /Closed on Sundays|shop\/notes/)).toEqual([]);
  await app.open(`${(await cli.host("out")).url}#/-/publish?_auth_token=${token}`);
  await expect(app.alert).toContainText("loupe publish");
  await expect(page.getByRole("button", { name: "Download site" })).toHaveCount(0);
});
