import { expect, test } from "./support/test.js";

const SAMPLE = "?url=sample/birds.db&metadata=sample/birds.json";

/** As a browser that blocks third-party storage does. */
function blockStorageInFrames() {
  if (parent === window) return;
  const get = () => {
    throw new DOMException("Access is denied for this document.", "SecurityError");
  };
  for (const name of ["localStorage", "sessionStorage", "caches"])
    Object.defineProperty(window, name, { get });
  Object.defineProperty(Navigator.prototype, "serviceWorker", { get });
  IDBFactory.prototype.open = get;
}

test("Share's HTML embeds a table and a report in another site, with storage blocked", async ({
  app,
  page,
  other,
  context,
}) => {
  const embedOf = async (path) => {
    await app.open(`${SAMPLE}#${path}`);
    await app.button("Share").click();
    await expect(page.getByRole("textbox", { name: "Link" })).toHaveValue(`${app.host.url}${SAMPLE}#${path}`);
    return page.getByLabel("HTML for your own page").inputValue();
  };
  const embeds = [await embedOf("/birds/sites?habitat=forest"), await embedOf("/-/reports/may")];
  await page.addInitScript(blockStorageInFrames);
  await page.goto(other.put("story.html", `<!doctype html><title>Story</title>${embeds.join("")}`));
  const [table, report] = [0, 1].map((n) => page.locator("iframe").nth(n).contentFrame());

  await expect(table.locator("tbody tr")).toHaveCount(2);
  await expect(table.locator("figure")).toContainText(
    /sites\s+Where habitat is “forest”.*Licence:\s+Apache-2.0/s,
  );
  await table.locator("td.col-country").first().dblclick();
  await expect(table.getByRole("button", { name: "Copy", exact: true })).toBeVisible();
  await expect(table.getByRole("button", { name: "Edit" })).toHaveCount(0);
  await expect(table.locator("input, textarea, loupe-top-bar, [role=alert]")).toHaveCount(0);
  const spare = async () =>
    (await page.locator("iframe").first().boundingBox()).height -
    (await table.locator("loupe-embed").boundingBox()).height;
  await expect.poll(async () => Math.floor(await spare())).toBe(0);

  await report.getByRole("button", { name: "weather" }).click();
  await report.getByRole("link", { name: /^rain/ }).click();
  await page.keyboard.press("Escape");
  await expect(report.locator("dd").first()).toHaveText("58");
  await expect(report.getByRole("link", { name: "Edit" })).toHaveCount(0);
  const [whole] = await Promise.all([
    context.waitForEvent("page"),
    report.getByRole("link", { name: "Explore Sightings" }).click(),
  ]);
  await expect(whole.locator(".row-count")).toHaveText("58 matching rows");
  await expect(whole.locator("loupe-top-bar")).toBeVisible();
});

test("an embed has no form that signs in or writes", async ({ app, page, host }) => {
  host.put("loupe.json", {
    databases: { birds: { queries: { wipe: { sql: "delete from sites", write: true } } } },
  });
  await app.open(`${SAMPLE}#/birds/wipe?_embed=1`);
  await expect(app.alert).toContainText("wipe changes the data");
  await app.go("/birds/sites/1?_embed=1");
  await expect(page.locator("figcaption")).toHaveText("Minsmere");
  await expect(page.locator("form, input, button")).toHaveCount(0);
  await app.go("/-/login?_embed=1");
  await expect(app.alert).toContainText("cannot be shown");
  await expect(page.locator("form, input, button")).toHaveCount(0);
});

test("Share says that a dropped file's link works only here", async ({ app, page }) => {
  await app.open();
  await app.drop({ "trips.csv": "city,fare\nOslo,10\n" });
  await app.button("Share").click();
  await expect(page.getByRole("dialog")).toContainText("This link works only here");
  await expect(page.getByLabel("HTML for your own page")).toHaveCount(0);
  await expect(app.link("Publish…")).toHaveAttribute("href", "#/-/publish");
});
