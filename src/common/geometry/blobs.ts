import type { Geometry, Position } from "geojson";
import { isGeoPackage, isSpatiaLite, isTinyPoint } from "./recognise";

/** What a position has after X and Y. */
export type Extras = "" | "Z" | "M" | "ZM";

export interface BlobGeometry {
  /** As in GeoJSON, but each position keeps its M, and an empty point has no coordinates. */
  shape: Geometry;
  extras: Extras;
  /** The number of its coordinate system. */
  system: number;
}

const EXTRAS: Extras[] = ["", "Z", "M", "ZM"];
const TYPES = [
  "Point",
  "LineString",
  "Polygon",
  "MultiPoint",
  "MultiLineString",
  "MultiPolygon",
  "GeometryCollection",
] as const;
/** By a GeoPackage header's envelope code: none, XY, XYZ, XYM, XYZM. */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];
/** Extended WKB marks these in the type's high bits, where ISO adds thousands. */
const [HAS_Z, HAS_M, HAS_SRID] = [0x80000000, 0x40000000, 0x20000000];
/** SpatiaLite adds it to the type of a line or polygon whose inner positions are differences. */
const COMPRESSED = 1_000_000;

/** Reads a GeoPackage or SpatiaLite geometry. It throws if the BLOB is neither, is damaged, or holds a curve. */
export function readGeometryBlob(bytes: Uint8Array): BlobGeometry {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const read = (
    start: number,
    systemAt: number,
    isLittleEndian: boolean,
    use: (reader: ShapeReader) => Geometry,
  ): BlobGeometry => {
    const reader = new ShapeReader(view, start, isLittleEndian);
    return { shape: use(reader), extras: reader.extras, system: view.getInt32(systemAt, isLittleEndian) };
  };
  const envelopeBytes = ENVELOPE_BYTES[(view.getUint8(3) >> 1) & 7];
  if (isGeoPackage(bytes) && envelopeBytes !== undefined)
    return read(8 + envelopeBytes, 4, (bytes[3]! & 1) === 1, (reader) => reader.marked());
  const isLittleEndian = (bytes[1]! & 1) === 1;
  if (isTinyPoint(bytes))
    return read(7, 2, isLittleEndian, (reader) => reader.shape(1 + 1000 * (bytes[6]! - 1)));
  if (isSpatiaLite(bytes)) return read(38, 2, isLittleEndian, (reader) => reader.marked());
  throw new Error("Not a GeoPackage or SpatiaLite geometry.");
}

/** Well-known binary, and SpatiaLite's variant of it. Each nested geometry states its own dimensions. */
class ShapeReader {
  extras: Extras = "";

  constructor(
    private readonly view: DataView,
    private offset: number,
    private isLittleEndian: boolean,
  ) {}

  /** WKB starts each geometry with its byte order. SpatiaLite has a mark there, and keeps the header's order. */
  marked(): Geometry {
    const mark = this.view.getUint8(this.offset++);
    if (mark <= 1) this.isLittleEndian = mark === 1;
    return this.shape(this.integer());
  }

  shape(word: number): Geometry {
    if (word & HAS_SRID) this.integer();
    const code = word & 0xffffff;
    const extras = Math.floor((code % COMPRESSED) / 1000) | (word & HAS_Z ? 1 : 0) | (word & HAS_M ? 2 : 0);
    this.extras = EXTRAS[extras] ?? "";
    const type = TYPES[(code % 1000) - 1];
    const path = (): Position[] => this.path(code >= COMPRESSED);
    if (!type)
      throw new Error(`WKB type ${code % 1000} is not a point, a line, a polygon or a collection of them.`);
    if (type === "LineString") return { type, coordinates: path() };
    if (type === "Polygon") return { type, coordinates: this.list(path) };
    if (type === "Point") {
      const position = this.position();
      // An empty point is written as NaN.
      return { type, coordinates: Number.isNaN(position[0]) ? [] : position };
    }
    const geometries = this.list(() => this.marked());
    if (type === "GeometryCollection") return { type, geometries };
    const coordinates = geometries.map((part) => {
      if (`Multi${part.type}` !== type || !("coordinates" in part))
        throw new Error(`A ${type} holds a ${part.type}.`);
      return part.coordinates;
    });
    return { type, coordinates: coordinates.filter(({ length }) => length > 0) } as Geometry;
  }

  private path(isCompressed: boolean): Position[] {
    let previous: Position | undefined;
    return this.list((left) => (previous = this.position(isCompressed && left > 1 ? previous : undefined)));
  }

  /** @param previous What X, Y and Z are short differences from. */
  private position(previous?: Position): Position {
    return Array.from(`XY${this.extras}`, (axis, i) => {
      const { view, offset, isLittleEndian } = this;
      const base = axis === "M" ? undefined : previous?.[i];
      this.offset += base === undefined ? 8 : 4;
      return base === undefined
        ? view.getFloat64(offset, isLittleEndian)
        : base + view.getFloat32(offset, isLittleEndian);
    });
  }

  private integer(): number {
    this.offset += 4;
    return this.view.getUint32(this.offset - 4, this.isLittleEndian);
  }

  /** It grows as it reads, so a false count runs off the end of the bytes and not out of memory. */
  private list<Item>(readItem: (left: number) => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.integer(); left > 0; left--) items.push(readItem(left));
    return items;
  }
}
