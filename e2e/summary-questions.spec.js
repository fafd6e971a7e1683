import { violationsOf } from "./support/axe.js";
import { buildDatabase, expect, test } from "./support/test.js";

const series = (rows) => `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${rows})`;
const bytes = await buildDatabase(`
  create table films (director text, rating real, released text, certificate text);
  insert into films ${series(12)} select iif(i <= 5, 'Abara', iif(i <= 11, 'Brandt', 'Costa')),
    iif(i <= 5, 6, iif(i <= 11, 8, 10)), (2001 + i % 2) || '-06-0' || (1 + i % 9), iif(i % 4 = 0 or i = 1, 'R', 'PG') from n;
  create table invoices (customer text, issued text, total real);
  insert into invoices values ('a', '2024-01-05', 10.5), ('b', '2024-01-20', 20), ('a', '2024-02-11', 40),
    ('c', '2024-04-02', 5), ('a', '2024-04-09', 7), ('d', '2024-04-30', 8);
  -- Eleven flights in each of two hours of a Monday and a Tuesday, late by 0 to 10 times a step of their own.
  create table flights (left_at text, delay int);
  insert into flights ${series(44)} select
    datetime('2024-01-01 08:15', (i % 2) || ' days', (i / 2 % 2) || ' hours'), (i - 1) / 4 * (1 + i % 4) from n;
  create table strikes (airport text, day text, species text, cost int);
  insert into strikes values ('AAA', '2024-01-01', 'Gull', 1), ('AAA', '2024-01-01', 'Gull', 2), ('AAA', '2024-01-01', 'Kite', 3),
    ('BBB', '2024-01-02', null, 4), ('BBB', '2024-01-02', null, 5), ('BBB', '2024-01-02', null, 6), ('BBB', '2024-01-03', null, 7);`);

async function open(app) {
  app.host.put("d.db", bytes);
  await app.open("?url=d.db");
}

/** The page before must not be that of the same table. */
async function summarise(app, table) {
  await app.go(`/d/${table}`);
  await expect(app.page.getByRole("heading", { level: 1 })).toHaveText(table);
  await app.link("Summarise").click();
}

async function pick(app, opener, ...names) {
  await app.button(opener).click();
  for (const name of names)
    await app.page.getByRole("dialog").getByRole("button", { name, exact: true }).click();
}

const expectRows = (app, rows) =>
  expect
    .poll(() =>
      app.rows.evaluateAll((all) =>
        all.map((row) => [...row.cells].map((cell) => cell.textContent).join(" | ")),
      ),
    )
    .toEqual(rows);
const marks = (page, kind) => page.locator(`.chart-canvas [data-mark=${kind}] > *`);

