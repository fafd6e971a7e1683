import { decodeText } from "../text";
import type { SqlValue } from "../values";
import { varintAt, type Cell, type RemoteTree } from "./remote-tree";
import { DamagedPage, localSizeOf, uint32At } from "./table-tree";

/** https://www.sqlite.org/fileformat2.html#record_format */
const FIXED_SIZES = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0];
const [REAL, ZERO, FIRST_BLOB] = [7, 8, 12];
const START_BYTES = 64;

/** The first bytes of a BLOB. */
export type BlobStart = Uint8Array & { fullLength: number };

interface Field {
  type: number;
  offset: number;
  length: number;
}

/** A record that overflows its leaf, read without the pages that only a long BLOB's middle is on. */
export class LongRecord {
  private readonly fields: Field[] = [];
  private readonly local: Uint8Array;
  /** The overflow pages that are known, by their place in the chain. */
  private readonly chain: number[];
  private readonly pageCount: number;
  private isInOneRun: Promise<boolean> | undefined;

  private constructor(
    private readonly tree: RemoteTree,
    private readonly cell: Cell,
  ) {
    this.local = cell.bytes.subarray(0, localSizeOf(cell.size, tree.usable));
    this.chain = [uint32At(cell.bytes, this.local.length)];
    this.pageCount = Math.ceil((cell.size - this.local.length) / (tree.usable - 4));
  }

  /** Undefined unless the record overflows. */
  static async read(tree: RemoteTree, cell: Cell): Promise<LongRecord | undefined> {
    if (cell.size <= tree.usable - 35) return undefined;
    const record = new LongRecord(tree, cell);
    const [headerSize, start] = varintAt(cell.bytes, 0);
    const header = await record.bytes(0, Number(headerSize));
    let offset = header.length;
    for (let at = start, serial; at < header.length;) {
      [serial, at] = varintAt(header, at);
      const type = Number(serial);
      const length = type >= FIRST_BLOB ? Math.floor((type - FIRST_BLOB) / 2) : FIXED_SIZES[type]!;
      record.fields.push({ type, offset, length });
      offset += length;
    }
    if (offset !== cell.size) throw new DamagedPage();
    return record;
  }

  /** A row that is older than some columns ends before them. */
  get fieldCount(): number {
    return this.fields.length;
  }

  /** Zero for any other value. */
  blobLength(index: number): number {
    const field = this.fields[index];
    return field && field.type >= FIRST_BLOB && field.type % 2 === 0 ? field.length : 0;
  }

  async blobStart(index: number): Promise<BlobStart> {
    const { offset, length } = this.fields[index]!;
    return Object.assign(await this.bytes(offset, Math.min(length, START_BYTES)), { fullLength: length });
  }

  async value(index: number): Promise<SqlValue> {
    const { type, offset, length } = this.fields[index]!;
    if (length === 0 && type < FIRST_BLOB) return type === 0 ? null : BigInt(type - ZERO);
    const bytes = await this.bytes(offset, length);
    if (type >= FIRST_BLOB) return type % 2 ? decodeText(bytes) : bytes;
    if (type !== REAL)
      return BigInt.asIntN(
        8 * length,
        bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n),
      );
    const number = new DataView(bytes.buffer).getFloat64(0);
    return Number.isNaN(number) ? null : number;
  }

  private async bytes(offset: number, length: number): Promise<Uint8Array> {
    const { local, tree } = this;
    if (offset + length > this.cell.size) throw new DamagedPage();
    const wanted = new Uint8Array(length);
    const here = local.subarray(offset, offset + length);
    wanted.set(here);
    const perPage = tree.usable - 4;
    const [from, to] = [offset + here.length - local.length, offset + length - local.length];
    if (here.length === length) return wanted;
    const first = Math.floor(from / perPage);
    const places = Array.from({ length: Math.ceil(to / perPage) - first }, (_, i) => first + i);
    const isRun = places.at(-1)! > 1 && (await (this.isInOneRun ??= this.checkRun()));
    if (!isRun) await this.follow(places.at(-1)!);
    const pages = await Promise.all(
      places.map((place) => tree.page(isRun ? this.chain[0]! + place : this.chain[place]!)),
    );
    for (const [i, page] of pages.entries()) {
      const start = places[i]! * perPage;
      if (isRun && uint32At(page, 0) !== this.linkInRun(places[i]!)) throw new DamagedPage();
      const piece = page.subarray(4 + Math.max(0, from - start), 4 + Math.min(perPage, to - start));
      wanted.set(piece, local.length + Math.max(from, start) - offset);
    }
    return wanted;
  }

  private async follow(last: number): Promise<void> {
    for (let place = 0; place < last; place++)
      this.chain[place + 1] ??= uint32At(await this.tree.page(this.chain[place]!), 0);
  }

  private linkInRun(place: number): number {
    return place === this.pageCount - 1 ? 0 : this.chain[0]! + place + 1;
  }

  /**
   * Each overflow page names the next, so SQLite reads them all to reach a later column. Unless the file had free
   * pages to reuse they lie in one run, and then the last is where a chain of this length ends, filled to the very
   * byte at which this record does. A record that ends in zeros gives no such sign.
   */
  private async checkRun(): Promise<boolean> {
    const { tree, pageCount, cell, local } = this;
    const places = [0, pageCount >> 1, pageCount - 1];
    const pages = await Promise.all(places.map((place) => tree.page(this.chain[0]! + place))).catch(
      (error) => {
        if (error instanceof DamagedPage) return undefined;
        throw error;
      },
    );
    if (!pages || pages.some((page, i) => uint32At(page, 0) !== this.linkInRun(places[i]!))) return false;
    const end = 4 + cell.size - local.length - (pageCount - 1) * (tree.usable - 4);
    const last = pages[2]!;
    return (
      last.subarray(Math.max(4, end - 8), end).some(Boolean) && !last.subarray(end, tree.usable).some(Boolean)
    );
  }
}
