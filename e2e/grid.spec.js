import { read } from "@e965/xlsx";
import { violationsOf } from "./support/axe.js";
import { buildDatabase, expect, MUSEUM, test } from "./support/test.js";

const STRIKES = await buildDatabase(`
  create table strikes (id integer primary key, state text, size text, cost real, day text, tags text, remark text, airport text, operator text);
  with recursive n(i) as (select 1 union all select i + 1 from n where i < 744)
  insert into strikes select i, json_array('Texas', 'Ohio', 'Utah', 'Washington, DC') ->> (i * 7 % 4),
    json_array('Large', 'Medium', 'Small') ->> (i % 3), iif(i = 1, 5.659999999999999, i * 37 % 101 / 4.0),
    date('2001-01-01', i || ' days'), json_array('gull', 'night ' || i),
    iif(i % 5, 'None', printf('%.90c', 'x') || char(10) || 'END'), 'Somewhere International Airport', 'An airline with a long name' from n`);

const open = async (app, path = "") => {
  await app.open(`?url=${app.host.put("d.db", STRIKES)}${path}`);
  await app.rows.first().waitFor();
};
const sqlGives = async (app, sql) =>
  (await app.json(`/d.json?_shape=arrayfirst&sql=${encodeURIComponent(sql)}`)).map(String);
const cell = (app, name, row) => app.column(name).nth(row);
const heading = (app, name) => app.page.locator("thead").getByRole("link", { name, exact: true });
const clipboardOf = (page) => page.evaluate(() => navigator.clipboard.readText());

test.use({ permissions: ["clipboard-read", "clipboard-write"] });

test("sort by state, then by cost, and page there and back", async ({ app, page }) => {
  await open(app);
  const shows = async (order, slice) =>
    expect(app.column("id")).toHaveText(
      await sqlGives(app, `select id from strikes order by ${order}, id limit ${slice}`),
    );
  await heading(app, "state").click();
  await expect(page.locator(".chip")).toHaveText("sorted by state");
  await app.button("Options for cost").click();
  await app.link("Then sort descending").click();
  await shows("state, cost desc", 100);
  await heading(app, "size").click({ modifiers: ["Shift"] });
  await expect(page.locator(".chip")).toHaveText([
    "sorted by state",
    "then by cost, descending",
    "then by size",
  ]);

  const place = page.locator(".page-place");
  for (const [step, first] of [
    ["Next", 101],
    ["Next", 201],
    ["Previous", 101],
  ]) {
    await app.link(`${step} page`).click();
    await expect(place).toHaveText(`Rows ${first} to ${first + 99} of 744`);
  }
  await page.getByLabel("Rows per page").selectOption("25");
  await expect(place).toHaveText("Rows 101 to 125 of 744");
  await app.reload();
  await shows("state, cost desc, size", "25 offset 100");
  await expect(place).toHaveText("Rows 101 to 125 of 744");
  await app.link("Previous page").click();
  await shows("state, cost desc, size", "25 offset 75");
  await app.link("Remove: sorted by state").click();
  await shows("cost desc, size", 25);
});

