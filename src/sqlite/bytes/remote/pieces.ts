/** The unit in which a remote file is fetched and kept: SQLite's usual page. */
export const BLOCK_BYTES = 4096;

export interface Span {
  start: number;
  end: number;
}

/** Some of a file's bytes. */
export interface Piece {
  start: number;
  bytes: Uint8Array;
}

export const lengthOf = (spans: Span[]): number =>
  spans.reduce((sum, { start, end }) => sum + end - start, 0);

export function blocksIn({ start, end }: Span): number[] {
  const first = Math.floor(start / BLOCK_BYTES);
  return Array.from({ length: Math.ceil(end / BLOCK_BYTES) - first }, (_, i) => first + i);
}

export function joined<Held extends ArrayBufferLike>(
  chunks: Uint8Array<Held>[],
): Uint8Array<Held | ArrayBuffer> {
  if (chunks.length === 1) return chunks[0]!;
  const all = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
  chunks.reduce((at, chunk) => (all.set(chunk, at), at + chunk.length), 0);
  return all;
}

/** In order, with those that overlap or lie within `gap` bytes of each other made one. */
export function merged(spans: Span[], gap = 0): Span[] {
  const result: Span[] = [];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && start <= last.end + gap) last.end = Math.max(last.end, end);
    else result.push({ start, end });
  }
  return result;
}

/** A pack of pages is the number of its pieces, each one's start and length, all as doubles, and then their bytes. */
export function packPieces(pieces: Piece[]): Uint8Array {
  const head = Float64Array.from([
    pieces.length,
    ...pieces.flatMap(({ start, bytes }) => [start, bytes.length]),
  ]);
  return joined([new Uint8Array(head.buffer), ...pieces.map(({ bytes }) => bytes)]);
}

export function unpackPieces(pack: Uint8Array): Piece[] {
  const view = new DataView(pack.buffer, pack.byteOffset, pack.length);
  const numberAt = (index: number): number => view.getFloat64(8 * index, true);
  let at = 8 + 16 * numberAt(0);
  return Array.from({ length: numberAt(0) }, (_, i) => ({
    start: numberAt(1 + 2 * i),
    bytes: pack.subarray(at, (at += numberAt(2 + 2 * i))),
  }));
}
