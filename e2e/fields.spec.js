import { violationsOf } from "./support/axe.js";
import { buildDatabase, ENDLESS, expect, test } from "./support/test.js";

const MOVIES = [
  ["Hit", "Drama", 900, 100, 95, 8],
  ["Flop", "Drama", 10, 200, 119, 4],
  ["Even", "Drama", 150, 100, 120, 7],
  ["Dud", "Comedy", 25, 50, 88, 5],
  ["Lark", "Comedy", 75, 50, 149, 6],
  ["Lost", "Comedy", null, 70, 61, 3],
].map(([Title, Genre, gross, budget, minutes, Rating]) => ({
  Title,
  Genre,
  "Worldwide Gross": gross,
  "Production Budget": budget,
  "Running Time": minutes,
  Rating,
}));

const texts = (app) =>
  app.rows.evaluateAll((all) =>
    all.filter((row) => !row.matches(".total")).map((row) => [...row.cells].map((cell) => cell.textContent)),
  );
const cells = (app, name) =>
  app.page.evaluate((wanted) => {
    const index = [...document.querySelectorAll("th[data-column]")].find(
      (th) => th.dataset.column === wanted,
    )?.cellIndex;
    return [...document.querySelectorAll(".rows-and-columns tbody tr")].map(
      (row) => row.cells[index]?.textContent,
    );
  }, name);
const menuOf = (page, name) => page.locator(`th[data-column="${name}"] button`);
const entry = (page, name) => page.locator(`.column-entry[data-column="${name}"]`);

async function drop(app, name, content) {
  await app.open();
  await app.pick({ [name]: typeof content === "string" ? content : JSON.stringify(content) });
  await expect(app.rows.first()).toBeVisible();
}

async function addFormula(app, name, formula) {
  await app.button("Add a column").click();
  await app.page.getByLabel("Formula", { exact: true }).fill(formula);
  await app.page.getByLabel("Name", { exact: true }).fill(name);
  await app.button("Add the column").click();
  await expect(app.button(`Options for ${name}`)).toBeVisible();
}

async function pick(app, opener, column, aggregate) {
  await app.button(opener).click();
  const picker = app.page.locator(".column-picker");
  if (aggregate) await picker.getByRole("button", { name: aggregate, exact: true }).click();
  await picker.getByRole("button", { name: column, exact: true }).click();
}

