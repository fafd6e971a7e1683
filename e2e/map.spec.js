import { violationsOf } from "./support/axe.js";
import { expectAccessibleIn } from "./support/looks.js";
import { buildDatabase, expect, test } from "./support/test.js";

const SITES = "?url=sample/birds.db&metadata=sample/birds.json#/birds/sites?_panel=map";
const summary = (page) => page.locator(".map-summary");
const configFor = (config) => ({ plugins: { "datasette-cluster-map": config } });

async function openMap(app, script, metadata = {}) {
  app.host.put("d.db", await buildDatabase(script));
  app.host.put("m.json", metadata);
  await app.open("?url=d.db&metadata=m.json#/d/t?_panel=map");
}

function geoPackagePoint(system, x, y) {
  const numbers = (array) => Buffer.from(array.buffer).toString("hex");
  return `x'47500001${numbers(Int32Array.of(system))}0101000000${numbers(Float64Array.of(x, y))}'`;
}

test("points cluster across the antimeridian and link to rows, with markup as text", async ({
  app,
  page,
}) => {
  await openMap(
    app,
    `create table t (name text primary key, "<i>note", start_lat, start_lng);
    insert into t values ('<img src=x>', '<b>hi', -17, '179.5'), ('twin 1', '', -16, -179.5), ('twin 2', '', -16, -179.5),
      ('blank', '', '', ''), ('off', '', 95, 0); create table plain (flat, along)`,
  );
  await expect(summary(page)).toHaveText(
    "Showing 3 rows. 2 rows had no usable position in start_lat and start_lng.",
  );
  await app.button("2 points").click();
  await expect(page.locator(".map-entry a")).toHaveText(["twin 1", "twin 2"]);
  await app.button("Close popup").click();
  await app.button("<img src=x>").press("Enter");
  await expect(page.locator(".map-entry dl")).toHaveText(/<i>note\s*<b>hi/);
  await page.locator(".map-entry a").click();
  await expect(page.locator("body")).toHaveClass(/^row /);
  await app.go("/d/plain");
  await expect(app.link("Chart")).toBeVisible();
  await expect(app.link("Map")).toHaveCount(0);
  expect(app.host.log.filter(({ status }) => !status)).toEqual([]);
});

test("GeoPackage geometry is drawn, and another projection is named", async ({ app, page }) => {
  await openMap(
    app,
    `create table gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id);
    insert into gpkg_spatial_ref_sys values (7, 'EPSG', 3857); create table t (name, geom);
    insert into t values ('A', ${geoPackagePoint(4326, 90, 45)}), ('B', ${geoPackagePoint(7, 10018754.17, 5621521.49)}),
      ('C', ${geoPackagePoint(4326, 60, 30)}), ('D', ${geoPackagePoint(27700, 1, 1)}), ('E', x'47500001')`,
  );
  await expect(summary(page)).toContainText(
    /Showing 3 rows. 1 row had no usable.*1 row in the coordinate system 27700/,
  );
  await expect(app.button("2 points")).toBeVisible();
});

test("a long GeoJSON polygon opens its row's popup", async ({ app, page }) => {
  const ring = Array.from({ length: 500 }, (_, i) => [Math.cos(i / 79.5), Math.sin(i / 79.5)]);
  const shape = JSON.stringify({ coordinates: [ring], type: "Polygon" });
  await openMap(app, `create table t (name, shape); insert into t values ('Round', '${shape}')`);
  await page.locator(".map-canvas").click();
  await expect(page.locator(".map-entry a")).toHaveAttribute("href", "#/d/t/1");
});

test("configured columns are read up to the limit, which is stated", async ({ app, page }) => {
  const script = `create view t as with recursive n(i) as (select 1 union all select i + 1 from n limit 100001)
    select i % 80 as north, i % 170 as east from n`;
  await openMap(app, script, configFor({ latitude_column: "north", longitude_column: "east" }));
  await expect(summary(page)).toContainText("Only the first 100,000 rows were read.");
});