test("rows that are written over are the same as rows that are drawn anew", async ({ app, page, host }) => {
  const bytes =
    await buildDatabase(`create table o (id integer primary key, name text); insert into o values (1, 'One'), (2, null);
    create table t (id integer primary key, o integer references o, v, k);
    with recursive n(i) as (select 0 union all select i + 1 from n where i < 143)
    insert into t select i, nullif(i % 4, 0), case i % 12 when 0 then null when 1 then 5.659999999999999 when 2 then 'https://example.com/' || i
      when 3 then json_array(i, 'b') when 4 then json_array('a') when 5 then printf('%.90c', 'x') when 6 then 'שלום  ' || i
      when 7 then ' a' when 8 then 0.1 + 0.2 when 9 then '{"a": 1}' when 10 then x'00' else i end, i % 12 from n`);
  await app.open(`?url=${host.put("d.db", bytes)}#/d/t?_size=max`);
  const drawnAt = async (hash, first) => {
    await page.evaluate((to) => (location.hash = to), hash);
    await expect(cell(app, "id", 1)).toHaveText(first);
    await expect(page.locator("tr[hidden]")).toHaveCount(0);
    return page
      .locator("tbody")
      .evaluate((body) =>
        [...body.querySelectorAll("*")].map((one) =>
          [
            one.tagName,
            one.textContent,
            ...[...one.attributes].map(({ name, value }) => `${name}=${value}`).sort(),
          ].join(),
        ),
      );
  };
  await app.button("more").first().click();
  // In this order, each kind of cell takes the place of every other.
  const crossed = "/d/t?_size=max&_sort=k";
  const writtenOver = await drawnAt(crossed, "12");
  await page.evaluate(() => (location.hash = "/d"));
  await expect(app.column("id")).toHaveCount(0);
  expect(writtenOver).toEqual(await drawnAt(crossed, "12"));
});

test("filter, sort, facet and export the result of a query that was sent", async ({ app, page }) => {
  const sql =
    "select state, size, substr(day, 1, 7) as month, count(*) as n, sum(cost) as total from strikes where size != :size group by 1, 2, 3";
  await open(app, `#/d?sql=${encodeURIComponent(sql)}&size=Small`);
  await app.link("Filter, sort and facet").click();
  await page.getByLabel("Column", { exact: true }).selectOption("n");
  await page.getByLabel("Operator").selectOption({ label: "is at least" });
  await page.getByLabel("Value", { exact: true }).fill("3");
  await page.keyboard.press("Enter");
  await expect(page.locator(".chip")).toHaveText("n is at least 3");
  await app.button("Options for size").click();
  await app.link("Facet by this").click();
  const kept = `from (${sql.replace(":size", "'Small'")}) where n >= 3 and size = 'Large'`;
  const [count] = await sqlGives(app, `select count(*) ${kept}`);
  await page
    .locator(".facet-info")
    .getByRole("link", { name: new RegExp(`^Large\\s+${count}$`) })
    .click();
  await expect(app.count).toHaveText(`${count} matching rows`);
  await app.button("Options for total").click();
  await app.link("Sort descending").click();
  const totals = await sqlGives(app, `select total ${kept} order by total desc`);
  const shown = async () => (await app.column("total").allTextContents()).map((text) => String(Number(text)));
  await expect.poll(shown).toEqual(totals);
  expect(await violationsOf(page)).toEqual([]);

  await app.reload();
  await app.button("Export").click();
  const { name, bytes } = await app.download(app.button("Download XLSX"));
  const sheet = read(bytes, { dense: true }).Sheets.query["!data"];
  expect([name, sheet.slice(1).map((cells) => String(cells[4].v))]).toEqual(["query.xlsx", totals]);
  await app.link("View and edit SQL").click();
  await expect(page.locator("loupe-query-page tbody tr")).toHaveCount(totals.length);
  expect(await shown()).toEqual(totals);
});

