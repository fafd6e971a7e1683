import { connect } from "../src/testing/databases.ts";
import { violationsOf } from "./support/axe.js";
import { buildDatabase, expect, test } from "./support/test.js";

const series = (rows) => `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${rows})`;
const STORE = `
  create table strikes (state text, size text, flown text, cost int);
  insert into strikes ${series(240)} select
    case i % 5 when 0 then null when 1 then 'Texas' when 2 then 'Ohio' else 'Utah' end,
    case when i % 5 = 2 or i % 3 = 0 then 'Small' when i % 3 = 1 then 'Large' else 'Medium' end,
    date('2021-01-01', (i * 4) || ' days'), iif(i = 7, 'unknown', i * i % 9973) from n;
  create table Genre (GenreId integer primary key, Name text);
  insert into Genre values (1, 'Rock'), (2, 'Jazz'), (3, 'Folk');
  create table Track (TrackId integer primary key, Name text, GenreId references Genre);
  insert into Track values (1, 'a', 1), (2, 'b', 1), (3, 'c', 2), (4, 'd', 3), (5, 'e', null);
  create table Invoice (InvoiceId integer primary key, BillingCountry text, Total real);
  insert into Invoice ${series(41)} select i, iif(i % 4, iif(i % 3, 'Chile', 'India'), 'Norway'), i * i % 37 / 4.0 from n;
  create table InvoiceLine (InvoiceLineId integer primary key, TrackId references Track, UnitPrice real, Quantity int);
  -- Rock has the most lines and the highest prices, but Jazz sells in bulk.
  insert into InvoiceLine ${series(60)} select i, i % 5 + 1, iif(i % 5 < 2, 1.5, 1.25), iif(i % 5 = 2, 4, 1) from n`;

const bytes = await buildDatabase(STORE);

async function bySql(sql) {
  const rows = await connect(bytes).all({ sql });
  return rows.map((row) => row.map((value) => (typeof value === "bigint" ? Number(value) : value)));
}

/** The grid as it reads, with numbers as numbers. */
async function shown(app) {
  const rows = await app.rows.evaluateAll((all) =>
    // Only a pivot's row of totals is in its SQL.
    all
      .filter((row) => !row.matches(".total") || /Large/.test(row.innerHTML))
      .map((row) => [...row.cells].map((cell) => cell.textContent)),
  );
  const read = (text) => (/^[\d,.]+$/.test(text) ? Number(text.replaceAll(",", "")) : text);
  return rows.map((row) => row.map((text) => (text === "" || text === "NULL" ? null : read(text))));
}

const expectAnswer = async (app, sql) => expect.poll(() => shown(app)).toEqual(await bySql(sql));

async function summarise(app, table) {
  app.host.put("store.db", bytes);
  await app.open(`?url=store.db#/store/${table}`);
  await app.link("Summarise").click();
}

async function pick(app, opener, ...names) {
  await app.button(opener).click();
  for (const name of names)
    await app.page.getByRole("dialog").getByRole("button", { name, exact: true }).click();
}

test("the total cost by state and by size goes into a spreadsheet", async ({ app, page }) => {
  await summarise(app, "strikes");
  await pick(app, "Add a group", "state");
  await pick(app, "Add a column to spread across", "size");
  await pick(app, "Count", "cost");
  const sums = `${["Large", "Medium", "Small"].map((size) => `sum(iif(size = '${size}', cost + 0, null))`)}, sum(cost + 0)`;
  const answer = `select state, ${sums} from strikes group by state union all select 'Total', ${sums} from strikes`;
  await expectAnswer(app, answer);
  await expect(page.locator(".summary-notes")).toHaveText(
    "1 value of cost is not a number, and was left out.",
  );
  expect(await violationsOf(page)).toEqual([]);

  await app.button("Export").click();
  const lines = [["state", "Large", "Medium", "Small", "Total"], ...(await bySql(answer))];
  const csv = await app.download(app.button("Download CSV"));
  expect(csv.bytes.toString().trim().split("\r\n")).toEqual(lines.map((line) => line.join()));
  await app.button("Export").click();
  const XLSX = await import("@e965/xlsx");
  const { Sheets } = XLSX.read((await app.download(app.button("Download XLSX"))).bytes);
  expect(XLSX.utils.sheet_to_json(Object.values(Sheets)[0], { header: 1, defval: null })).toEqual(lines);

  await app.link("View and edit SQL").click();
  await expect(page.locator("loupe-query-page")).toBeVisible();
  await expectAnswer(app, answer);
  await page.goBack();
  await page.locator("loupe-table-page tbody tr").first().locator(".col-Large a").click();
  const [[count]] = await bySql("select count(*) from strikes where state is null and size = 'Large'");
  await expect(app.count).toHaveText(`${count} matching rows`);
});

