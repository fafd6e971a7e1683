import { buildDatabase, ENDLESS, expect, MUSEUM, test } from "./support/test.js";

const PNG =
  "89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c4890000000d49444154789c6360f8cff01f0005000201ff5ccb5e0000000049454e44ae426082";

test("filter, facet, sort and search by clicking, with back and forward", async ({ app, page }) => {
  await app.open(`${MUSEUM}#/museum`);
  await expect(page.locator(".db-table", { hasText: "Everything in the collection" })).toContainText(
    "240 rows",
  );
  await expect(app.link("objects_fts_data")).toHaveCount(0);
  await app.link("objects").click();
  await expect(page.locator("body")).toHaveClass("table db-museum table-objects");

  await page.locator(".suggested-facets").getByRole("link", { name: "kind" }).click();
  await app.link(/^textile/).click();
  await expect(app.count).toHaveText("30 matching rows");
  await page.getByLabel("Column", { exact: true }).selectOption("height");
  await page.getByLabel("Operator").selectOption({ label: "is more than" });
  await page.getByLabel("Value").fill("8.4");
  await app.button("Add filter").click();
  await expect(page.locator(".column-entry[data-column=height]")).toContainText("8.5 to 9.25");
  await app.button("Options for height").click();
  await app.link("Sort descending").click();
  await expect(app.column("height")).toHaveText(["9.25", "9.0", "8.5"]);
  await expect(page.locator(".chip")).toHaveText([
    "height is more than 8.4",
    "kind is “textile”",
    "sorted by height, descending",
  ]);

  await app.link("Remove: height is more than 8.4").click();
  await page.getByRole("searchbox").fill("mask");
  await page.keyboard.press("Enter");
  await expect(page.locator("td mark")).toHaveText(["mask", "mask"]);
  await page.goBack();
  await expect(app.count).toHaveText("30 matching rows");
  await expect(page.getByRole("searchbox")).toHaveValue("");
  await page.goForward();
  await expect(app.count).toHaveText("2 matching rows");
});

test("rows start in the top third, and stay put while counts arrive", async ({ app, page }) => {
  await app.open(`${MUSEUM}#/museum/objects?_facet=kind&_facet=maker`);
  const before = await app.rows.first().boundingBox();
  await expect(page.locator(".suggested-facets")).toBeVisible();
  expect(await app.rows.first().boundingBox()).toMatchObject({ x: before.x, y: before.y });
  expect(before.y).toBeLessThan(300);
});