test("rows are even, decimals line up, the key stays in view and columns resize", async ({ app, page }) => {
  await open(app);
  await expect(page.locator("tbody tr:visible")).toHaveCount(100);
  expect(await app.rows.evaluateAll((rows) => new Set(rows.map((row) => row.offsetHeight)).size)).toBe(1);
  await expect(cell(app, "tags", 0).locator(".tag")).toHaveText(["gull", "night 1"]);
  await expect(cell(app, "cost", 0)).toHaveText("5.66");
  const points = await app.column("cost").evaluateAll((cells) =>
    cells.map((td) => {
      const [range, text] = [new Range(), (td.firstElementChild ?? td).firstChild];
      range.setStart(text, text.data.indexOf("."));
      range.setEnd(text, text.length);
      return range.getBoundingClientRect().left;
    }),
  );
  expect(Math.max(...points) - Math.min(...points)).toBeLessThan(1);

  const width = async () => (await cell(app, "state", 0).boundingBox()).width;
  const before = await width();
  const edge = await page.locator("th.col-state .column-resizer").boundingBox();
  await page.mouse.move(edge.x + 3, edge.y + 9);
  await page.mouse.down();
  await page.mouse.move(edge.x + 83, edge.y + 9);
  await page.mouse.up();
  await app.link("Next page").click();
  await expect(cell(app, "id", 0)).toHaveText("101");
  expect(await width()).toBeCloseTo(before + 80, -0.5);
  await app.button("Options for state").click();
  for (let i = 0; i < 4; i++) await app.button("Narrower").click();
  await expect.poll(width).toBeLessThan(before);
  await page.keyboard.press("Escape");

  await cell(app, "operator", 0).scrollIntoViewIfNeeded();
  await expect(cell(app, "state", 0)).not.toBeInViewport();
  await expect(cell(app, "id", 0)).toBeInViewport({ ratio: 1 });
});

