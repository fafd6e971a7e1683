import { expect, test } from "vitest";
import { buildDatabase } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";

const site = new TestInstance({
  d: await buildDatabase("create table t (a, b); insert into t values (1, null), (1, 'NULL')"),
});

test("a pivot's column for no value is NULL on the page, and keeps its key in JSON and CSV", async () => {
  const { grid, chips } = await site.page("/d/t?_group=a&_pivot=b&_sort=null");
  expect(grid.columns.map(({ name, heading }) => heading ?? name)).toEqual(["a", "NULL", "“NULL”", "Total"]);
  expect(chips.map(({ text }) => text)).toContain("sorted by NULL");
  expect((await site.json("/d/t.json?_group=a&_pivot=b")).rows[0]).toHaveProperty("null", 1);
  expect((await site.get("/d/t.csv?_group=a&_pivot=b")).text).toMatch(/^a,null,/);
});
