import { expect, test } from "vitest";
import { breaksIn } from "./styling";

const upTo = (end: number) => Array.from({ length: end }, (_, i) => i);

test("classes have round edges that stay apart", () => {
  expect(breaksIn(upTo(600))).toEqual([100, 200, 300, 400, 500]);
  expect(breaksIn(upTo(6).map((i) => 1990 + i))).toEqual([1991, 1992, 1993, 1994, 1995]);
});

test("where nearly all are 0, the rest are told apart", () => {
  expect(breaksIn([...upTo(1000).fill(0), ...upTo(6).map((i) => 10 + i)])).toEqual([10, 11, 12, 13, 14, 15]);
  expect(breaksIn([3, 3])).toEqual([]);
});