test("questions of several tables are answered by clicks", async ({ app, page }) => {
  test.slow();
  await open(app);

  await test.step("the best-rated directors with at least five films", async () => {
    await summarise(app, "films");
    await pick(app, "Add a group", "director");
    await pick(app, "Count", "Average", "rating");
    await app.link("Average of rating").click();
    await expect(app.rows.first()).toContainText("Costa");
    await app.button("Keep only some groups").click();
    await page.getByLabel("Count is at least", { exact: true }).fill("5");
    await page.keyboard.press("Enter");
    await expect(page).toHaveURL(/_having=count__gte%3D5/);
    await expectRows(app, ["Brandt | 8.00", "Abara | 6.00", "Total | 7.09"]);
    await expect(page.locator(".summary-kept")).toContainText("Keeps 2 of 3 groups");
    expect(await violationsOf(page)).toEqual([]);
  });

  await test.step("the takings to date for each month, and the change from the month before", async () => {
    await summarise(app, "invoices");
    await pick(app, "Add a group", "issued");
    await page.getByLabel("Period of issued").selectOption("month");
    await pick(app, "Count", "total");
    await pick(app, "Sum of total", "Running total");
    await pick(app, "Add a figure", "Change", "total");
    await expectRows(app, [
      "2024-01 | 30.50 | ",
      "2024-02 | 70.50 | +9.50",
      "2024-03 | 70.50 | -40.00",
      "2024-04 | 90.50 | +20.00",
    ]);
    await app.link("Chart").click();
    await expect(marks(page, "line")).toHaveCount(2);
    await app.link("View and edit SQL").click();
    await expect(page.locator("loupe-query-page tbody tr").nth(2)).toHaveText(/2024-03\s*70.5\s*-40/);
  });

  await test.step("the 90th percentile of delay by weekday and hour, as a heat map", async () => {
    await summarise(app, "flights");
    await pick(app, "Add a group", "left_at");
    await page.getByLabel("Period of left_at").selectOption("weekday");
    await pick(app, "Add a column to spread across", "left_at");
    await pick(app, "Count", "90th percentile", "delay");
    await expect(app.rows.nth(0)).toHaveText(/^Monday\s*9.00\s*27.00/);
    await expect(app.rows.nth(1)).toHaveText(/^Tuesday\s*18.00\s*36.00/);
    await app.button("90th percentile of delay").click();
    await page.getByLabel("Which percentile").fill("95");
    await page.keyboard.press("Enter");
    await expect(app.rows.nth(0)).toHaveText(/^Monday\s*9.50/);
    await app.link("Chart").click();
    await expect(page.getByLabel("Type", { exact: true })).toHaveValue("heatmap");
    await expect(page.locator(".chart-title")).toContainText("95th percentile of delay");
  });

  await test.step("repeated rows, where each group leads to its own", async () => {
    await summarise(app, "strikes");
    for (const column of ["airport", "day", "species"]) await pick(app, "Add a group", column);
    await page.getByLabel("Period of day").selectOption("as it is");
    await app.button("Keep only some groups").click();
    await expectRows(app, ["AAA | 2024-01-01 | Gull | 2", "BBB | 2024-01-02 | NULL | 3", "Total |  |  | 5"]);
    await app.link("BBB").click();
    await expect(app.column("cost")).toHaveText(["4", "5", "6"]);
  });

  await test.step("how many customers placed one order, two, and so on", async () => {
    await summarise(app, "invoices");
    await pick(app, "Add a group", "customer");
    await expect(app.rows).toHaveCount(5);
    await app.link("Use as a table").click();
    await expect(page.getByRole("heading", { level: 1 })).toHaveText("invoices by customer");
    await app.link("Summarise").click();
    await pick(app, "Add a group", "Count");
    await expectRows(app, ["1 | 3", "3 | 1", "Total | 4"]);
    await app.reload();
    await app.rows.nth(1).getByRole("link").first().click();
    await expectRows(app, ["a | 3"]);
    await app.link("Back to the summary").click();
    await expect(page).toHaveURL(/invoices\?_group=customer/);
  });
});

test("each year's share of films rated R, as bars that reach 100% and come first on a phone", async ({
  app,
  page,
}) => {
  await page.setViewportSize({ width: 375, height: 740 });
  await open(app);
  await summarise(app, "films");
  await pick(app, "Add a group", "released");
  await pick(app, "Add a column to spread across", "certificate");
  await pick(app, "Count", "Row share");
  await expectRows(app, [
    "2001 | 50.0% | 50.0% | 100.0%",
    "2002 | 83.3% | 16.7% | 100.0%",
    "Total | 66.7% | 33.3% | 100.0%",
  ]);
  await app.link("Chart").click();
  await page.getByLabel("Type", { exact: true }).selectOption("column");
  await expect(marks(page, "bar")).toHaveCount(4);
  const tops = await marks(page, "bar").evaluateAll((bars) =>
    bars.map((bar) => Math.round(bar.getBBox().y)).sort((a, b) => a - b),
  );
  expect(tops[0]).toBe(tops[1]);
  await expect(page.locator(".chart-canvas")).toContainText("100%");
  expect(
    await page.locator(".chart-title").evaluate((title) => title.getBoundingClientRect().top + scrollY),
  ).toBeLessThan(740 / 3);
});
