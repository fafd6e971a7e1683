import { violationsOf } from "./support/axe.js";
import { expectAccessibleIn } from "./support/looks.js";
import { buildDatabase, expect, test } from "./support/test.js";

const BIRDS = "?url=sample/birds.db&metadata=sample/birds.json#/birds";
const MESSY = `create table t (id integer primary key, "<b>""kind" text, size, nothing_yet);
  insert into t values (1, '<img src=x>', 2, null), (2, '<img src=x>', '3', null), (3, null, 9007199254740993, null),
    (4, 'b', 'n/a', null), (5, 'b', null, null), (6, 'b', 9e999, null), (7, 'c', 1, null);`;
const counting = (end) => `with recursive n(i) as (select 1 union all select i + 1 from n ${end})`;
const notes = (page) => page.locator(".chart-notes");
const title = (page) => page.locator(".chart-title");
const tip = (page) => page.locator(".chart-tip");
const marks = (page, kind) => page.locator(`.chart-canvas [data-mark=${kind}] > *`);
const valuesOf = (locator, name) =>
  locator.evaluateAll((all, key) => all.map((one) => Number(one.getAttribute(key))), name);

async function openChart(app, path, args = {}) {
  app.host.put("d.db", await buildDatabase(MESSY));
  await app.open(`?url=d.db#/d/${path}?${new URLSearchParams({ _panel: "chart", ...args })}`);
}

test("the default covers every row, and choices live in the address", async ({ app, page }) => {
  await app.open(`${BIRDS}/sightings`);
  await app.link("Chart").click();
  await expect(title(page)).toHaveText("Average of birds by seen_at (day)");
  await expect(notes(page)).toHaveText("Covers all 600 rows.");
  await page.getByLabel("Along").selectOption("weather");
  await expect(title(page)).toHaveText("Average of birds by weather");
  await page.getByLabel("Type", { exact: true }).focus();
  await page.keyboard.press("ArrowUp");
  await expect(marks(page, "bar").first()).toBeVisible();
  await expect(page.getByLabel("Type", { exact: true })).toBeFocused();
  await page.getByLabel("Colour", { exact: true }).selectOption("seen_at:weekday");
  await expect(page).toHaveURL(
    /_chart=column&_chart_x=weather&_chart_y=birds&_chart_agg=avg&_chart_color=seen_at/,
  );
  await app.reload();
  await expect(page.locator(".chart-legend li").first()).toHaveText("Monday");
  await page.goBack();
  await expect(page.locator(".chart-legend")).toHaveCount(0);
  await app.go("/birds/species?_panel=chart");
  await expect(title(page)).toHaveText("Sum of wingspan by name");
});

test("a messy table is charted as far as it can be", async ({ app, page }) => {
  await test.step("what cannot be charted is explained", async () => {
    await openChart(app, "t", { _chart: "pie", _chart_x: "1) --", _chart_y: "size" });
    await expect(app.alert).toContainText(/one of bar, column, .*histogram.*“1\) --”, which is not a column/);
    await expect(marks(page, "bar")).toHaveCount(3);
    await app.go("/d/t?_panel=chart&id=99");
    await expect(page.locator(".panel")).toContainText("There are no rows to chart.");
    await app.go("/d/t?_panel=chart&_chart=histogram&_chart_x=nothing_yet");
    await expect(page.locator(".panel")).toContainText("No row has a number in nothing_yet.");
  });

  await test.step("messy values are added up or counted out, and markup stays text, in the file too", async () => {
    await app.go("/d/t?_panel=chart&id__not=3&_chart_y=size");
    await expect(title(page)).toHaveText('Sum of size by <b>"kind');
    await expect(notes(page)).toHaveText("Covers 3 rows. Leaves out 3 rows without a number in size.");
    const [five, one] = await valuesOf(marks(page, "bar"), "width");
    expect(five / one).toBeCloseTo(5);
    await expect(page.locator(".panel :is(img, b)")).toHaveCount(0);
    await page.getByText("Title, order and scale").click();
    await page.getByLabel("Title", { exact: true }).fill("Sizes <&> \uFFFE\u0001");
    await page.keyboard.press("Enter");
    await expect(title(page)).toContainText("Sizes <&>");
    const png = await app.download(app.button("Download PNG"));
    expect([png.name, png.bytes.toString("latin1", 1, 4), png.bytes.readUInt32BE(16)]).toEqual([
      "t-bar.png",
      "PNG",
      2400,
    ]);
    const { name, bytes } = await app.download(app.button("Download SVG"));
    expect(name).toBe("t-bar.svg");
    await page.goto(app.host.put(name, bytes));
    await expect(page.locator("text", { hasText: "<img src=x>" })).toBeVisible();
    await expect(page.locator("text", { hasText: "Sizes <&>" })).toBeVisible();
    await expect(page.locator("parsererror")).toHaveCount(0);
  });
});

