import type { Plugin, Value } from "../../public";

/** The Earth's mean radius. */
const RADIUS_METRES = 6_371_008.8;
const METRES_IN = new Map(
  Object.entries({ km: 1000, m: 1, mi: 1609.344, nmi: 1852, ft: 0.3048, in: 0.0254 }),
);

function radians(value: Value, index: number): number {
  const degrees = value instanceof Uint8Array ? NaN : Number(value);
  const most = index % 2 === 0 ? 90 : 180;
  if (Math.abs(degrees) <= most) return (degrees * Math.PI) / 180;
  throw new Error(
    `${String(value)} is not a ${most === 90 ? "latitude" : "longitude"}, from -${most} to ${most}`,
  );
}

/** The distance along the surface between two points. Without a position there is none. */
function haversine(...values: Value[]): number | null {
  if (values.length !== 4 && values.length !== 5)
    throw new Error("it takes lat1, lon1, lat2, lon2 and perhaps a unit");
  const metres = METRES_IN.get(String(values[4] ?? "km"));
  if (!metres) throw new Error(`the unit must be one of ${[...METRES_IN.keys()].join(", ")}`);
  const coordinates = values.slice(0, 4);
  if (coordinates.some((value) => String(value ?? "").trim() === "")) return null;
  const [lat1, lon1, lat2, lon2] = coordinates.map(radians) as [number, number, number, number];
  const chord =
    Math.sin((lat2 - lat1) / 2) ** 2 + Math.cos(lat1) * Math.cos(lat2) * Math.sin((lon2 - lon1) / 2) ** 2;
  return (2 * RADIUS_METRES * Math.asin(Math.sqrt(Math.min(chord, 1)))) / metres;
}

export default {
  prepareConnection: ({ addFunction }) => addFunction("haversine", haversine),
} satisfies Plugin;
