import { expect, test } from "vitest";
import { briefly, exactly, notationOf, rounded } from "./notation";

test.each([
  [1234.5, "£1,234.50", 2_500_000, "£2.5M"],
  [-3, "-£3", -40, "−£40"],
  [0.125, "12.5%", 0.5, "50%"],
  [1500, "1.5 km", 2000, "2 km"],
  [12_000, "12\u202f000 €", 5, "5 €"],
  [4, "4 m2", 5, "5 m2"],
])("an axis writes as the page does: %d is %s", (value, written, tick, wanted) => {
  expect(briefly(tick, notationOf([[value, written]], true))).toBe(wanted);
});

test("a label is rounded but never to nothing, and an exact value loses only noise", () => {
  const notation = notationOf([[7.5, "7.50"]], true);
  expect([7.5, 1234.56, 1_234_567, 0.0004].map((value) => rounded(value, notation))).toEqual([
    "7.50",
    "1,235",
    "1.23M",
    "0.0004",
  ]);
  expect([0.1 + 0.2, 123_456_789_012_345].map((value) => exactly(value))).toEqual([
    "0.3",
    "123,456,789,012,345",
  ]);
});
