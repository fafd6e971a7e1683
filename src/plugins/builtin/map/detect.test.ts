import { expect, test } from "vitest";
import { readFixture } from "../../../testing/databases";
import type { Value } from "../../public";
import { findPositionColumns } from "./detect";
import { readBlob } from "../../../common/geometry/geojson";
import { readLatLong } from "../../../common/geometry/lat-long";

const isPosition = (...values: Value[]): boolean =>
  findPositionColumns({ columns: ["v"], rows: values.map((v) => ({ v })) }, {}) !== undefined;

test("latitude and longitude in one column are a position, and other numbers with commas are not", () => {
  expect(isPosition("51.5,-0.1", "(48.8, 2.3)", null, "unknown")).toBe(true);
  expect(["51.5,-0.1", "(48, 2)", "95.1,2.0"].map(readLatLong)).toEqual([[-0.1, 51.5], [2, 48], undefined]);
  expect(
    [["12,5", "1,050"], ["1,025.50"], ["[0.5, 0.2]"], ["1.5,2.5", "a", "b"]].map((values) =>
      isPosition(...values),
    ),
  ).not.toContain(true);
});

test("each of SpatiaLite's forms of a point is mapped", () => {
  const { blobs } = JSON.parse(readFixture("foreign/geometries.jsonl").toString().split("\n")[0]!) as {
    blobs: string[];
  };
  expect(blobs).toHaveLength(3);
  for (const bytes of blobs.map((hex) => Buffer.from(hex, "hex"))) {
    expect(isPosition(bytes)).toBe(true);
    expect(readBlob(bytes)).toMatchObject({ system: 4326, geometry: { points: [[-0.1275, 51.507222]] } });
  }
});
