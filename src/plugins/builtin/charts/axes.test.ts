import { expect, test } from "vitest";
import { numberAxis, withoutSpare } from "./axes";

test.each([
  [[0.1, 0.3], {}],
  [[0, 0], { hasZero: true }],
  [[7], {}],
  [[-5, 1e300], { hasZero: true }],
  [[1, 1], { isLog: true, hasZero: true }],
  [[100], { isLog: true }],
  [[3, 2e9], { isLog: true }],
  [[0, 0.02, 500], { isLog: true }],
  [[-900, -2], { isLog: true, hasZero: true }],
  [[-900, 4, NaN], { isLog: true }],
])("an axis holds all of %j with %j", (values, options) => {
  const { ticks } = numberAxis(values, { count: 5, ...options });
  expect(ticks.length).toBeGreaterThan(1);
  expect(ticks.length).toBeLessThan(14);
  expect(ticks).toEqual([...new Set(ticks)].sort((a, b) => a - b));
  expect(values.filter((value) => value < ticks[0]! || value > ticks.at(-1)!)).toEqual([]);
});

test("counts have no ticks between whole numbers", () => {
  expect(numberAxis([1, 2], { count: 6, hasZero: true }).ticks).toEqual([0, 1, 2]);
});

test("bars on a narrow axis fill it", () => {
  const fitted = (most) => withoutSpare(numberAxis([most], { count: 2, hasZero: true }), [most]);
  expect(fitted(5.37)).toMatchObject({ ticks: [0, 5], scale: { domain: [0, 5.37] } });
  expect(fitted(9.5)).toMatchObject({ ticks: [0, 5, 10], scale: { domain: [0, 10] } });
});