test("a range of cells copies exactly, by mouse and by keyboard", async ({ app, page }) => {
  await open(app, "#/d/strikes?_size=5");
  await cell(app, "id", 0).getByRole("link").hover();
  await page.mouse.down();
  await cell(app, "cost", 1).hover();
  await page.mouse.up();
  await expect(page.locator("td.selected")).toHaveCount(8);
  await page.keyboard.press("Control+c");
  expect(await clipboardOf(page)).toBe("1\tWashington, DC\tMedium\t5.659999999999999\n2\tUtah\tSmall\t18.5");

  await page.keyboard.press("ArrowUp");
  await expect(page.locator(".selection-bar")).toContainText("cost: 5.659999999999999");
  await page.keyboard.press("Shift+ArrowRight");
  await app.button("Copy with headings").press("Enter");
  expect(await clipboardOf(page)).toBe("cost\tday\n5.659999999999999\t2001-01-02");
  await cell(app, "id", 2).click({ modifiers: ["Shift"] });
  await expect(page.locator("td.selected")).toHaveCount(12);
  await page.keyboard.press("Enter");
  await expect(page).toHaveURL(/#\/d\/strikes\/3$/);
});

test("the filter form offers a column's values and the operators that suit it", async ({ app, page }) => {
  await open(app, "#/d/strikes?_size=5");
  const [column, operator, value] = ["Column", "Operator", "Value"].map((name) =>
    page.getByLabel(name, { exact: true }),
  );
  const offered = page.getByRole("listbox").getByRole("option");
  await column.selectOption("state");
  await expect(operator.locator("> option", { hasText: /more than|contains\s*$/ })).toHaveText(["contains"]);
  await operator.selectOption({ label: "is one of" });
  await value.click();
  await expect(offered).toHaveText([/Ohio\s+186/, /Texas\s+186/, /Utah\s+186/, /DC\s+186/]);
  expect(await violationsOf(page)).toEqual([]);
  await offered.filter({ hasText: "Utah" }).click();
  await offered.filter({ hasText: "Washington, DC" }).click();
  await app.button("Add filter").click();
  await expect(app.count).toHaveText("372 matching rows");

  // This value is too rare to be among the first that are offered.
  await column.selectOption("tags");
  await expect(operator).toHaveValue("arraycontains");
  await value.pressSequentially("t 741");
  await expect(offered).toHaveText(/night 741\s+1/);
  for (const key of ["ArrowDown", "Enter", "Enter"]) await page.keyboard.press(key);
  await expect(app.column("id")).toHaveText(["741"]);
});

test("a query is written from the list of names, saved, and exported as config that works", async ({
  app,
  page,
}) => {
  await app.open(`?url=${app.host.put("d.db", STRIKES)}#/d/-/query`);
  await page.locator(".cm-content").fill("select distinct");
  await app.button("size").click();
  await page.keyboard.type(" from ");
  await app.button("strikes").click();
  const save = async (name) => {
    await page.getByLabel("Name", { exact: true }).fill(name);
    await page.keyboard.press("Enter");
  };
  await app.button("Save query").click();
  await save("Strikes");
  await expect(app.alert).toContainText("strikes is a table");
  await save("sizes");
  await app.button("Remove the saved query sizes").click();
  await app.button("Undo").click();
  await expect(app.link("sizes")).toBeVisible();

  await app.reload();
  await app.link("sizes").click();
  await expect(app.rows).toHaveCount(3);
  const { name, bytes } = await app.download(app.button("Download as config"));
  await app.drop({ [name]: bytes });
  await expect(page).toHaveURL(/file=/);
  await app.go("/d/sizes");
  await expect(page.locator("h1")).toHaveText("sizes");
  await heading(app, "size").click();
  await expect(app.column("size")).toHaveText(["Large", "Medium", "Small"]);
  await expect(app.count).toHaveText("3 rows");
});

test("a dropped file with one table opens on its rows, and its list is still there", async ({
  app,
  page,
}) => {
  await app.open();
  await app.pick({ "d.db": STRIKES });
  await expect(app.count).toHaveText("744 rows");
  await app.link("d").click();
  await expect(page.locator(".db-table")).toHaveCount(1);
});

test("quantities are grouped but copied and edited exactly, and rowid and direction take care of themselves", async ({
  app,
  page,
}) => {
  await app.open();
  await app.pick({ "films.csv": "budget,year,שם\n80000000,1998,שלום (עולם)!\n,2004,Plain\n" });
  await expect(app.rows.first().locator("td")).toHaveText(["1", "80,000,000", "1998", "שלום (עולם)!"]);
  await expect(page.locator("thead")).not.toContainText("rowid");
  await expect(page.getByLabel("Column", { exact: true })).toHaveValue("budget");
  await expect(page.locator(".column-entry h2")).toHaveText(["budget", "year", "שם"]);
  await expect(page.locator(".column-facts").nth(1)).toHaveText("1998 to 2004");
  await expect(cell(app, "budget", 1)).toHaveCSS("text-align", "right");
  await expect(app.rows.first().locator("td").last()).toHaveCSS("direction", "rtl");
  await expect(app.rows.last().locator("td").last()).toHaveCSS("direction", "ltr");
  await cell(app, "budget", 0).click();
  await app.button("Copy").click();
  expect(await clipboardOf(page)).toBe("80000000");
  await app.button("Edit").click();
  await expect(page.locator(".cell-editor textarea")).toHaveValue("80000000");
  await page.keyboard.press("Escape");
  await app.link("1").click();
  await expect(page.locator(".record td").first()).toHaveText("80,000,000");
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 375, height: 667 }, hasTouch: true });

  test("the rows start in the top third, and filtering and copying take taps", async ({ app, page }) => {
    await app.open(`${MUSEUM}#/museum/objects?_facet=kind&kind=ceramic&_sort=height&_then=id`);
    expect((await app.rows.first().boundingBox()).y).toBeLessThan(667 / 3);
    await open(app, "#/d/strikes?_size=5");
    await app.button("Filter").tap();
    await page.getByLabel("Column", { exact: true }).selectOption("size");
    await page.getByLabel("Value", { exact: true }).tap();
    await page.getByRole("option", { name: /^Large/ }).tap();
    await app.button("Add filter").tap();
    await expect(app.count).toHaveText("248 matching rows");
    await cell(app, "state", 0).tap();
    await cell(app, "size", 1).tap();
    await app.button("Copy").tap();
    expect(await clipboardOf(page)).toBe("Ohio\tLarge\nUtah\tLarge");
    expect(await violationsOf(page)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);

    // A row is a card with every column in view, until the table is asked for.
    await cell(app, "id", 0).scrollIntoViewIfNeeded();
    await expect(cell(app, "operator", 0)).toBeInViewport({ ratio: 1 });
    await app.button("Show as a table").tap();
    await expect(cell(app, "operator", 0)).not.toBeInViewport();
  });
});
