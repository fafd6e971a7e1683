import { BLOCK_BYTES, joined, type Piece } from "./pieces";

const MOST_BLOCKS = (64 * 1024 ** 2) / BLOCK_BYTES;
/** Parts end where they like, so a block can lie across two of them. */
const MOST_FRAGMENTS = 4096;

/** The blocks of a remote file that are in memory. The oldest go first: SQLite's own cache has the busiest pages. */
export class Blocks {
  private readonly blocks = new Map<number, Uint8Array>();
  private readonly pinned = new Map<number, Uint8Array>();
  /** The ends of pieces that stop short of a block's edge, by block. */
  private readonly fragments = new Map<number, Piece[]>();

  constructor(private readonly size: number) {}

  get(block: number): Uint8Array | undefined {
    return this.pinned.get(block) ?? this.blocks.get(block);
  }

  /** Takes whole blocks, for good. */
  pin({ start, bytes }: Piece): void {
    for (let at = 0; at < bytes.length; at += BLOCK_BYTES)
      this.pinned.set((start + at) / BLOCK_BYTES, bytes.subarray(at, at + BLOCK_BYTES));
  }

  /** Returns the runs of whole blocks that the piece gave or completed. */
  add({ start, bytes }: Piece): Piece[] {
    const end = start + bytes.length;
    const from = Math.min(Math.ceil(start / BLOCK_BYTES) * BLOCK_BYTES, end);
    const to = end === this.size ? end : Math.max(from, end - (end % BLOCK_BYTES));
    const between = (a: number, b: number): Piece => ({
      start: a,
      bytes: bytes.subarray(a - start, b - start),
    });
    const whole = [this.mend(between(start, from)), between(from, to), this.mend(between(to, end))].filter(
      (piece): piece is Piece => Boolean(piece?.bytes.length),
    );
    for (const piece of whole) {
      for (let at = 0; at < piece.bytes.length; at += BLOCK_BYTES) {
        const block = (piece.start + at) / BLOCK_BYTES;
        this.blocks.delete(block);
        this.blocks.set(block, piece.bytes.subarray(at, at + BLOCK_BYTES));
      }
    }
    const room = Math.max(MOST_BLOCKS, (2 * bytes.length) / BLOCK_BYTES);
    for (const oldest of this.blocks.keys()) {
      if (this.blocks.size <= room) break;
      this.blocks.delete(oldest);
    }
    return whole;
  }

  /** The fragment's block, once both its halves have come. */
  private mend({ start, bytes }: Piece): Piece | undefined {
    if (bytes.length === 0) return undefined;
    if (this.fragments.size > MOST_FRAGMENTS) this.fragments.clear();
    const block = Math.floor(start / BLOCK_BYTES);
    const others = (this.fragments.get(block) ?? []).filter((other) => other.start !== start);
    const halves = [...others, { start, bytes: bytes.slice() }].sort((a, b) => a.start - b.start);
    this.fragments.set(block, halves);
    const mended = { start: block * BLOCK_BYTES, bytes: joined(halves.map((half) => half.bytes)) };
    return mended.bytes.length === Math.min(BLOCK_BYTES, this.size - mended.start) ? mended : undefined;
  }
}
