import { gunzipSync } from "node:zlib";
import { utils, write } from "@e965/xlsx";
import { strToU8, zipSync } from "fflate";
import { violationsOf } from "./support/axe.js";
import { expect, readFixture, test } from "./support/test.js";

const GRANTS = `name,amount,share,paid,due
Ann,$950.00,9%,12/25/2023,01/02/2024
Bo,"$1,250.50",45.5%,1/15/2024,03/04/2024
Cy,NA,100%,2/3/2024,05/06/2024
Total,"$2,200.50",,,
`;

test("money, percentages and dates are read, and a doubt is settled in one click", async ({ app, page }) => {
  const report = page.locator("loupe-import-reports");
  await app.open();
  await app.drop({ "grants.csv": GRANTS });
  await expect(app.column("amount")).toHaveText(["$950.00", "$1,250.50", "NULL"]);
  await expect(app.column("share")).toHaveText(["9%", "45.5%", "100%"]);
  await expect(report.locator("summary")).toHaveText(/^\s*grants.csv:\s*3 rows, 5 columns · \d notes\s*$/);
  await expect(report).toContainText("“due” has “01/02/2024”");

  await app.go("/data/grants?paid=1/15/2024");
  await expect(app.column("name")).toHaveText(["Bo"]);
  await app.button("Read as 1 February 2024").click();
  await expect(app.column("due")).toHaveText(["2024-04-03"]);
  await expect(report.locator(".notice")).toHaveCount(0);
  await app.go("/data/-/query?sql=select+sum(amount)+as+sum+from+grants");
  await expect(app.column("sum")).toHaveText("2,200.5");
  await expect(report.locator(".notice")).toHaveCount(0);

  await app.go("/data/grants");
  await report.locator("summary").click();
  await expect(report).toContainText("Set aside the last row");
  expect(await violationsOf(page)).toEqual([]);
  await report.getByLabel(/^share/).selectOption("Text, as typed");
  await expect(app.column("share").first()).toHaveClass(/type-str/);
  await app.reload();
  await expect(app.column("due").first()).toHaveText("2024-02-01");
  await expect(app.column("share").first()).toHaveClass(/type-str/);
  await report.locator("summary").click();
  await report.getByLabel(/^Cells/).selectOption("Take them literally");
  await expect(app.column("amount")).toHaveText(["$950.00", "$1,250.50", "NA", "$2,200.50"]);
});

test("zips, old workbooks, commented JSON and dumps open, and are kept", async ({ app, page, host }) => {
  const sheet = utils.book_new(utils.aoa_to_sheet([["n"], [1], [2]]), "S");
  const zip = zipSync({
    "old.xls": new Uint8Array(write(sheet, { type: "array", bookType: "xls" })),
    "noted.json": strToU8('// made today\n[{"n": 1}]'),
    "pg.sql": strToU8(
      "CREATE TABLE public.bird (n integer);\nCOPY public.bird (n) FROM stdin;\n1\n2\n3\n\\.\n",
    ),
  });
  const database = host.put("db.zip", Buffer.from(zipSync({ "museum.db": readFixture("museum.db") })));
  const metadata = host.put("m.yaml", Buffer.from("\ufefftitle: Café grants\n", "utf16le"));
  await app.open(`?url=${database}&metadata=${metadata}`);
  await expect(page.locator("h1")).toHaveText("Café grants");
  await app.drop({ "all.zip": zip });
  await expect(page.getByText("2 rows, 1 column")).toBeVisible();
  await app.reload();
  const { tables } = await app.json("/data.json");
  expect(tables.map(({ name, count }) => `${name} ${count}`)).toEqual(["bird 3", "noted 1", "old 2"]);
  expect((await app.fetch("/museum/objects.json")).status).toBe(200);
});

test("imports and a working copy that the first release stored open as they were", async ({ app, page }) => {
  // What its IndexedDB held after two dropped files, a choice for one, and a change to the other.
  const { records, unchanged, changed } = JSON.parse(gunzipSync(readFixture("stored-imports-1.json.gz")));
  await app.open();
  await app.putRecords(records);
  const rows = async (table) => (await app.json(`/data/${table}.json?_shape=arrays`)).rows;

  await app.open(`${changed.search}#/data/edited`);
  expect(await rows("edited")).toEqual(changed.rows);
  await expect(app.column("name")).toHaveText(["Ann", "Bo", "Cy", "Total", "Di"]);
  await expect(page.getByText("has changed at its source")).toHaveCount(0);

  await app.open(`${unchanged.search}#/data/grants`);
  expect(await rows("grants")).toEqual(unchanged.rows);
  await expect(app.column("paid").first()).toHaveText("12/25/2023");
  await app.button("Read it again").click();
  await expect(app.column("paid")).toHaveText(["2023-12-25", "2024-01-15", "2024-02-03"]);
});
