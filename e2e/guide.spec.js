import { pathToFileURL } from "node:url";
import { unzipSync } from "fflate";
import { violationsOf } from "./support/axe.js";
import { test } from "./support/cli.js";
import { followGuide, named, press, said } from "./support/guide.js";
import { App, expect } from "./support/test.js";

test("the guide leads from two messy files to a published report that someone else filters", async ({
  app,
  browser,
  cli,
  page,
}) => {
  test.slow();
  await followGuide(app);
  await press(page, "Share");
  await press(page, "Publish…");
  const { bytes } = await app.download(app.button(named("Download site")));
  await expect(page.getByRole("heading", { name: named("Put it on the web") })).toBeVisible();
  cli.write(
    Object.fromEntries(Object.entries(unzipSync(bytes)).map(([path, file]) => [`site/${path}`, file])),
  );

  const host = await cli.host("site");
  const fresh = await browser.newPage({ viewport: { width: 1280, height: 1200 } });
  const reader = new App(fresh, host);
  const chart = fresh.locator("loupe-report-view");
  await reader.open("#/");
  await reader.link("Who gets the grants").click();
  await expect(chart).toContainText("£55,600");
  await press(fresh, "Share");
  const address = await fresh.getByRole("textbox", { name: "Link" }).inputValue();
  expect(address).toBe(`${host.url}-/reports/who-gets-the-grants/`);

  await reader.open(address);
  await expect(fresh.locator("still-app")).toHaveCount(0);
  await expect(fresh.locator("main")).toContainText("four times as much");
  await press(fresh, "Theme");
  await reader.link(new RegExp(`^${named("Food")}`)).click();
  await fresh.keyboard.press("Escape");
  await expect(chart).toContainText(said("£11,050"));
  await reader
    .link(/Only rows where.*North/)
    .first()
    .click();
  await expect(fresh).toHaveURL(/Region.*North/);
  await press(fresh, "Explore");
  await expect(reader.rows.filter({ hasText: "North" }).locator("td")).toHaveText([
    "North",
    "£11,050",
    /^0\.067/,
  ]);
  expect((await fresh.request.get(`${host.url}embed.js`)).status()).toBe(200);

  await fresh.goto(pathToFileURL(cli.path("site/index.html")).href);
  await expect(reader.alert).toContainText("cannot run from a folder on your own disk");
  await fresh.close();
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