test("a large query is binned whole, sampled evenly or cut with a note", async ({ app, page }) => {
  const sql = `${counting("limit 20000")} select i as a, (i % 20 - 10) / 10.0 as b from n`;
  await openChart(app, "-/query", { sql });
  await expect(notes(page)).toHaveText("Shows an even sample of 5,000 of 20,000 rows.");
  const show = (args) => app.go(`/d/-/query?${new URLSearchParams({ sql, _panel: "chart", ...args })}`);
  await show({ _chart: "histogram", _chart_x: "b" });
  await expect(marks(page, "bar")).toHaveCount(20);
  expect(new Set((await valuesOf(marks(page, "bar"), "height")).map(Math.round)).size).toBe(1);
  await show({ _chart: "bar", _chart_x: "a" });
  await expect(notes(page)).toContainText("first 200 of 20,000 values of a");
  await app.button("Show 800").click();
  await expect(marks(page, "bar")).toHaveCount(800);
});

test("an endless chart can be cancelled, and stops at the time limit", async ({ app, page }) => {
  app.host.put("loupe.json", { settings: { sql_time_limit_ms: 5000 } });
  await openChart(app, "-/query", { sql: `${counting("")} select i from n` });
  await page.locator(".panel").getByRole("button", { name: "Cancel" }).click();
  await expect(page.locator(".panel")).toContainText("The chart was cancelled.");
  await app.button("Try again").click();
  await expect(app.alert).toContainText("longer than the time limit");
});

test("a chart is accessible in light, and in dark on a phone", async ({ app, page }) => {
  await app.open(`${BIRDS}/sightings?_panel=chart&_chart_color=weather`);
  const chart = page.getByRole("img", { name: /^Average of birds/ });
  await expect(chart).toBeVisible();
  await expectAccessibleIn(page, [
    ["light", 1280],
    ["dark", 375],
  ]);
  await expect(chart).toBeVisible();
});

test("a bar leads to its rows, and an interval's count is theirs", async ({ app, page }) => {
  const script = `create table t (id integer primary key, kind text, size real, at int);
    ${counting("limit 30000")} insert into t select i, iif(i % 4, 'kind ' || (i % 3) || hex(zeroblob(30)), null), i % 30 / 10.0, 1700000000 + i * 60 from n`;
  app.host.put("d.db", await buildDatabase(script));
  await app.open("?url=d.db#/d/t?_panel=chart&_chart=bar&_chart_x=kind");
  await app.link("Only rows where kind is NULL").click();
  await expect(page.locator(".row-count")).toHaveText("7,500 matching rows");
  await app.go("/d/t?_panel=chart&_chart=histogram&_chart_x=size");
  await app.link("Only rows where size is 0.6 to under 0.8").press("Enter");
  await expect(page.locator(".row-count")).toHaveText("2,000 matching rows");
  await expect(notes(page)).toContainText("Covers all 2,000 rows.");
  await app.go("/d/t?_panel=chart&_chart=histogram&_chart_x=at&_time=at:unix");
  await app.link("Only rows where at is 2023-11-20").click();
  await expect(page.locator(".row-count")).toHaveText("1,440 matching rows");
  expect(await violationsOf(page)).toEqual([]);
});

const FLIGHTS = `create table t (flown text, kind text, delay real);
  ${counting("limit 336")} insert into t select datetime('2024-01-01', (i - 1) || ' hours'), iif(i % 4, 'short', 'long'), i / 8.0 from n`;

test("stacks reach 100%, and a heat map gives exact values to the keyboard", async ({ app, page }) => {
  app.host.put("d.db", await buildDatabase(FLIGHTS));
  await app.open("?url=d.db#/d/t?_group=flown:week&_pivot=kind&_panel=chart");
  await page.getByLabel("Type", { exact: true }).selectOption("Upright bars");
  await page.getByLabel("Stacking").selectOption("Stacked to 100%");
  await expect(marks(page, "values")).toHaveText(["25%", "25%", "75%", "75%"]);
  await app.link("Only rows where flown (week) is 2024-W02").hover();
  await expect(tip(page)).toHaveText(/2024-W02\s*long\s*42\s*25.0%\s*short\s*126\s*75.0%\s*Total\s*168/);

  await app.go("/d/t?_group=flown:weekday&_pivot=flown:hourofday&_agg=avg:delay&_panel=chart");
  await expect(marks(page, "cell")).toHaveCount(7 * 24);
  await page.locator(".chart-pane a[tabindex='0']").focus();
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("ArrowRight");
  await expect(tip(page)).toHaveText(/Tuesday · 01:00\s*Average of delay\s*13.75/);
  expect(await violationsOf(page)).toEqual([]);
  await page.keyboard.press("Enter");
  await expect(app.count).toHaveText("2 matching rows");
});

test.describe("on a touch screen", () => {
  test.use({ hasTouch: true, viewport: { width: 375, height: 800 } });

  test("the first tap gives a bar's value, and the second its rows", async ({ app, page }) => {
    app.host.put("d.db", await buildDatabase(FLIGHTS));
    await app.open("?url=d.db#/d/t?_group=kind&_panel=chart");
    await app.link("Only rows where kind is short").tap();
    await expect(tip(page)).toHaveText(/short\s*Count\s*252/);
    await expect(page).toHaveURL(/_panel=chart$/);
    await app.link("Only rows where kind is short").tap();
    await expect(app.count).toHaveText("252 matching rows");
  });
});
