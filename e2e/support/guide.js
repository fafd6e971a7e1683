// The steps of docs/guide.md, which its test checks and the screenshot script pictures.
import { readFileSync } from "node:fs";
import { expect } from "./test.js";

const GUIDE = readFileSync("docs/guide.md", "utf8");
const FILES = ["grants.csv", "regions.csv"];

/** Each name and figure is the guide's own, so neither can change without the other. */
export function said(words, mark = "") {
  expect(GUIDE).toContain(mark + words + mark);
  return words;
}

export const named = (control) => said(control, "**");

/** Clicks a control by the words that it shows, which may be fewer than a screen reader is given. */
export function press(within, words) {
  const text = new RegExp(`^\\s*${named(words)}\\s*$`);
  return within.locator("a:visible, button:visible", { hasText: text }).first().click();
}

/** Goes as far as the finished report. `onPicture` is called wherever the guide has a picture. */
export async function followGuide(app, onPicture = () => {}) {
  const { page } = app;
  const dialog = page.getByRole("dialog");
  const type = (label, text) => page.getByLabel(named(label), { exact: true }).fill(said(text, "`"));
  const choose = (name) => dialog.getByRole("button", { name: named(name), exact: true }).click();
  const picture = (name) => onPicture(said(`images/guide-${name}.webp`));
  const bars = page.locator(".chart-canvas [data-mark=bar] > *");

  await app.open();
  await app.drop(Object.fromEntries(FILES.map((name) => [name, readFileSync(`public/sample/${name}`)])));
  await expect(page.getByText(said("48 rows, 5 columns"))).toBeVisible();
  await expect(app.button(/^Link them/)).toBeVisible();
  await picture("files");
  await press(page, "Read as 4 March 2021");
  await expect(app.button("Read as 3 April 2021")).toHaveCount(0);

  await press(page, "Link them");
  await expect(page.getByRole("img", { name: /grants.Region is linked to regions.Region/ })).toBeVisible();

  await press(page, "grants");
  await expect(app.column("Awarded").first()).toHaveText("2021-03-04");
  await press(page, "Add a column");
  await type("Formula", "[Amount] / [Region.Residents]");
  await type("Name", "Pounds per resident");
  await expect(dialog).toContainText("0.093");
  await picture("formula");
  await press(page, "Add the column");
  await expect(page.getByRole("columnheader", { name: /Pounds per resident/ })).toBeVisible();

  await press(page, "Summarise");
  await expect(app.button("Add a group")).toHaveText(named("Add"));
  await app.button("Add a group").click();
  await choose("Region");
  await expect(app.rows.first().locator("td")).toHaveText(["Coast", "6"]);
  await app.button(named("Count")).click();
  await choose("Amount");
  await expect(page.getByRole("columnheader", { name: /Sum of Amount/ })).toBeVisible();
  await app.button("Add a figure").click();
  await choose("Pounds per resident");
  await expect(app.rows.nth(0).locator("td")).toHaveText(["Coast", "£29,650", said("1.386")]);
  await expect(app.rows.nth(2).locator("td")).toHaveText(["North", said("£55,600"), "0.337"]);

  await press(page, "Chart");
  await expect(bars).toHaveCount(10);
  await expect(app.button(named("Download PNG"))).toBeVisible();
  await picture("chart");

  await press(page, "Add to a report");
  await type("Title of this view", "Money by region");
  await type("Title of the new report", "Who gets the grants");
  await press(dialog, "Add");
  await press(page, "Edit the report");
  await type(
    "Introduction",
    "North gets the most money, but Coast gets four times as much for each resident.",
  );
  await page.locator("select", { hasText: named("Let readers filter by…") }).selectOption(named("Theme"));
  await press(page, "Done");
  await expect(app.button(/^Theme/)).toBeVisible();
  await expect(bars).toHaveCount(10);
  await picture("report");
}
