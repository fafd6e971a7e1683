import { expect, test } from "vitest";
import { decimalsFor, figureText } from "./figure-text";

test.each([
  [
    [1234567n, -1000n],
    ["1,234,567", "-1,000"],
  ],
  [
    [1234.5, 2n, 5.659999999999999],
    ["1,234.50", "2.00", "5.66"],
  ],
  [
    [0.5, 0.25],
    ["0.50", "0.25"],
  ],
  [
    [0.001234, 0.02],
    ["0.0012", "0.0200"],
  ],
  [[9007199254740993n], ["9,007,199,254,740,993"]],
  [
    [100.5, 200.5, 1e-9, 1e30],
    ["100.50", "200.50", undefined, undefined],
  ],
])("%s is written with even decimals, and never as a false zero", (values, texts) => {
  expect(values.map((value) => figureText(value, decimalsFor(values), undefined))).toEqual(texts);
});
