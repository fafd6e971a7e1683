import { expect, test } from "vitest";
import { meantValue } from "./filter-choices";

test("a number may be typed as the grid writes it", () => {
  const number = { kind: "number", opens: "range" };
  expect(meantValue("-80,000,000.5 ", "lt", number)).toBe("-80000000.5");
  expect(meantValue("100,200", "in", number)).toBe("100,200");
  expect(meantValue("1,250", "exact", { ...number, hasDecimalComma: true })).toBe("1,250");
  expect(meantValue("1,250", "exact", { kind: "text", opens: "column" })).toBe("1,250");
});
