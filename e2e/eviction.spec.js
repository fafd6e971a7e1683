import { expect, test } from "./support/test.js";

const ADDRESS = "?url=museum.db#/museum/themes";
const addTheme = (app, label) =>
  app.fetch("/museum/themes/-/insert", { method: "POST", body: JSON.stringify({ row: { label } }) });

test("the banner says when changes are not in persistent storage, until the browser grants it", async ({
  app,
  page,
}) => {
  await page.addInitScript(() => {
    if (!navigator.storage) return;
    navigator.storage.persisted = async () => sessionStorage.granted === "yes";
    navigator.storage.persist = () =>
      new Promise((answer) => (window.grant = () => answer(Boolean((sessionStorage.granted = "yes")))));
  });
  const banner = page.locator(".working-copy");
  await app.open(ADDRESS);
  await addTheme(app, "Trade");
  await expect(banner).toContainText("not persistent");
  await app.reload();
  await expect(banner).toContainText("seven days");
  await addTheme(app, "Travel");
  await page.evaluate(() => window.grant());
  await expect(banner).not.toContainText("not persistent");
});

test("where no Blob can be stored, writes work for the tab, with a warning", async ({ app, page }) => {
  await page.addInitScript(() => {
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (value, key) {
      if (value.blob) throw new DOMException("BlobURLs are not yet supported.", "DataCloneError");
      return put.call(this, value, key);
    };
  });
  const banner = page.locator(".working-copy");
  await app.open(ADDRESS);
  for (const label of ["Trade", "Travel"]) expect(await addTheme(app, label)).toMatchObject({ status: 201 });
  await expect(app.rows).toHaveCount(5);
  await expect(banner).toContainText("lost when you close or reload this tab");
  expect(
    (await app.download(banner.getByRole("button", { name: "Download" }))).bytes.includes("Travel"),
  ).toBe(true);

  // Opening another file opens them all again.
  await app.drop({ "more.csv": "a\n1\n" });
  await expect(app.column("a")).toHaveText("1");
  await app.go("/museum/themes");
  await expect(app.rows).toHaveCount(5);
  await app.button("Discard changes").click();
  await app.button("Discard them").click();
  await expect(app.rows).toHaveCount(3);
});
