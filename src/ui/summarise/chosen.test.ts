import { expect, test } from "vitest";
import { Href } from "../../core/addresses/href";
import type { Choice, Chosen } from "../../core/grouping/view";
import { hrefWith, tidied } from "./chosen";
import { sectionsOf } from "./offers";

const choice = (column: string, kind: Choice["kind"] = "number", path: string[] = []): Choice => ({
  name: [...path, column].join("."),
  column,
  path,
  kind,
});
const [state, size, cost] = ["state", "size", "cost"].map((name) => ({ choice: choice(name) }));
const counted: Chosen = tidied({ groups: [state!], pivot: undefined, figures: [] });
const changed = (query: string, change: Partial<Chosen>): string =>
  decodeURIComponent(
    hrefWith(Href.parse(`/t?${query}`), counted, tidied({ ...counted, ...change })).toString(),
  );

test("a sort follows a figure that is changed, and goes with a column that is removed", () => {
  const query = "a=1&_group=state&_sort_desc=count&_then=state&_next=100&_chart_x=state";
  expect(changed(query, { figures: [{ aggregate: "sum", factors: [cost!] }] })).toBe(
    "/t?a=1&_group=state&_agg=sum:cost&_sort_desc=sum:cost&_then=state",
  );
  expect(changed(query, { pivot: size })).toBe("/t?a=1&_group=state&_pivot=size&_agg=count&_sort=state");
  expect(changed(query, { pivot: state })).toBe("/t?a=1&_pivot=state&_agg=count");
});

test("a sum is offered price times quantity first, then numbers, and typing finds a path", () => {
  const choices = [choice("note", "other"), choice("Quantity"), choice("UnitPrice", "number", ["Track"])];
  const texts = (typed: string) =>
    sectionsOf(choices, "line", typed, "amounts").flatMap(({ offers }) => offers.map(({ text }) => text));
  expect(texts("")).toEqual(["Track › UnitPrice × Quantity", "Quantity", "UnitPrice", "note"]);
  expect(texts("track price")).toEqual(["Track › UnitPrice × Quantity", "UnitPrice"]);
});