test("a large table is mapped whole, down to its rows, and an area filters it", async ({ app, page }) => {
  await openMap(
    app,
    `create table t (name, lat real, lon real); with recursive n(i) as (select 0 union all select i + 1 from n limit 120000)
    insert into t select 'Place ' || i, iif(i < 7, null, 40 + i % 400 / 40.0), i / 400 / 30.0 from n`,
  );
  await expect(summary(page)).toHaveText(
    "Showing 119,993 rows. 7 rows had no usable position in lat and lon.",
  );
  const settled = () => expect(page.locator(".map-canvas")).toHaveAttribute("aria-busy", "false");
  await settled();
  const counts = await page
    .locator(".map-cluster")
    .evaluateAll((all) => all.map(({ title }) => parseInt(title)));
  expect(counts.reduce((a, b) => a + b)).toBe(119_993);
  while ((await page.locator(".map-point").count()) === 0) {
    await app.button("Zoom in").click();
    await settled();
  }
  await expect(page.locator(".map-point").first()).toHaveAttribute("title", /^Place \d+$/);
  await app.button("Only this area").click();
  await expect(page).toHaveURL(/lat__gte=.*lat__lte=.*lon__gte=.*lon__lte=/);
  const [south, north, west, east] = page.url().match(/(?<=te=)[\d.]+/g);
  const sql = `select count(*) as n from t where lat between ${south} and ${north} and lon between ${west} and ${east}`;
  const [{ n }] = (await app.json(`/d/-/query.json?${new URLSearchParams({ sql })}`)).rows;
  await expect(summary(page)).toHaveText(`Showing ${n} rows.`);
});

test("an area filters shapes too", async ({ app, page }) => {
  const point = (x) => `'{"type": "Point", "coordinates": [${x}, 0]}'`;
  await openMap(
    app,
    `create table t (name, shape); insert into t values ('West', ${point(-40)}), ('Middle', ${point(0)}), ('East', ${point(40)})`,
  );
  for (let zooms = 0; zooms < 2; zooms++) await app.button("Zoom in").click();
  await app.button("Only this area").click();
  await expect(page.locator("td.col-name")).toHaveText(["Middle"]);
});

test("a link's tiles wait for a click, and the site's own do not", async ({ app, other, page }) => {
  const config = configFor({
    tile_layer: `${other.url}{s}/{z}/{x}/{y}.png`,
    tile_layer_options: { attribution: `&copy; Tiler <img src="${other.url}pixel">` },
  });
  await openMap(app, "create table t (lat, lon); insert into t values (50, 0)", config);
  await expect(page.locator(".map-country").first()).toBeAttached();
  expect(other.log).toEqual([]);
  await app.button(`Load map tiles from ${new URL(other.url).host}`).click();
  await expect(page.locator(".map-tiles")).toContainText(/© Tiler\s+Some tiles did not load/);
  expect(new Set(other.log.map(({ name }) => name.slice(0, 4)))).toEqual(new Set(["a/6/"]));

  app.host.put("loupe.json", config);
  await app.reload();
  await expect(page.locator(".map-tiles")).toContainText("© Tiler");
});

test("a map is accessible in light, and in dark on a phone", async ({ app, other, page }) => {
  app.host.put("loupe.json", {
    databases: { birds: configFor({ tile_layer: `${other.url}{z}/{x}/{y}` }) },
  });
  await page.emulateMedia({ reducedMotion: "reduce" });
  await app.open(SITES);
  await expect(page.locator(".map-country").first()).toBeAttached();
  await page.locator(".map-point").first().click();
  await expect(page.locator(".leaflet-popup")).toHaveCSS("opacity", "1");
  await expectAccessibleIn(page, [
    ["light", 1280],
    ["dark", 375],
  ]);
  await expect(page.locator(".leaflet-popup")).toHaveCSS("opacity", "1");
});

test("a GeoJSON file is filtered, coloured and sized by its nested keys", async ({ app, page }) => {
  const quake = ([place, mag, kind], i) => ({
    type: "Feature",
    properties: { place, mag, kind },
    geometry: { type: "Point", coordinates: [i * 10, i * 5] },
  });
  const features = [
    ["A", 8, "quake"],
    ["B", 2, "blast"],
    ["C", 1, "quake"],
    ["D", 4, null],
  ].map(quake);
  app.host.put("q.json", { type: "FeatureCollection", features });
  await app.open("?json=q.json#/data/q?properties.mag__gte=2&_panel=map");
  await expect(summary(page)).toHaveText("Showing 3 rows.");
  await page.getByLabel("Colour by").selectOption("properties.kind");
  await expect(page.locator(".map-legend span")).toHaveText(["blast", "quake", "NULL"]);
  await page.getByLabel("Size by").selectOption("properties.mag");
  await expect(page.locator(".map-legend")).toHaveCount(2);
  await expect(page.getByLabel("Size by")).toBeFocused();
  // Four times the magnitude is four times the area.
  await expect(app.button("A")).toHaveCSS("--radius", "16px");
  await expect(app.button("B")).toHaveCSS("--radius", "8px");
  expect(await violationsOf(page)).toEqual([]);
});
