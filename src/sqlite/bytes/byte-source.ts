import type { Budget } from "../budget";
import { BudgetError } from "../errors";

/** A file that is read piece by piece, synchronously, and never held whole. */
export interface ByteSource {
  readonly size: number;
  /** Whether reading costs network traffic. */
  readonly remote?: boolean;
  /** The result must not be changed. It is short only at the end of the file. */
  read(offset: number, length: number, budget?: Budget): Uint8Array;
  /** Throws if what was read since the last call may come from another version of the file. */
  verify?(): Promise<void>;
}

export interface CacheShape {
  blockBytes: number;
  maxReadAheadBytes: number;
  capacityBytes: number;
}

/** Consecutive blocks that came from one read. */
interface Extent {
  start: number;
  bytes: Uint8Array;
}

/** A bounded cache over a slow source. Reads that follow one another fetch twice as much each time. */
export class BlockCache implements ByteSource {
  readonly size: number;
  readonly remote: boolean;
  private readonly extentOfBlock = new Map<number, Extent>();
  private readonly oldestFirst: Extent[] = [];
  private heldBytes = 0;

  constructor(
    private readonly source: ByteSource,
    private readonly shape: CacheShape,
  ) {
    this.size = source.size;
    this.remote = source.remote ?? false;
  }

  read(offset: number, length: number, budget?: Budget): Uint8Array {
    const end = Math.min(offset + length, this.size);
    if (offset >= end) return new Uint8Array();
    const first = this.pieceAt(offset, end, budget);
    if (first.length === end - offset) return first;
    const joined = new Uint8Array(end - offset);
    joined.set(first);
    for (let filled = first.length; filled < joined.length;) {
      const piece = this.pieceAt(offset + filled, end, budget);
      joined.set(piece, filled);
      filled += piece.length;
    }
    return joined;
  }

  async verify(): Promise<void> {
    await this.source.verify?.();
  }

  private pieceAt(offset: number, end: number, budget?: Budget): Uint8Array {
    const block = Math.floor(offset / this.shape.blockBytes);
    const { start, bytes } = this.extentOfBlock.get(block) ?? this.load(block, budget);
    return bytes.subarray(offset - start, end - start);
  }

  private load(firstBlock: number, budget?: Budget): Extent {
    const { blockBytes, maxReadAheadBytes, capacityBytes } = this.shape;
    const allowed = this.remote && budget ? budget.bytesLeft : Infinity;
    if (allowed < blockBytes) throw new BudgetError("bytes");
    const preceding = this.extentOfBlock.get(firstBlock - 1)?.bytes.length ?? 0;
    const wanted = Math.floor(Math.min(preceding * 2, maxReadAheadBytes, allowed) / blockBytes);
    let blocks = 1;
    while (blocks < wanted && !this.extentOfBlock.has(firstBlock + blocks)) blocks++;

    const start = firstBlock * blockBytes;
    const extent = {
      start,
      bytes: this.source.read(start, Math.min(blocks * blockBytes, this.size - start)),
    };
    if (this.remote && budget) budget.bytesLeft -= extent.bytes.length;
    for (const block of this.blocksOf(extent)) this.extentOfBlock.set(block, extent);
    this.oldestFirst.push(extent);
    this.heldBytes += extent.bytes.length;
    // Oldest first is enough: SQLite's own page cache keeps the pages that are read again and again.
    while (this.heldBytes > capacityBytes) this.dropOldest();
    return extent;
  }

  private dropOldest(): void {
    const extent = this.oldestFirst.shift()!;
    for (const block of this.blocksOf(extent)) this.extentOfBlock.delete(block);
    this.heldBytes -= extent.bytes.length;
  }

  private blocksOf({ start, bytes }: Extent): number[] {
    const { blockBytes } = this.shape;
    return Array.from({ length: Math.ceil(bytes.length / blockBytes) }, (_, i) => start / blockBytes + i);
  }
}
