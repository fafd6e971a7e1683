import { expect, test } from "vitest";
import { previewText } from "./preview-text";

test("a formula's first results are written as the grid writes them", () => {
  expect(previewText({ value: 9050n, label: "£9,050" })).toBe("£9,050");
  expect([previewText({ value: 21_400n }, true), previewText({ value: 2021n })]).toEqual(["21,400", "2021"]);
  expect(previewText({ value: 7n, label: "North", href: "/d/regions/7" })).toBe("7");
  expect(previewText({ value: null })).toBe("NULL");
});
