import { expect, test } from "vitest";
import { factsText } from "./picture-view";

test.each([
  [{ extent: [0n, 760_167_650n] }, "0 to 760,167,650"],
  [{ extent: [-5_618_454n, 2_767_891_499n] }, "-5.62M to 2.77B"],
  [{ extent: [1071n, 999_999_999_999n] }, "1,071 to 1T"],
  [{ extent: [618_454, 352_582_053.5], inUnit: ["£618,454.00", "£352,582,053.50"] }, "£618k to £353M"],
  [{ extent: [1_000_000_001n, 1_000_000_002n] }, "1,000,000,001 to 1,000,000,002"],
  [{ extent: [1_003_000_126n, 1_992_999_874n], numbers: { isBare: true } }, "1003000126 to 1992999874"],
])("a range is rounded only where it must be and can be: %#", (picture, text) => {
  expect(factsText({ rows: 2, blanks: 0, ...picture })).toBe(text);
});
