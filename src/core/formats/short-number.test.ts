import fc from "fast-check";
import { expect, test } from "vitest";
import { shortReal } from "./short-number";

test.each([
  [5.659999999999999, "5.66"],
  [0.1 + 0.2, "0.3"],
  [-2328.600000000004, "-2328.6"],
  [1 / 3, "0.333333"],
  [2e-7 / 3, "6.66667e-08"],
  [51.5073509123, "51.5073509123"],
  [1000000000000.25, "1000000000000.25"],
  [7, "7.0"],
  [Infinity, "inf"],
])("%d shows as %s", (value, text) => expect(shortReal(value)).toBe(text));

test("what is shown is within a few millionths of the value", () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, min: -1e300, max: 1e300 }), (value) => {
      expect(Math.abs(Number(shortReal(value)) - value)).toBeLessThanOrEqual(
        Math.abs(value) * 5.1e-6 + Number.MIN_VALUE,
      );
    }),
  );
});
