import type { ByteSource } from "../bytes/byte-source";
import { HEADER_BYTES } from "./header";
import { parseHeader } from "./parse-header";

const INDEX_INTERIOR = 2;
const INTERIOR = 5;
export const LEAF = 13;
export const RESERVED_BYTES_OFFSET = 20;
/** SQLite's own limit. */
export const DEEPEST = 20;

/** A page is not what the file format says that it must be. SQLite is left to say what is wrong. */
export class DamagedPage extends Error {
  override name = "DamagedPage";
}

export const uint16At = (bytes: Uint8Array, at: number): number => (bytes[at]! << 8) | bytes[at + 1]!;

export const uint32At = (bytes: Uint8Array, at: number): number =>
  bytes[at]! * 2 ** 24 + ((bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!);

export const isBranch = (page: Uint8Array): boolean => page[0] === INTERIOR || page[0] === INDEX_INTERIOR;

export function cellStarts(page: Uint8Array, headerBytes: number): number[] {
  const starts: number[] = [];
  for (let cell = 0, cells = uint16At(page, 3); cell < cells; cell++)
    starts.push(uint16At(page, headerBytes + 2 * cell));
  return starts;
}

/** The pages below a branch of any tree but the schema's, in order. */
export function childrenOf(page: Uint8Array): number[] {
  const starts = cellStarts(page, 12);
  if (starts.length === 0 || 12 + 2 * starts.length > page.length) throw new DamagedPage();
  return [...starts, 8].map((start) => uint32At(page, start));
}

/** How much of a record that overflows is on its own page. @param most The longest that does not overflow. */
export function localSizeOf(size: number, usable: number, most = usable - 35): number {
  const least = Math.floor(((usable - 12) * 32) / 255) - 23;
  const fitting = least + ((size - least) % (usable - 4));
  return fitting <= most ? fitting : least;
}

/** The pages of a table that has rowids: https://www.sqlite.org/fileformat2.html#b_tree_pages */
export class TableTree {
  readonly pageSize: number;
  /** The bytes of a page that are not reserved for extensions. */
  readonly usable: number;
  /** The longest record that does not overflow. */
  readonly mostLocal: number;
  private readonly pageCount: number;

  constructor(
    private readonly source: ByteSource,
    private readonly root: number,
  ) {
    const head = source.read(0, HEADER_BYTES);
    const pageSize = head.length === HEADER_BYTES ? parseHeader(head).pageSize : undefined;
    if (!pageSize) throw new DamagedPage();
    this.pageSize = pageSize;
    this.usable = pageSize - head[RESERVED_BYTES_OFFSET]!;
    this.mostLocal = this.usable - 35;
    this.pageCount = Math.floor(source.size / pageSize);
  }

  /** The leaves in rowid order, as the numbers of those that share a parent. They have been asked of the source. */
  async *leaves(): AsyncGenerator<number[]> {
    const visited = new Uint8Array(this.pageCount + 1);
    const willScan = async (pages: number[]): Promise<void> => {
      // A page that is reached twice would make a loop, or rows that count twice.
      if (pages.some((page) => visited[page]!++ !== 0)) throw new DamagedPage();
      await this.source.willScan?.(
        pages.map((page) => (page - 1) * this.pageSize),
        this.pageSize,
      );
    };
    await willScan([this.root]);
    if (this.pages(this.root)[0] === LEAF) return void (yield [this.root]);
    const unread: [page: number, depth: number][] = [[this.root, 0]];
    for (let next = unread.pop(); next; next = unread.pop()) {
      const [parent, depth] = next;
      if (depth > DEEPEST) throw new DamagedPage();
      if (depth > 0) await willScan([parent]);
      const children = this.children(parent);
      if (this.pages(children[0]!)[0] !== LEAF)
        for (const child of children.reverse()) unread.push([child, depth + 1]);
      else yield await willScan(children).then(() => children);
    }
  }

  localSize(size: number): number {
    return localSizeOf(size, this.usable);
  }

  /** Copies pages, one after another. Those that follow each other in the file are read together. */
  copyPages(numbers: number[], into: Uint8Array): void {
    for (let from = 0, to = 1; from < numbers.length; from = to++) {
      while (to < numbers.length && numbers[to] === numbers[to - 1]! + 1) to++;
      into.set(this.pages(numbers[from]!, to - from), from * this.pageSize);
    }
  }

  /** Fills `into` from an offset in a record that overflows, whose first bytes are those of `leaf` from `start` to `end`. */
  copyPayload(leaf: Uint8Array, start: number, end: number, offset: number, into: Uint8Array): void {
    if (offset + into.length > this.source.size) throw new DamagedPage();
    for (let page = leaf, link = end; ; [start, end, link] = [4, this.usable, 0]) {
      const from = start + Math.max(0, offset);
      if (from < end)
        into.set(page.subarray(from, Math.min(end, start + offset + into.length)), Math.max(0, -offset));
      offset -= end - start;
      if (offset + into.length <= 0) return;
      page = this.pages(uint32At(page, link));
    }
  }

  private children(number: number): number[] {
    const page = this.pages(number);
    if (page[0] !== INTERIOR) throw new DamagedPage();
    return childrenOf(page.subarray(0, this.usable));
  }

  /** Page 1 belongs to the schema, so no table leads to it. */
  private pages(first: number, count = 1): Uint8Array {
    if (!(first > 1 && first + count - 1 <= this.pageCount)) throw new DamagedPage();
    return this.source.read((first - 1) * this.pageSize, count * this.pageSize);
  }
}