test("formulas answer questions about films", async ({ app, page }) => {
  await drop(app, "movies.json", MOVIES);

  await test.step("the films that lost the most: a formula is completed, previewed, sorted, pictured, exported and renamed", async () => {
    await app.button("Add a column").click();
    const formula = page.getByLabel("Formula", { exact: true });
    const option = page.locator(".formula-input").getByRole("option", { name: "Worldwide Gross" });
    await formula.pressSequentially("[Worl");
    await expect(option).toBeVisible();
    // The list takes a press that comes straight after a key.
    await page.keyboard.press("d");
    await option.dispatchEvent("mousedown");
    await formula.pressSequentially(" - [Budgets]");
    await expect(app.alert).toContainText("at character 21: movies has no column called Budgets");
    await formula.fill("[Worldwide Gross] - [Production Budget]");
    await page.getByLabel("Name", { exact: true }).fill("profit");
    await expect(page.getByRole("table", { name: "The first results" }).getByRole("row").nth(2)).toHaveText(
      /10\s*200\s*-190/,
    );
    expect(await violationsOf(page)).toEqual([]);
    await app.button("Add the column").click();

    await page.locator("th").getByRole("link", { name: "profit" }).click();
    await expect.poll(() => cells(app, "Title")).toEqual(["Lost", "Flop", "Dud", "Lark", "Even", "Hit"]);
    await entry(page, "profit").getByRole("button", { name: "profit" }).click();
    await expect(entry(page, "profit").locator("loupe-histogram")).toBeVisible();
    await app.button("Export").click();
    const { bytes } = await app.download(
      page.getByRole("dialog", { name: /Export/ }).getByRole("button", { name: /Download CSV/ }),
    );
    expect(bytes.toString()).toMatch(/,profit\r\n.*Lost.*,\r\n.*Flop.*,-190\r\n/);
    await page.keyboard.press("Escape");

    await app.button("Options for profit").click();
    await app.button("Edit the formula…").click();
    await page.getByLabel("Name", { exact: true }).fill("gain");
    await app.button("Save").click();
    await expect(page).toHaveURL(/_sort=gain&_facet_range=gain/);
    await app.button("Options for gain").click();
    await app.link("Remove this column").click();
    await expect(page).toHaveURL(/#\/data\/movies$/);
  });

  await test.step("the median return of each genre, and the average rating in half-hour bands", async () => {
    await expect(app.button("Options for gain")).toHaveCount(0);
    await addFormula(app, "return", "[Worldwide Gross] / [Production Budget]");
    await app.link("Summarise").click();
    await pick(app, "Add a group", "Genre");
    await pick(app, "Add a figure", "return", "Median");
    await expect
      .poll(() => texts(app))
      .toEqual([
        ["Comedy", "3", "1.00"],
        ["Drama", "3", "1.50"],
      ]);

    await app.button("Remove: Median of return").click();
    await app.button("Remove: Genre").click();
    await pick(app, "Add a group", "Running Time");
    await page.getByLabel("Bands of Running Time").selectOption({ label: "in bands of" });
    await page.getByLabel("Width of a band").fill("30");
    await page.keyboard.press("Enter");
    await pick(app, "Add a figure", "Rating", "Average");
    await expect
      .poll(() => texts(app))
      .toEqual([
        ["60 to under 90", "2", "4.00"],
        ["90 to under 120", "2", "6.00"],
        ["120 to under 150", "2", "6.50"],
      ]);
  });
});

test("the weekday and the hour with the worst delays, and a day's end in the filter form", async ({
  app,
  page,
}) => {
  const flights = [
    ["01/01 06:10", 2],
    ["01/05 18:30", 40],
    ["01/12 18:05", 20],
    ["01/07 06:55", 8],
  ];
  await drop(
    app,
    "flights.json",
    flights.map(([date, delay]) => ({ date: `2001/${date}`, delay })),
  );
  await app.link("Summarise").click();
  await pick(app, "Add a group", "date");
  await pick(app, "Add a figure", "delay", "Average");
  await page.getByLabel("Period of date").selectOption({ label: "by weekday" });
  await expect
    .poll(() => texts(app))
    .toEqual([
      ["Monday", "1", "2.00"],
      ["Friday", "2", "30.00"],
      ["Sunday", "1", "8.00"],
    ]);
  await page.getByLabel("Period of date").selectOption({ label: "by hour of the day" });
  await expect
    .poll(() => texts(app))
    .toEqual([
      ["06:00", "2", "5.00"],
      ["18:00", "2", "30.00"],
    ]);

  await app.go("/data/flights?date__lte=2001-01-05");
  await app.link("Include the whole day").click();
  await expect(app.count).toHaveText("2 matching rows");
  await app.go("/data/flights");
  await expect(app.count).toHaveText("4 rows");
  await page.getByLabel("Column", { exact: true }).selectOption("date");
  await page.getByLabel("Operator").selectOption({ label: "is on or before" });
  await page.getByLabel("Value", { exact: true }).fill("2001-01-07");
  await app.button("Add filter").click();
  await expect(app.count).toHaveText("3 matching rows");
});

test("a GeoJSON file's magnitudes of 4 and over, on a map", async ({ app, page }) => {
  const features = [1.5, 4, 2.25, 5.5, 3.9].map((mag, i) => ({
    type: "Feature",
    properties: { mag, place: `Place ${i}` },
    geometry: { type: "Point", coordinates: [10 * i, 5 * i] },
  }));
  await drop(app, "earthquakes.json", { type: "FeatureCollection", features });
  await expect(menuOf(page, "properties.mag")).toBeVisible();
  const magnitudes = entry(page, "properties.mag");
  await magnitudes.getByRole("button", { name: "mag" }).click();
  await magnitudes.getByLabel("At least").fill("4");
  await magnitudes.getByRole("button", { name: "Set" }).click();
  await expect.poll(() => cells(app, "properties.place")).toEqual(["Place 1", "Place 3"]);
  await app.link("Map").click();
  await expect(page.getByText("Showing 2 rows.")).toBeVisible();
});

test("tracks with their artist's name, faceted and sorted by it", async ({ app, page }) => {
  app.host.put(
    "music.db",
    await buildDatabase(`create table Artist (ArtistId integer primary key, Name text);
      create table Album (AlbumId integer primary key, Title text, ArtistId references Artist);
      create table Track (TrackId integer primary key, Name text, AlbumId references Album, Notes text);
      insert into Artist values (1, 'Zed'), (2, 'Abe');
      insert into Album values (1, 'One', 1), (2, 'Two', 2), (3, 'Three', 1);
      insert into Track values (1, 'a', 1, '{"key": "C"}'), (2, 'b', 2, '{"key": "D"}'), (3, 'c', 3, '{"key": "C"}')`),
  );
  await app.open("?url=music.db#/music/Track");
  await expect(entry(page, "Notes.key")).toContainText("2 values");
  await app.button("Options for AlbumId").click();
  await page.locator(".field-menu summary").click();
  await app.button("Album › Artist › Name").first().click();
  for (const action of ["Sort ascending", "Facet by this"]) {
    await menuOf(page, "AlbumId.ArtistId.Name").click();
    await app.link(action).click();
    await expect.poll(() => cells(app, "AlbumId.ArtistId.Name")).toEqual(["Abe", "Zed", "Zed"]);
  }
  await entry(page, "AlbumId.ArtistId.Name").getByText("Zed", { exact: true }).click();
  await expect.poll(() => cells(app, "Name")).toEqual(["a", "c"]);

  await app.go(`/music/Track?_timelimit=600000&_add=x%3D(${encodeURIComponent(ENDLESS)})`);
  await app.button("Cancel").click();
  await app.go("/music/Album");
  await expect.poll(() => cells(app, "Title")).toEqual(["One", "Two", "Three"]);
});