test("cells show what they hold", async ({ app, page, host }) => {
  const bytes = await buildDatabase(`create table t (id integer primary key, v);
    insert into t (v) values (null), (''), (9007199254740993), (1.0), ('https://example.com/a'), ('{"a":[9007199254740993]}'),
      (printf('%.500c', 'x') || 'END'), (x'${PNG}')`);
  await app.open(`?url=${host.put("d.db", bytes)}#/d/t`);
  const cells = app.column("v");
  await expect(cells).toHaveText([
    "NULL",
    "",
    "9,007,199,254,740,993",
    "1.0",
    "https://example.com/a",
    /^\s*{"a"/,
    /x…\s+more/,
    /Binary: 70 bytes/,
  ]);
  await expect(cells.nth(4).getByRole("link")).toHaveAttribute("href", "https://example.com/a");
  await app.button("indent").click();
  expect(await cells.nth(5).locator("pre").textContent()).toBe('{\n  "a": [\n    9007199254740993\n  ]\n}');
  await app.button("more").click();
  await expect(cells.nth(6)).toContainText("END");
  await expect(page.locator("td img")).toHaveJSProperty("naturalWidth", 1);
  const blob = await app.download(app.link(/Binary/));
  expect([blob.name, blob.bytes.toString("hex")]).toEqual(["t-8-v.blob", PNG]);
});

test("the SQL page completes names, takes parameters and remembers queries", async ({ app, page }) => {
  await app.open(`${MUSEUM}#/museum`);
  await app.link("Write SQL").click();
  await page.locator(".cm-content").click();
  const complete = async (typed, name) => {
    await page.keyboard.type(typed);
    await expect(async () => {
      await page.keyboard.press("Control+Space");
      await page.getByRole("option", { name, exact: true }).click({ timeout: 500 });
    }).toPass();
  };
  await complete("select full_n", "full_name");
  await complete(" from maker", "makers");
  await page.keyboard.type(" where country = :country");
  await page.getByLabel("country", { exact: true }).fill("France");
  await page.keyboard.press("Enter");
  await expect(app.column("full_name")).toHaveText("Atelier Brume");
  await expect(page.locator(".history")).toBeVisible();
  await app.open(`${MUSEUM}#/museum/-/query?sql=selec+1`);
  await expect(app.alert).toContainText("must be a SELECT");
  await page.getByText("Query history").click();
  await app.link(/select full_name from makers/).click();
  await expect(app.column("full_name")).toHaveText("Atelier Brume");
});

test("an endless query can be cancelled, left behind, or meets its time limit", async ({ app, page }) => {
  const endless = `/museum?sql=${encodeURIComponent(ENDLESS)}`;
  await app.open(`${MUSEUM}#${endless}&_timelimit=600000`);
  // The page's loading has a Cancel too, and the editor moves this one when it arrives.
  await page.locator(".cm-editor").waitFor();
  await page.locator("loupe-query-page").getByRole("button", { name: "Cancel" }).click();
  await expect(page.getByText("The query was cancelled.")).toBeVisible();
  await app.button("Run").click();
  await expect(app.button("Cancel")).toBeVisible();
  await page.keyboard.press("Control+k");
  await page.keyboard.type("them");
  await page.keyboard.press("Enter");
  await expect(app.count).toHaveText("3 rows");
  await app.go(`${endless}&_timelimit=100`);
  await expect(app.alert).toContainText("time limit of 0.1 s");
});

test("a count that never ends holds back neither the rows nor the next page", async ({ app, host }) => {
  const bytes = await buildDatabase(
    `create table t (a); create view forever as ${ENDLESS.replace("count(*)", "i")}`,
  );
  host.put("loupe.json", { settings: { sql_time_limit_ms: 600_000 } });
  await app.open(`?url=${host.put("d.db", bytes)}#/d/forever`);
  await app.link("Next page").click();
  await expect(app.column("i").first()).toHaveText("101");
  await expect(app.count).toContainText("Counting");
  await app.go("/d/t");
  await expect(app.count).toHaveText("0 rows");
});

test("addresses, pages and keys lead where they should", async ({ app, page }) => {
  await test.step("a .json or .csv address shows its result and downloads it", async () => {
    await app.open(`${MUSEUM}#/museum/oddities.json?id=1`);
    await expect(page.locator("pre")).toContainText('"whole": 9007199254740993');
    await app.go("/museum/themes.csv");
    await expect(page.locator("h1")).toHaveText("themes.csv");
    const { name, bytes } = await app.download(app.button("Download"));
    expect([name, bytes.toString()]).toEqual(["themes.csv", (await app.fetch("/museum/themes.csv")).text]);
    await app.go("/museum");
    expect((await app.download(app.link(/Download/))).bytes).toHaveLength(212992);
  });

  await test.step("a table pages to its end", async () => {
    await app.go("/museum/objects");
    await expect(app.count).toHaveText("240 rows");
    for (const first of ["101", "201"]) {
      await app.link("Next page").click();
      await expect(app.column("id").first()).toHaveText(first);
    }
    await expect(app.rows).toHaveCount(40);
    await expect(app.link("Next page")).toHaveCount(0);
  });

  await test.step("a bad address says what is wrong and offers a way on", async () => {
    await app.go("/museum/objects?colour=red");
    await expect(app.alert).toContainText("no column called colour");
    await app.go("/museum/objects?_sort=colour");
    await expect(app.alert).toContainText("Cannot sort by colour");
    await app.link("Remove the filters and options").click();
    await expect(app.count).toHaveText("240 rows");
  });

  await test.step("a foreign key leads to its row, which lists the rows that refer to it", async () => {
    await app.go("/museum/objects?id=1");
    await expect(app.count).toHaveText("1 matching row");
    await app.link("Kōbō Ōtsu").click();
    await expect(page.locator("h1")).toHaveText("Kōbō Ōtsu");
    await expect(app.rows).toHaveCount(5);
    await app.link("27 rows in objects").click();
    await expect(app.count).toHaveText("27 matching rows");
    await app.go("/museum/inspections");
    await app.column("slot").getByRole("link").last().click();
    await expect(app.column("content")).toHaveCount(1);
  });
});

test("Export saves every row, safe for spreadsheets, and a long one can be cancelled", async ({
  app,
  page,
}) => {
  await app.open(`${MUSEUM}#/museum?sql=${encodeURIComponent("select '=' || slot as a from shelves")}`);
  await app.button("Export").click();
  const lines = (await app.download(app.button("Download CSV"))).bytes.toString().trim().split("\r\n");
  expect([lines.length, lines[1]]).toEqual([1101, "'=0"]);

  await app.go(`/museum?sql=${encodeURIComponent(ENDLESS.replace("count(*)", "i"))}`);
  await expect(app.column("i").first()).toBeVisible();
  await app.button("Export").click();
  await app.button("Download CSV").click();
  await expect(page.getByRole("dialog")).toContainText(/\d,\d{3} rows/);
  await app.button("Cancel").click();
  await expect(app.button("Download CSV")).toBeVisible();
});
