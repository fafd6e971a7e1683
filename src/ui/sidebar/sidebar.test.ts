import { expect, test } from "vitest";
import { Href } from "../../core/addresses/href";
import { between } from "../../core/facets/ranges/bounds";
import { Arrangement } from "./arrangement";
import { barHeights, binAt, endsOf, startSweep, stretch, sweepTo } from "./bin-selection";
import { NewestOnly } from "./newest-only";
import { axisTexts, coverOf, spanText, typedBound } from "./range-text";

const arranged = (href, keys = ["id"]) =>
  new Arrangement(Href.parse(String(href)), ["a", "id", "b", "c"], keys);

test("columns are hidden and moved through _nocol and _col, and come back where they were", () => {
  const moved = arranged("/t?x=1").moving("c", "a");
  expect(String(moved)).toBe("/t?x=1&_col=c&_col=a&_col=b");
  const hidden = arranged(moved).hiding(["a", "id"]);
  expect([arranged(hidden).order, [...arranged(hidden).hidden]]).toEqual([["id", "c", "a", "b"], ["a"]]);
  expect(arranged(hidden).showing(["a"])).toEqual(moved);
  expect(String(arranged(moved).moving("c", "b"))).toBe("/t?x=1");
  expect(String(arranged("/t?_col=B").showing(["c"]))).toBe("/t?_col=b&_col=a&_col=c&_nocol=a");
  expect(String(arranged("/t?_nocol=a", []).hiding(["a", "id", "b", "c"]))).toBe(
    "/t?_nocol=a&_nocol=b&_nocol=c",
  );
});

test("a sweep is a click until it leaves its bin, and Shift moves the nearer end", () => {
  const sweep = startSweep(4);
  expect(sweepTo(sweep, 4)).toBe(sweep);
  expect(endsOf(sweepTo(sweep, 1))).toEqual([1, 4]);
  expect(sweepTo(sweepTo(sweep, 5), 4).hasMoved).toBe(true);
  const chosen = [false, true, true, true, false];
  expect([stretch(chosen, 3, 4), stretch(chosen, 1, 2), stretch([], 2, 3)].map(endsOf)).toEqual([
    [1, 4],
    [2, 3],
    [2, 3],
  ]);
  expect([-1, 0.55, 1].map((share) => binAt(share, 10))).toEqual([0, 5, 9]);
});

test("only a bar that would flatten the others is cut short", () => {
  expect(barHeights([10, 5, 0, 1, 1])).toEqual({ heights: [1, 0.5, 0, 0.1, 0.1], cutShort: -1 });
  expect(barHeights([2, 900, 1, 1])).toMatchObject({ cutShort: 1 });
});

test("a bin is named for what it holds", () => {
  expect(spanText("10", "20", "whole")).toBe("10 to 19");
  expect(spanText("1999", "2000", "whole", { isBare: true })).toBe("1999");
  expect(spanText("1071", "2000", "whole")).toBe("1,071 to 1,999");
  expect(spanText("26", "26.5", "number", { duration: "h:mm" })).toBe("26:00 to under 26:30");
  expect(spanText("1.0050", "20000", "number")).toBe("1.005 to under 20,000");
  expect(spanText("2001-01-01", "2002-01-01", "year")).toBe("2001");
  expect(spanText("2001-11-01", "2002-02-01", "month")).toBe("Nov 2001 to Jan 2002");
  expect(spanText("2001-03-09T14:00", "2001-03-09T15:00", "hour")).toBe("9 Mar 2001 14:00 to 14:59");
  expect(axisTexts([{ from: "0", to: "2500000", count: 1 }], "number")).toEqual(["0", "2.5M"]);
});

test("a range covers bins wholly, in part or not at all", () => {
  const bins = [0, 10, 20, 30].map((from) => ({ from: String(from), to: String(from + 10), count: 1 }));
  expect(coverOf(bins, "number", between("10", "25"))).toEqual(["none", "all", "part", "none"]);
  const open = { lower: { operator: "gt", text: "9" }, upper: { operator: "lte", text: "20" } } as const;
  expect(coverOf(bins, "number", open)).toEqual(["part", "all", "part", "none"]);
  expect(coverOf(bins, "whole", open)).toEqual(["none", "all", "part", "none"]);
});

test("an end of a range is read as people type it, or not at all", () => {
  const numbers = ["1,500", "$20,000.50", "2.5k", "-3", "1,5", "10 MHz", "ten", "1e3k"];
  expect(numbers.map((text) => typedBound(text, undefined))).toEqual([
    "1500",
    "20000.50",
    "2500",
    "-3",
    "1.5",
    undefined,
    undefined,
    undefined,
  ]);
  const times = [
    "2001",
    "2001-3",
    "2001/3/9",
    "2001-03-09 4:30",
    "2001-02-30",
    "9/3/2001",
    "2001-03-09 14:30 -0700",
  ];
  expect(times.map((text) => typedBound(text, { separator: "T", finest: "second" }))).toEqual([
    "2001-01-01",
    "2001-03-01",
    "2001-03-09",
    "2001-03-09T04:30",
    undefined,
    undefined,
    undefined,
  ]);
});

test("of the jobs that come while one runs, only the newest is run", async () => {
  const [queue, ran] = [new NewestOnly(), []];
  await Promise.all([1, 2, 3, 4].map((n) => queue.run(async () => void ran.push(n))));
  expect(ran).toEqual([1, 4]);
});
