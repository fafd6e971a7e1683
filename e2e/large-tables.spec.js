import { buildDatabase, ENDLESS, expect, test } from "./support/test.js";

// A file of over 2 MB, whose tables are answered by the worker that holds the column store.
const scriptWith = (
  longestEssay,
) => `create table t (id integer primary key, kind text, size real, essay text);
  with recursive n(i) as (select 1 union all select i + 1 from n limit 60000)
  insert into t select i, 'kind ' || (i % 3), i * 7919 % 60000 / 4.0, iif(i = 5, 'z' || hex(zeroblob(${longestEssay / 2})), 'essay number ' || (i % 977)) from n;
  create view endless as ${ENDLESS}`;

/** Opens the table, and returns the store's worker, which from then on counts its reads of the file. */
async function openTable(app, longestEssay = 80_000) {
  const { host, page, count } = app;
  host.put("d.db", await buildDatabase(scriptWith(longestEssay)));
  await app.open("?url=d.db#/d/t?_facet=kind");
  await expect(count).toHaveText("60,000 rows");
  await expect(page.locator(".facet-kind")).toContainText("20,000");
  const [worker] = page.workers();
  await worker.evaluate(() => {
    const { slice } = Blob.prototype;
    self.reads = 0;
    Blob.prototype.slice = function (...range) {
      self.reads++;
      return slice.apply(this, range);
    };
  });
  return worker;
}

test("the file is read once, for the page and for loupe.fetch together", async ({ app, page }) => {
  const worker = await openTable(app, 80);
  await app.go("/d/t?kind=kind+1&_sort_desc=size");
  await expect(app.count).toHaveText("20,000 matching rows");
  const { rows, count } = await app.json(
    "/d/t.json?kind=kind+1&size__lt=100&_sort_desc=size&_size=2&_col=size&_extra=count",
  );
  expect([rows.map(({ size }) => size), count]).toEqual([[99.5, 98.75], 133]);
  expect(page.workers()).toEqual([worker]);
  expect(await worker.evaluate(() => self.reads)).toBe(0);
});

test("a large table outlasts work that is too much for it", async ({ app, page }) => {
  const worker = await openTable(app);
  await test.step("an endless query or view, and a column too long to hold, do not cost the store", async () => {
    for (const path of [`/d/-/query?sql=${encodeURIComponent(ENDLESS)}`, "/d/endless"]) {
      await app.go(path);
      await app.button("Cancel").click();
    }
    await app.go("/d/t?_sort_desc=essay&_facet=essay&_size=2");
    await expect(app.column("id").first()).toHaveText("5");
    await expect(page.locator(".facet-essay")).toContainText("62");
    expect(await worker.evaluate(() => self.reads)).toBe(0);
  });

  await test.step("a filter that never ends is stopped, and a request beside it is still answered", async () => {
    const [endless, other] = await Promise.all([
      app.json(`/d/t.json?_timelimit=300&_where=${encodeURIComponent(`id > (${ENDLESS})`)}`),
      app.json("/d/t.json?size__gte=14999&_size=0&_extra=count"),
    ]);
    expect(endless.error).toContain("took too long");
    expect(other.count).toBe(4);
  });
});
