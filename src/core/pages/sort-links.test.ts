import { expect, test } from "vitest";
import { buildDatabase } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";
import type { TablePage } from "./table-page";

const site = new TestInstance(
  { d: await buildDatabase("create table t (a, b, c); create table fixed (a, b, c)") },
  { databases: { d: { tables: { fixed: { sort: "a", sortable_columns: ["b"] } } } } },
);
const pageAt = async (href: string): Promise<TablePage> => (await site.page(href)) as TablePage;

test("a heading replaces the sorts, adds to them, or turns its own round", async () => {
  const [, a, b, c] = (await pageAt("/d/t?_sort=a&_then_desc=b")).grid.columns;
  expect([a, b].map((column) => [column!.sorted, column!.sortRank])).toEqual([
    ["ascending", 1],
    ["descending", 2],
  ]);
  expect(a!.actions).toMatchObject({
    descending: "/d/t?_sort_desc=a&_then_desc=b",
    thenAscending: undefined,
  });
  expect(b!.actions).toMatchObject({
    ascending: "/d/t?_sort=b",
    thenAscending: "/d/t?_sort=a&_then=b",
    thenDescending: undefined,
  });
  expect(c!.actions!.thenAscending).toBe("/d/t?_sort=a&_then_desc=b&_then=c");
});

test("removing one sort keeps the others in their order", async () => {
  expect((await pageAt("/d/t?_sort=a&_then_desc=b&_then=c")).chips).toEqual([
    { text: "sorted by a", removeHref: "/d/t?_sort_desc=b&_then=c" },
    { text: "then by b, descending", removeHref: "/d/t?_sort=a&_then=c" },
    { text: "then by c", removeHref: "/d/t?_sort=a&_then_desc=b" },
  ]);
});

test("a configured sort stays first without being named, since it may not be sortable", async () => {
  const [, , b, c] = (await pageAt("/d/fixed")).grid.columns;
  expect([b!.actions!.thenAscending, c!.actions!.thenAscending]).toEqual(["/d/fixed?_then=b", undefined]);
  expect((await pageAt("/d/fixed?_then=b")).chips).toEqual([{ text: "then by b", removeHref: "/d/fixed" }]);
});
