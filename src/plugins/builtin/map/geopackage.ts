import { emptyGeometry, type Geometry, type Position, type StoredGeometry } from "./geometry";

const HEADER_BYTES = 8;
/** By the header's envelope code: none, XY, XYZ, XYM, XYZM. */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];
const [POINT, LINE, POLYGON, COLLECTION] = [1, 2, 3, 7];
/** Extended WKB marks these in the type's high bits, where ISO adds thousands. */
const [HAS_Z, HAS_M, HAS_SRID] = [0x80000000, 0x40000000, 0x20000000];

/** Reads a GeoPackage geometry BLOB. It throws if the BLOB is damaged or holds a curve. */
export function readGeoPackage(bytes: Uint8Array): StoredGeometry {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const flags = view.getUint8(3);
  const envelopeBytes = ENVELOPE_BYTES[(flags >> 1) & 7];
  if (view.getUint16(0) !== 0x4750 || envelopeBytes === undefined)
    throw new Error("Not a GeoPackage geometry.");
  const geometry = emptyGeometry();
  new WkbReader(view, HEADER_BYTES + envelopeBytes).readInto(geometry);
  return { geometry, system: view.getInt32(4, (flags & 1) === 1) };
}

/** Well-known binary. Each nested geometry states its own byte order and dimensions. */
class WkbReader {
  private isLittleEndian = true;
  private dimensions = 2;

  constructor(
    private readonly view: DataView,
    private offset: number,
  ) {}

  readInto(geometry: Geometry): void {
    const type = this.header();
    const path = (): Position[] => this.list(() => this.position());
    if (type === POINT) {
      const point = this.position();
      // An empty point is written as NaN.
      if (!Number.isNaN(point[0])) geometry.points.push(point);
    } else if (type === LINE) geometry.lines.push(path());
    else if (type === POLYGON) geometry.polygons.push(this.list(path));
    else if (type > POLYGON && type <= COLLECTION) this.list(() => this.readInto(geometry));
    else throw new Error(`WKB type ${type} is not a point, a line, a polygon or a collection of them.`);
  }

  private header(): number {
    this.isLittleEndian = this.view.getUint8(this.offset++) === 1;
    const word = this.integer();
    const code = word & 0xffff;
    const isoExtras = [0, 1, 1, 2][Math.floor(code / 1000)] ?? 0;
    this.dimensions = 2 + isoExtras + (word & HAS_Z ? 1 : 0) + (word & HAS_M ? 1 : 0);
    if (word & HAS_SRID) this.integer();
    return code % 1000;
  }

  private integer(): number {
    this.offset += 4;
    return this.view.getUint32(this.offset - 4, this.isLittleEndian);
  }

  private position(): Position {
    const { view, offset, isLittleEndian } = this;
    this.offset += 8 * this.dimensions;
    return [view.getFloat64(offset, isLittleEndian), view.getFloat64(offset + 8, isLittleEndian)];
  }

  /** It grows as it reads, so a false count runs off the end of the bytes and not out of memory. */
  private list<Item>(readItem: () => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.integer(); left > 0; left--) items.push(readItem());
    return items;
  }
}
