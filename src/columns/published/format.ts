import { newCodes, StoredColumn, type Codes } from "../column";
import { Rowids } from "../rowids";
import { TimeLayout } from "../values/times";
import { KIND, ValueList } from "../values/value-list";

// The files of a published table's columns, before gzip. docs/published-format.md describes them.

/** A file is not what `loupe publish` writes. */
export class DamagedColumn extends Error {}

interface Header {
  rows: number;
  values: number;
  poolBytes: number;
  hasLeaders: boolean;
  /** An example of the way in which its packed times are written. */
  layout?: string;
}

type Numbers = Codes | Float64Array;

const bytesOf = ({ buffer, byteOffset, byteLength }: Numbers): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** The first byte of every number, then the second, and so on. Like bytes side by side compress far better. */
function toPlanes(numbers: Numbers): Uint8Array {
  const [bytes, { length, BYTES_PER_ELEMENT: width }] = [bytesOf(numbers), numbers];
  const planes = new Uint8Array(bytes.length);
  for (let plane = 0, at = 0; plane < width; plane++)
    for (let i = 0; i < length; i++) planes[at++] = bytes[i * width + plane]!;
  return planes;
}

class Reader {
  private at = 0;

  constructor(private readonly file: Uint8Array) {}

  take(length: number): Uint8Array {
    if (!(length >= 0 && this.at + length <= this.file.length)) throw new DamagedColumn();
    return this.file.subarray(this.at, (this.at += length));
  }

  fill<Into extends Numbers>(into: Into): Into {
    const [bytes, { length, BYTES_PER_ELEMENT: width }] = [bytesOf(into), into];
    const planes = this.take(bytes.length);
    if (width === 1) return (bytes.set(planes), into);
    for (let plane = 0, at = 0; plane < width; plane++)
      for (let i = 0; i < length; i++) bytes[i * width + plane] = planes[at++]!;
    return into;
  }

  assertEnded(): void {
    if (this.at !== this.file.length) throw new DamagedColumn();
  }
}

const isPooled = (kind: number): boolean => kind >= KIND.LONG;

/** Whether a value is written as its distance from the one before, which is then exact and small. */
const isStep = (kinds: Uint8Array, numbers: Float64Array, code: number): boolean =>
  kinds[code] === kinds[code - 1] &&
  (kinds[code] === KIND.INTEGER || kinds[code] === KIND.TIME) &&
  numbers[code - 1]! >= 0;

export function encodeColumn({ values, codes, leaders }: StoredColumn): Uint8Array[] {
  const { size, kinds, numbers, spans } = values;
  const written = new Float64Array(size);
  let poolBytes = 0;
  for (let code = 1; code < size; code++) {
    if (isPooled(kinds[code]!)) poolBytes += written[code] = spans[2 * code + 1]!;
    else written[code] = isStep(kinds, numbers, code) ? numbers[code]! - numbers[code - 1]! : numbers[code]!;
  }
  const pool = new Uint8Array(poolBytes);
  for (let code = 1, at = 0; code < size; code++) {
    if (!isPooled(kinds[code]!)) continue;
    pool.set(values.bytes(code), at);
    at += written[code]!;
  }
  const header: Header = {
    rows: codes.length,
    values: size,
    poolBytes,
    hasLeaders: leaders !== undefined,
    layout: values.layout?.example,
  };
  return [
    new TextEncoder().encode(`${JSON.stringify(header)}\n`),
    kinds.subarray(0, size),
    toPlanes(written),
    pool,
    toPlanes(leaders ?? new Uint32Array()),
    toPlanes(codes),
  ];
}

function readHeader(reader: Reader, file: Uint8Array, rowCount: number): Header {
  const line = new TextDecoder().decode(reader.take(file.indexOf(10) + 1));
  try {
    const header = JSON.parse(line) as Header;
    if (header.rows === rowCount && header.values >= 1 && header.values <= rowCount + 1) return header;
  } catch {
    // It is no header.
  }
  throw new DamagedColumn();
}

export function decodeColumn(file: Uint8Array, rowCount: number): StoredColumn {
  const reader = new Reader(file);
  const { values: size, poolBytes, hasLeaders, layout } = readHeader(reader, file, rowCount);
  const kinds = reader.fill(new Uint8Array(size));
  const numbers = reader.fill(new Float64Array(size));
  const pool = reader.take(poolBytes).slice();
  const values = new ValueList(size, kinds, numbers, pool, layout ? TimeLayout.of(layout) : undefined);
  let used = 0;
  for (let code = 1; code < size; code++) {
    const [kind, written] = [kinds[code]!, numbers[code]!];
    const isKnown = kind > KIND.NULL && kind <= KIND.BLOB && (kind !== KIND.TIME || values.layout);
    if (!isKnown || values.classOf(code) < values.classOf(code - 1)) throw new DamagedColumn();
    if (isStep(kinds, numbers, code)) numbers[code]! += numbers[code - 1]!;
    if (!isPooled(kind)) continue;
    values.spans[2 * code] = used;
    used += values.spans[2 * code + 1] = written;
  }
  const leaders = hasLeaders ? reader.fill(new Uint32Array(size)) : undefined;
  const codes = reader.fill(newCodes(rowCount, size));
  reader.assertEnded();
  if (kinds[0] !== KIND.NULL || used !== poolBytes || leaders?.some((leader, code) => leader > code))
    throw new DamagedColumn();
  for (let row = 0; row < rowCount; row++) if (codes[row]! >= size) throw new DamagedColumn();
  return new StoredColumn(values, codes, leaders);
}

/** Each rowid's distance from the one before, or where that may not be exact, the rowid itself. */
export function encodeRowids({ count, list }: Rowids): Uint8Array {
  const steps = list!
    .subarray(0, count)
    .map((rowid, i, all) => (all[i - 1]! >= 0 ? rowid - all[i - 1]! : rowid));
  return toPlanes(steps);
}

export function decodeRowids(file: Uint8Array, rowCount: number): Rowids {
  const reader = new Reader(file);
  const list = reader.fill(new Float64Array(rowCount));
  reader.assertEnded();
  for (let row = 1; row < rowCount; row++) {
    if (list[row - 1]! >= 0) list[row]! += list[row - 1]!;
    if (!(list[row]! > list[row - 1]!)) throw new DamagedColumn();
  }
  return new Rowids(rowCount, list[0], list);
}
