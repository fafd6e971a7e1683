import type { Budget } from "../budget";
import type { ByteSource } from "../bytes/byte-source";
import { HEADER_BYTES, isUtf16 } from "./header";
import { parseHeader } from "./parse-header";
import {
  cellStarts,
  childrenOf,
  DamagedPage,
  DEEPEST,
  isBranch,
  LEAF,
  RESERVED_BYTES_OFFSET,
} from "./table-tree";

/** The varint at an offset, and the offset after it. */
export function varintAt(bytes: Uint8Array, at: number): [value: bigint, end: number] {
  let value = 0n;
  for (let i = 0; i < 8; i++) {
    const byte = bytes[at + i];
    if (byte === undefined) throw new DamagedPage();
    value = (value << 7n) | BigInt(byte & 127);
    if (byte < 128) return [value, at + i + 1];
  }
  return [BigInt.asIntN(64, (value << 8n) | BigInt(bytes[at + 8] ?? 0)), at + 9];
}

export interface Cell {
  /** The record's length. */
  size: number;
  /** The leaf, from the record's start on. */
  bytes: Uint8Array;
}

/** A b-tree in a remote file, walked without SQLite. Walks that are started together fetch side by side. */
export class RemoteTree {
  private constructor(
    private readonly source: ByteSource,
    private readonly root: number,
    private readonly budget: Budget,
    readonly pageSize: number,
    readonly usable: number,
    readonly isUtf8: boolean,
  ) {}

  static async open(source: ByteSource, root: number, budget: Budget): Promise<RemoteTree> {
    const head = await source.load!(0, HEADER_BYTES, budget);
    const { pageSize = 0 } = parseHeader(head);
    return new RemoteTree(
      source,
      root,
      budget,
      pageSize,
      pageSize - head[RESERVED_BYTES_OFFSET]!,
      !isUtf16(head),
    );
  }

  async page(number: number): Promise<Uint8Array> {
    if (!(number > 1 && number * this.pageSize <= this.source.size)) throw new DamagedPage();
    return this.source.load!((number - 1) * this.pageSize, this.pageSize, this.budget);
  }

  /** Roughly what its leaves come to, judged by one way down. */
  async estimateBytes(): Promise<number> {
    let bytes = this.pageSize;
    for (let page = await this.page(this.root), depth = 0; isBranch(page) && depth < DEEPEST; depth++) {
      const children = childrenOf(page);
      bytes *= children.length;
      page = await this.page(children[0]!);
    }
    return bytes;
  }

  async find(rowid: bigint): Promise<Cell | undefined> {
    let page = await this.page(this.root);
    for (let depth = 0; isBranch(page) && depth < DEEPEST; depth++) {
      const branch = page;
      const cell = cellStarts(branch, 12).findIndex((start) => varintAt(branch, start + 4)[0] >= rowid);
      page = await this.page(childrenOf(branch).at(cell)!);
    }
    if (page[0] !== LEAF) throw new DamagedPage();
    for (const start of cellStarts(page, 8)) {
      const [size, afterSize] = varintAt(page, start);
      const [found, afterRowid] = varintAt(page, afterSize);
      if (found === rowid) return { size: Number(size), bytes: page.subarray(afterRowid) };
    }
    return undefined;
  }
}
