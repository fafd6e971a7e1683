import { expect, test } from "vitest";
import plugin from ".";

let haversine;
plugin.prepareConnection({ addFunction: (_name, call) => (haversine = call) });

test("a quarter of the equator, in each unit", () => {
  const metres = (Math.PI / 2) * 6_371_008.8;
  expect(haversine(0, 0, 0, 90)).toBeCloseTo(metres / 1000, 6);
  expect(haversine("90", "0", 0, 45, "mi")).toBeCloseTo(metres / 1609.344, 6);
  expect(haversine(60, 0, 60, 180, "m")).toBeCloseTo((metres * 2) / 3, 3);
});

test("no position gives NULL, and a wrong one an error", () => {
  expect([haversine(null, 0, 0, 0), haversine(0, "", 0, 0)]).toEqual([null, null]);
  expect(() => haversine(100, 0, 0, 0)).toThrow("100 is not a latitude");
  expect(() => haversine(0, "west", 0, 0)).toThrow("west is not a longitude");
  expect(() => haversine(0, 0, 0, 0, "leagues")).toThrow("km, m, mi");
});
