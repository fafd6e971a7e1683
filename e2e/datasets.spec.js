import { gunzipSync } from "node:zlib";
import { violationsOf } from "./support/axe.js";
import { App, expect, readFixture, test } from "./support/test.js";

const STAMPS = "placed,amount\n2024-03-01 08:00:00,1\n2024-03-15 12:00:00,10\n";
const amounts = async (app) => (await app.json("/data/stamps.json")).rows.map(({ amount }) => amount);

async function typeInCell(app, cell, text) {
  await cell.dblclick();
  await app.page.getByRole("dialog").getByRole("textbox").fill(text);
  await app.page.keyboard.press("Enter");
}

test("cells are edited in place, a row is added, and the last changes are undone", async ({ app, page }) => {
  await test.step("a double click edits a cell even while the grid's tools are on their way", async () => {
    let release;
    const held = new Promise((resolve) => (release = resolve));
    await page.route(/\/tools-[^/]*\.css$/, (route) => held.then(() => route.continue()));
    await app.open();
    await app.drop({ "stamps.csv": STAMPS });
    await expect(page.getByText("2 rows, 2 columns")).toBeVisible();
    const script = page.waitForResponse(/\/tools-[^/]*\.js$/);
    await app.column("amount").first().dblclick();
    await (await script).finished();
    release();
    await expect(page.getByRole("dialog").getByRole("textbox")).toHaveValue("1");
  });

  await page.getByRole("dialog").getByRole("textbox").fill("5");
  await page.keyboard.press("Enter");
  await expect(app.column("amount")).toHaveText(["5", "10"]);
  await expect(page.locator("td.focused")).toHaveText("5");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("F2");
  await page.getByRole("textbox", { name: "amount" }).fill("ten");
  await page.keyboard.press("Enter");
  await expect(app.alert).toContainText("“ten” is not a number, and amount holds numbers.");
  expect(await violationsOf(page)).toEqual([]);
  expect(await amounts(app)).toEqual([5, 10]);
  await app.button("Keep it as text").click();
  await expect(app.column("amount")).toHaveText(["5", "ten"]);
  await typeInCell(app, app.column("amount").first(), "");
  await expect.poll(() => amounts(app)).toEqual([null, "ten"]);

  await app.button("Add a row").click();
  await page.getByRole("dialog").getByLabel("amount").fill("7");
  await app.button("Add it").click();
  await expect(app.count).toHaveText("3 rows");
  expect((await app.json("/data/stamps/3.json")).rows).toEqual([{ rowid: 3, placed: null, amount: 7 }]);

  await app.reload();
  for (const left of ["3 edits", "2 edits", "1 edit"]) {
    await app.button("Undo").click();
    await expect(page.locator(".working-copy")).toContainText(left);
  }
  await expect(app.column("amount")).toHaveText(["5", "10"]);
  await app.button("Undo").click();
  await expect(app.column("amount")).toHaveText(["1", "10"]);
  await expect(page.locator(".working-copy")).toHaveCount(0);
});

test("edits are kept until the visitor gives them up", async ({ app, page, context, host }) => {
  await app.open();
  await app.drop({ "stamps.csv": STAMPS });
  await typeInCell(app, app.column("amount").first(), "5");
  await expect(app.column("amount")).toHaveText(["5", "10"]);

  await test.step("they stay through an added file, Back, a second tab and the start page", async () => {
    const first = page.url();
    const second = new App(await context.newPage(), host);
    await second.open(first);
    await app.drop({ "towns.csv": "town,size\nAyr,5\n" });
    await typeInCell(app, app.column("size"), "6");
    await expect(app.column("size")).toHaveText("6");
    expect(await amounts(app)).toEqual([5, 10]);

    await expect(second.page.locator(".working-copy")).toContainText("2 edits");
    await typeInCell(second, second.column("amount").last(), "11");
    await expect.poll(() => amounts(app)).toEqual([5, 11]);
    await page.goBack();
    await expect(app.column("amount")).toHaveText(["5", "11"]);
    await expect(page.locator(".working-copy")).toContainText("It also holds towns.csv.");

    await app.open();
    await expect(page.locator(".stored-file")).toHaveText([
      /stamps.csv, towns.csv.*3 edits · last you changed 1 row in stamps/s,
    ]);
    await app.link("stamps.csv, towns.csv").click();
    await expect(app.column("amount")).toHaveText(["5", "11"]);
    await second.page.close();
  });

  await test.step("an import choice asks before it replaces them", async () => {
    const [address, chosen] = [page.url(), page.url().replace("#", "&import.stamps.header=none#")];
    await app.open(chosen);
    await expect(app.alert).toContainText("Reading stamps.csv that way would replace your edits");
    await app.button("Keep my edits").click();
    await expect(page).toHaveURL(address);
    await expect(app.column("amount")).toHaveText(["5", "11"]);
    await app.open(chosen);
    await app.button("Replace my edits").click();
    await expect(app.count).toHaveText("3 rows");
    await app.button("Undo").click();
    await expect(app.column("amount")).toHaveText(["5", "11"]);
  });
});

test("a copy that an earlier release stored is listed, and takes a file and a write", async ({
  app,
  page,
}) => {
  const { records } = JSON.parse(gunzipSync(readFixture("stored-copies-1.json.gz")))["1f20732"];
  await app.open();
  await app.putRecords(records);
  await app.open();
  await expect(page.locator(".stored-file a")).toHaveText([
    "birds.csv, trees.csv",
    "people.csv, towns.csv",
    "notes.db",
  ]);
  await app.link("people.csv, towns.csv").click();
  await expect(page.locator(".working-copy")).toBeVisible();
  await app.drop({ "stamps.csv": STAMPS });
  await typeInCell(app, app.column("amount").first(), "5");
  await expect(app.column("amount")).toHaveText(["5", "10"]);
  await app.reload();
  expect([await amounts(app), (await app.json("/data/people/1.json")).rows[0].age]).toEqual([[5, 10], 31]);
});
