import type { Budget } from "../budget";

/** A file that is read piece by piece, synchronously, and never held whole. */
export interface ByteSource {
  readonly size: number;
  /** Whether reading costs network traffic. */
  readonly remote?: boolean;
  /** The result must not be changed, or kept across an await. It is short only at the end of the file. */
  read(offset: number, length: number, budget?: Budget): Uint8Array;
  /** A read that awaits the network. Those that are made together, on one budget, are fetched side by side. */
  load?(offset: number, length: number, budget: Budget): Promise<Uint8Array>;
  /** Told of the pieces that a scan reads next. It resolves once they can be read without a wait. */
  willScan?(offsets: number[], length: number): Promise<void>;
  /** Throws if what was read since the last call may come from another version of the file. */
  verify?(): Promise<void>;
}

export interface CacheShape {
  blockBytes: number;
  maxReadAheadBytes: number;
  readonly capacityBytes: number;
}

/** Consecutive blocks that came from one read. */
interface Extent {
  start: number;
  bytes: Uint8Array;
  /** How many of them no later read has replaced. */
  blocks: number;
}

/** A bounded cache over a slow source. Reads that follow one another fetch twice as much each time. */
export class BlockCache implements ByteSource {
  readonly size: number;
  /** Told of memory that is free for another use. */
  onDrop?: (bytes: Uint8Array) => void;
  private readonly extentOfBlock = new Map<number, Extent>();
  private readonly oldestFirst = new Set<Extent>();
  private heldBytes = 0;

  constructor(
    private readonly source: ByteSource,
    private readonly shape: CacheShape,
  ) {
    this.size = source.size;
  }

  read(offset: number, length: number): Uint8Array {
    const end = Math.min(offset + length, this.size);
    if (offset >= end) return new Uint8Array();
    const first = this.pieceAt(offset, end);
    if (first.length === end - offset) return first;
    const joined = new Uint8Array(end - offset);
    joined.set(first);
    for (let filled = first.length; filled < joined.length;) {
      const piece = this.pieceAt(offset + filled, end);
      joined.set(piece, filled);
      filled += piece.length;
    }
    return joined;
  }

  holds(start: number, end: number): boolean {
    const { blockBytes } = this.shape;
    for (let block = Math.floor(start / blockBytes); block * blockBytes < end; block++)
      if (!this.extentOfBlock.has(block)) return false;
    return true;
  }

  /** Takes whole blocks that were read by other means. */
  keep(start: number, bytes: Uint8Array): void {
    const extent = { start, bytes, blocks: 0 };
    for (const block of this.blocksOf(extent)) {
      const earlier = this.extentOfBlock.get(block);
      if (earlier && --earlier.blocks === 0) this.drop(earlier);
      this.extentOfBlock.set(block, extent);
      extent.blocks++;
    }
    this.oldestFirst.add(extent);
    this.heldBytes += bytes.length;
    this.trim();
  }

  /** Oldest first is enough: SQLite's own page cache keeps the pages that are read again and again. */
  trim(): void {
    const { capacityBytes } = this.shape;
    for (const extent of this.oldestFirst) {
      if (this.heldBytes <= capacityBytes) return;
      this.drop(extent);
    }
  }

  private pieceAt(offset: number, end: number): Uint8Array {
    const block = Math.floor(offset / this.shape.blockBytes);
    const { start, bytes } = this.extentOfBlock.get(block) ?? this.fill(block);
    return bytes.subarray(offset - start, end - start);
  }

  private fill(firstBlock: number): Omit<Extent, "blocks"> {
    const { blockBytes, maxReadAheadBytes } = this.shape;
    const preceding = this.extentOfBlock.get(firstBlock - 1)?.bytes.length ?? 0;
    const wanted = Math.floor(Math.min(preceding * 2, maxReadAheadBytes) / blockBytes);
    let blocks = 1;
    // A scan reads a branch of its tree before the leaves that lie in front of it, and must not stop at each.
    while (blocks < wanted && (this.extentOfBlock.get(firstBlock + blocks)?.bytes.length ?? 0) <= blockBytes)
      blocks++;

    const start = firstBlock * blockBytes;
    const bytes = this.source.read(start, Math.min(blocks * blockBytes, this.size - start));
    this.keep(start, bytes);
    return { start, bytes };
  }

  private drop(extent: Extent): void {
    for (const block of this.blocksOf(extent))
      if (this.extentOfBlock.get(block) === extent) this.extentOfBlock.delete(block);
    this.oldestFirst.delete(extent);
    this.heldBytes -= extent.bytes.length;
    this.onDrop?.(extent.bytes);
  }

  private blocksOf({ start, bytes }: Extent): number[] {
    const { blockBytes } = this.shape;
    return Array.from({ length: Math.ceil(bytes.length / blockBytes) }, (_, i) => start / blockBytes + i);
  }
}
