import { violationsOf } from "./support/axe.js";
import { expect, test } from "./support/test.js";

const SAMPLE = "?url=sample/birds.db&metadata=sample/birds.json";
const TRIPS = "city,fare\nOslo,10\nOslo,20\nRome,5\n";

const view = (page, title) =>
  page.locator("loupe-report-view", { has: page.locator("figcaption", { hasText: title }) });
const figure = (page, title) => view(page, title).locator("dd");
const rowsOfTitles = (page) =>
  page
    .locator(".report-row")
    .evaluateAll((rows) =>
      rows.map((row) => [...row.querySelectorAll(".view-tools input")].map(({ value }) => value)),
    );

test("the sample's report is filtered by a bar and by a control, and says which view was not", async ({
  app,
  page,
}) => {
  await app.open(`${SAMPLE}#/`);
  await app.link("One May, twelve places to watch birds").click();
  await expect(figure(page, "Birds counted")).toHaveText("2,286");
  await expect(page.locator(".map-canvas")).toHaveCount(0);

  await view(page, "What the weather was").scrollIntoViewIfNeeded();
  await app.link(/Only rows where.*rain/).click();
  await expect(view(page, "What the weather was").locator("a[aria-current]")).toHaveAccessibleName(/rain/);
  await expect(app.link(/Only rows where.*mist/)).toBeVisible();
  await view(page, "The twelve sites").scrollIntoViewIfNeeded();
  await expect(view(page, "The twelve sites")).toContainText(
    "Not filtered by weather: sites has no such field.",
  );
  await expect(page.locator(".map-canvas")).toBeVisible();
  await view(page, "Sightings").scrollIntoViewIfNeeded();
  await expect(figure(page, "Sightings")).toHaveText("58");

  await app.button(/country/).click();
  await app.link(/^Spain/).click();
  const { count } = await app.json("/birds/sightings.json?weather=rain&site_id.country=Spain&_extra=count");
  await expect(figure(page, "Sightings")).toHaveText(String(count));
  await page.keyboard.press("Escape");
  await page.emulateMedia({ media: "print" });
  await expect(page.locator(".report [aria-busy=true]")).toHaveCount(0);
  await expect(page.getByText("weather is “rain”")).toBeVisible();
  await expect(app.link("Explore Sightings")).toBeHidden();
  await page.emulateMedia({ media: "screen" });
  expect(await violationsOf(page)).toEqual([]);

  await app.link("Explore Sightings").click();
  await expect(app.count).toHaveText(`${count} matching rows`);
});

test("a report is made and arranged with no address typed, is kept, and comes back from config", async ({
  app,
  page,
}) => {
  const add = async (title) => {
    await app.button("Add to a report").click();
    await page.getByLabel("Title of this view").fill(title);
  };
  await app.open();
  await app.drop({ "trips.csv": TRIPS });
  await add("Rows");
  await page.getByLabel("Title of the new report").fill("Fares");
  await app.button("Add").click();
  await app.button("Keep exploring").click();
  await app.go("/data/-/query?sql=select+sum(fare)+from+trips");
  await expect(app.rows).toHaveCount(1);
  await add("Total");
  await app.button("Add").click();
  await app.link("Edit the report").click();
  await expect(figure(page, "Total")).toHaveText("35");

  await view(page, "Total").getByRole("button", { name: "Move earlier" }).click();
  await view(page, "Rows").getByRole("button", { name: "Put beside the view before" }).click();
  await page.getByLabel("Title of view 2").fill("Every [trip]");
  await view(page, "Total").getByRole("button", { name: "Remove" }).click();
  await expect.poll(() => rowsOfTitles(page)).toEqual([["Every [trip]"]]);
  await app.button("Undo").click();
  await page.getByLabel("Let readers filter by").selectOption("city");
  await page.getByRole("textbox", { name: "Text" }).press("Control+Home");
  await page.keyboard.insertText("Oslo is **dear**.\n\n");
  await expect(page.locator(".report-text strong")).toHaveText("dear");
  expect(await violationsOf(page)).toEqual([]);
  const { bytes } = await app.download(app.button("Download as config"));

  await app.open();
  await app.link("Fares").click();
  await app.link("Edit").click();
  await expect.poll(() => rowsOfTitles(page)).toEqual([["Total", "Every [trip]"]]);
  await app.button("Delete").click();
  await expect(page.getByText("Deleted Fares.")).toBeVisible();
  await expect(app.link("Fares")).toHaveCount(0);

  await app.drop({ "fares.json": bytes });
  await expect(page).toHaveURL(/file=.*file=/);
  await app.go("/-/reports/fares?city=Rome");
  await expect(view(page, "Every [trip]").locator("tbody tr")).toHaveCount(1);
  await expect(view(page, "Total")).toContainText("Not filtered by city: a query chooses its own rows.");
});

test("a link's report runs no script, loads no remote image, and has only its addresses' permissions", async ({
  app,
  page,
  host,
  other,
}) => {
  const body = `<img src=x onerror="window.ran = 1"><script>window.ran = 1</script>

[Run](javascript:window.ran=1) ![Pixel](${other.url}pixel.png)

![Secret](/birds/species) ![SQL](/birds/-/query?sql=select+1) ![Typo](/birds/sights) ![Fine](/birds/sites?_agg=count)`;
  host.put("loupe.json", {
    allow_sql: false,
    databases: { birds: { tables: { species: { allow: false } } } },
  });
  host.put("linked.json", { home_report: "r", reports: { r: { title: "<b>Linked</b>", body } } });
  await app.open("?url=sample/birds.db&metadata=linked.json");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("<b>Linked</b>");
  await expect(figure(page, "Fine")).toHaveText("12");
  for (const title of ["Secret", "SQL", "Typo"])
    await expect(view(page, title).getByRole("alert")).toContainText("This view cannot be shown.");
  await expect(app.button(/Load image from/)).toBeVisible();
  await expect(app.link("Run")).toHaveCount(0);
  expect([await page.evaluate(() => window.ran), other.log]).toEqual([undefined, []]);
});
