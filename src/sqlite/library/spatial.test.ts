import { expect, test } from "vitest";
import { buildDatabase, connect, readFixture } from "../../testing/databases";

interface Recorded {
  text: string;
  geojson: object;
  x: number | null;
  y: number | null;
  type: string;
  srid: number;
  /** As SpatiaLite stores it: plain, compressed, as a TinyPoint, and for a GeoPackage. */
  blobs: string[];
}

// What SpatiaLite 5.0.1 answered for AsText(g), AsGeoJSON(g, 6), X(g), Y(g), GeometryType(g) and SRID(g).
const RECORDED = readFixture("foreign/geometries.jsonl")
  .toString()
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line) as Recorded);
const connection = connect(await buildDatabase("create table t (x)"));
const ask = async (selected: string, hex: string): Promise<unknown[]> =>
  (await connection.all({ sql: `select ${selected} from (select x'${hex}' as g)` }))[0]!;
const near = (value: number | null): unknown => (value === null ? null : expect.closeTo(value, 5));

test.each(RECORDED)("$text", async ({ text, geojson, x, y, type, srid, blobs }) => {
  expect(blobs.length).toBeGreaterThan(1);
  for (const hex of blobs) {
    const [json, ...rest] = await ask(
      "AsGeoJSON(g, 6), AsText(g), X(g), ST_Y(g), GeometryType(g), SRID(g)",
      hex,
    );
    expect([JSON.parse(json as string), ...rest]).toEqual([
      geojson,
      text,
      near(x),
      near(y),
      type,
      BigInt(srid),
    ]);
  }
});

test("GeoJSON keeps every digit, and can carry its box and system", async () => {
  expect(await ask("AsGeoJSON(g), AsGeoJSON(g, 3, 3), Y(g)", RECORDED[0]!.blobs[0]!)).toEqual([
    '{"type":"Point","coordinates":[-0.1275,51.507222]}',
    '{"type":"Point","crs":{"type":"name","properties":{"name":"EPSG:4326"}},"bbox":[-0.128,51.507,-0.128,51.507],"coordinates":[-0.128,51.507]}',
    51.507222,
  ]);
});

test("what is not a whole geometry gives NULL", async () => {
  const cut = RECORDED[6]!.blobs[0]!.slice(0, 120);
  expect(await ask("AsText(g), AsText('POINT(1 2)'), X(x''), AsGeoJSON(null)", cut)).toEqual([
    null,
    null,
    null,
    null,
  ]);
});
