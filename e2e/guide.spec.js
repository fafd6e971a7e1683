import { readFileSync } from "node:fs";
import { violationsOf } from "./support/axe.js";
import { test } from "./support/cli.js";
import { expect } from "./support/test.js";

const GUIDE = readFileSync("docs/guide.md", "utf8");
const GRANTS = readFileSync("public/sample/grants.csv");

/** Each name and figure below is the guide's own, so neither can change without the other. */
function said(words) {
  expect(GUIDE).toContain(words);
  return words;
}

test("the guide's steps lead from a messy file to a published chart", async ({ app, cli, page }) => {
  const press = (name) => app.button(said(`**${name}**`).slice(2, -2)).click();
  const follow = (name) => app.link(said(`**${name}**`).slice(2, -2)).click();
  const choose = (name) =>
    page
      .getByRole("dialog")
      .getByRole("button", { name: said(name), exact: true })
      .click();
  await app.open();
  await app.drop({ "grants.csv": GRANTS });
  await expect(page.getByText(said("48 rows, 5 columns"))).toBeVisible();

  await page.getByRole("button", { name: said("Read as 4 March 2021") }).click();
  await expect(app.column("Awarded").first()).toHaveText("2021-03-04");

  await press("Awarded");
  await app.link(/^2024:/).click();
  await expect(app.count).toHaveText(said("10 matching rows"));

  await follow("Summarise");
  await press("Add a group");
  await choose("Region");
  await press("Count");
  await choose("Amount");
  const heading = page.getByRole("columnheader", { name: /Amount/ });
  await heading.getByRole("link").click();
  await expect(heading).toHaveAttribute("aria-sort", "descending");
  await expect(app.rows.first().locator("td")).toHaveText([said("North"), said("£10,500")]);

  await follow("Chart");
  const bars = page.locator(".chart-canvas [data-mark=bar] > *");
  await expect(bars).toHaveCount(5);
  expect((await app.download(app.button(said("Download SVG")))).bytes.toString()).toContain("North");

  const { hash } = new URL(page.url());
  cli.write({ "grants.csv": GRANTS });
  const [, command] = /^loupe (publish .*)$/m.exec(GUIDE);
  expect((await cli.run(...command.split(" "))).code).toBe(0);
  await app.open((await cli.host("site")).url + hash);
  await expect(bars).toHaveCount(5);
  await expect(app.rows.first().locator("td")).toHaveText(["North", "£10,500"]);
});

test("the menu leads to help with searching, filtering and the keyboard", async ({ app, page }) => {
  await app.open("?url=museum.db");
  for (const [item, words] of [
    ["Help with searching", "ignores capitals and accents"],
    ["Help with filtering", "is at least"],
    ["Keyboard shortcuts", "Jump to a table"],
  ]) {
    await app.button("Menu").click();
    await app.link(item).click();
    await expect(page.locator("main")).toContainText(words);
  }
  expect(await violationsOf(page)).toEqual([]);
});
