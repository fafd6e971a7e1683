import { expect, test } from "vitest";
import { centralMeridian, unwrapRing } from "./antimeridian";
import { readBlob, readGeoJson } from "../../../common/geometry/geojson";
import { toDegrees } from "../../../common/geometry/geometry";

function encoder(isLittleEndian: boolean) {
  const ordered = (bytes: Buffer) => [...(isLittleEndian ? bytes : bytes.reverse())];
  const integer = (value: number) => ordered(Buffer.from(Uint32Array.of(value).buffer));
  const doubles = (...values: number[]) =>
    values.flatMap((value) => ordered(Buffer.from(Float64Array.of(value).buffer)));
  const wkb = (type: number, ...body: number[][]) => [
    Number(isLittleEndian),
    ...integer(type),
    ...body.flat(),
  ];
  const blob = (system: number, body: number[]) =>
    Uint8Array.from([
      71,
      80,
      0,
      2 + Number(isLittleEndian),
      ...integer(system),
      ...doubles(0, 0, 0, 0),
      ...body,
    ]);
  return { integer, doubles, wkb, blob };
}
const [little, big] = [encoder(true), encoder(false)];

test("a collection may mix byte orders, dimensions and multis", () => {
  const parts = [
    big.wkb(3001, big.doubles(1, 2, 9, 9)),
    little.wkb(0x80000002, little.integer(2), little.doubles(1, 2, 9, 3, 4, 9)),
    big.wkb(
      2006,
      big.integer(1),
      little.wkb(2003, little.integer(1), little.integer(2), little.doubles(5, 6, 9, 7, 8, 9)),
    ),
    little.wkb(1, little.doubles(NaN, NaN)),
  ];
  const { geometry, system } = readBlob(big.blob(27700, little.wkb(7, little.integer(4), ...parts)));
  expect(system).toBe(27700);
  expect(JSON.stringify(geometry)).toBe(
    '{"points":[[1,2]],"lines":[[[1,2],[3,4]]],"polygons":[[[[5,6],[7,8]]]]}',
  );
});

test("a false count and a curve are refused", () => {
  expect(() => readBlob(little.blob(4326, little.wkb(2, little.integer(0xffffffff))))).toThrow(RangeError);
  expect(() => readBlob(little.blob(4326, little.wkb(8, little.integer(0))))).toThrow("WKB type 8");
});

test("Web Mercator becomes degrees, and metres are not taken for degrees", () => {
  const point = { type: "Point", coordinates: [10018754.17, 5621521.49] };
  const crs = { properties: { name: "urn:ogc:def:crs:EPSG::3857" } };
  const { points } = toDegrees(readGeoJson(JSON.stringify({ ...point, crs })))!;
  expect(points).toEqual([[expect.closeTo(90), expect.closeTo(45)]]);
  expect(toDegrees(readGeoJson(JSON.stringify(point)))).toBeUndefined();
});

test("rings and points that cross the antimeridian stay together", () => {
  const ring = [170, -175, 175, 170].map((x): [number, number] => [x, 60]);
  expect(unwrapRing(ring, 0).map(([x]) => x)).toEqual([170, 185, 175, 170]);
  expect([centralMeridian(ring), centralMeridian([ring[0]!, [20, 0]])]).toEqual([180, 0]);
});