test("the median invoice by country, by keyboard alone", async ({ app, page }) => {
  app.host.put("store.db", bytes);
  await app.open("?url=store.db#/store/Invoice");
  const { keyboard } = page;
  const tabTo = async (target) => {
    await expect(target).toBeVisible();
    for (let i = 0; i < 80 && !(await target.evaluate((one) => one === document.activeElement)); i++)
      await keyboard.press("Tab");
    await keyboard.press("Enter");
  };
  await tabTo(app.link("Summarise"));
  await expect(app.button("Add a group")).toBeFocused();
  await keyboard.press("Enter");
  await expect(page.getByRole("dialog").getByLabel("Find a column")).toBeFocused();
  await keyboard.type("country\n");
  await expect(app.button("Add a group")).toBeFocused();
  await tabTo(app.button("Count"));
  await expect(page.getByRole("dialog").getByLabel("Find a column")).toBeFocused();
  for (let i = 0; i < 6; i++) await keyboard.press("Shift+Tab");
  await keyboard.press("Enter");
  await tabTo(page.getByRole("dialog").getByRole("button", { name: "Total", exact: true }));
  await expect(app.button("Median of Total")).toBeFocused();
  await expectAnswer(
    app,
    `select BillingCountry, round(avg(Total), 2) from (
      select *, row_number() over (partition by BillingCountry order by Total) as place,
        count(*) over (partition by BillingCountry) as n from Invoice)
    where place in ((n + 1) / 2, (n + 2) / 2) group by 1`,
  );
  await tabTo(app.button("Remove: BillingCountry"));
  await expect(app.rows).toHaveCount(1);
  await expect(app.button("Add a group")).toBeFocused();
});

test("the genre that earns most, on a phone", async ({ app, page }) => {
  await page.setViewportSize({ width: 375, height: 740 });
  await page.emulateMedia({ colorScheme: "dark" });
  await summarise(app, "InvoiceLine");
  await pick(app, "Add a group", "Track › Genre › Name");
  await pick(app, "Count");
  await expect(page.getByRole("dialog")).toBeInViewport({ ratio: 1 });
  expect(await violationsOf(page)).toEqual([]);
  await app.button("UnitPrice × Quantity").click();
  await app.link("Sum of UnitPrice × Quantity").click();
  await expectAnswer(
    app,
    `select Genre.Name, sum(UnitPrice * Quantity) from InvoiceLine join Track using (TrackId)
      left join Genre using (GenreId) group by 1 order by 2 desc, 1`,
  );
  await expect(app.rows.first()).toContainText("Jazz");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  await pick(app, "Sum of UnitPrice × Quantity", "Quantity");
  await pick(app, "Sum of Quantity", "Multiply", "UnitPrice");
  await expect(page.locator("th[aria-sort=descending]")).toHaveText("Sum of Quantity × UnitPrice");
  await app.link("Rock").click();
  await expect(app.count).toHaveText("24 matching rows");
  await expect(page.locator(".chip")).toHaveText("Track › Genre › Name is “Rock”");
});

test("a summary by period pages, charts and follows a facet", async ({ app, page }) => {
  await summarise(app, "strikes");
  await pick(app, "Add a group", "flown");
  await expectAnswer(app, "select substr(flown, 1, 4) + 0, count(*) from strikes group by 1");
  await page.getByLabel("Period of flown").selectOption("day");
  await app.link("Next page").click();
  await expect(page.locator(".page-place")).toHaveText("Rows 101 to 200 of 240");
  await page.getByLabel("Period of flown").selectOption("month");
  await page.getByRole("complementary").getByRole("button", { name: "state", exact: true }).click();
  await app.link(/^Utah/).click();
  await expectAnswer(
    app,
    "select substr(flown, 1, 7), count(*) from strikes where state = 'Utah' group by 1",
  );
  await app.link("Chart").click();
  await expect(page.locator(".chart-title")).toHaveText("Count by flown (month)");
  // Medians must be neither stacked nor counted.
  await pick(app, "Remove: flown");
  await pick(app, "Add a group", "state");
  await pick(app, "Add a column to spread across", "size");
  await pick(app, "Count", "Median", "cost");
  await expect(page.locator(".chart-title")).toHaveText("Median of cost by state and size");
  await expect(page.locator(".chart-canvas [data-mark=bar] > *")).toHaveCount(3);
  await app.link("Summarise").click();
  await expect(page).toHaveURL(/strikes\?_facet=state&state=Utah$/);
});
