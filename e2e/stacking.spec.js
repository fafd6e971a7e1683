import { mkdirSync, writeFileSync } from "node:fs";
import { violationsOf } from "./support/axe.js";
import { expect, test } from "./support/test.js";

const JAN = "date,amt\n01/05/2024,1\n01/25/2024,2\n";
const FEB = "Amt,Date\n3,02/03/2024\n";

test("a dropped folder is stacked, pasted cells join the stack, and it is separated again", async ({
  app,
  page,
}, info) => {
  const folder = info.outputPath("sales");
  mkdirSync(`${folder}/later`, { recursive: true });
  for (const [name, text] of Object.entries({ "jan.csv": JAN, "later/feb.csv": FEB, "logo.png": "x" }))
    writeFileSync(`${folder}/${name}`, text);
  await app.open();
  await expect(page.getByRole("heading", { name: "Drop a file anywhere on this page" })).toBeVisible();
  const devtools = await page.context().newCDPSession(page);
  const data = { items: [], files: [folder], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"])
    await devtools.send("Input.dispatchDragEvent", { type, x: 300, y: 300, data });
  await expect(page.getByText("sales/logo.png")).toBeVisible();
  await page.getByLabel("Make them one table called").fill("sales");
  expect(await violationsOf(page)).toEqual([]);
  await app.button("Stack them").click();
  await expect(app.column("source_file")).toHaveText(["jan.csv", "jan.csv", "feb.csv"]);

  await page.evaluate(() => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "date\tamt\r\n03/04/2024\t4\r\n");
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  });
  await expect(page).toHaveURL(/#\/data\/pasted$/);
  await app.button("Stack them").click();
  await expect(app.column("date")).toHaveText(["2024-01-05", "2024-01-25", "2024-02-03", "2024-03-04"]);
  await app.button("Separate them").click();
  await expect(page.locator(".db-table a")).toHaveText(["feb", "jan", "pasted"]);
});

test("a large file's first rows show, with no count, until it has been imported", async ({ app, page }) => {
  await app.open();
  await page.evaluate(() => {
    new MutationObserver(() => {
      window.preview ??= document.querySelector(".import-preview")?.innerText;
    }).observe(document, { subtree: true, childList: true });
  });
  // The table must show even while its import is still being stored.
  await app.stallStorage("file:");
  const rows = Array.from({ length: 200_000 }, (_, i) => `row-${i},${i % 7}`);
  await app.pick({ "large.csv": `name,n\n${rows.join("\n")}` });
  await expect(app.count).toContainText("200,000");
  await expect(page.locator(".import-preview")).toHaveCount(0);
  const preview = await page.evaluate(() => window.preview);
  expect(preview).toMatch(/large\.csv\s+Preview[^]*name\s+n\s+row-0\s+0/);
  expect(preview).not.toMatch(/\d rows/);
});
