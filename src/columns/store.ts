import type { Rows, StoredColumn } from "./column";
import { Lru } from "./lru";
import type { RowidList } from "./rowids";

export interface StoreOptions {
  budgetBytes: number;
  /** Up to this many rows, SQLite answers within a frame or two, so nothing is stored. */
  smallRowCount: number;
  /** How many rows SQLite reads in one step. */
  stepRows: number;
  /** Whether an index, or a scan that soon ends, is preferred to reading a column. */
  triesSqlFirst: boolean;
}

const DEFAULTS: StoreOptions = {
  budgetBytes: 256 * 1024 ** 2,
  smallRowCount: 10_000,
  stepRows: 32_768,
  triesSqlFirst: true,
};
/** Enough for the filters of a page and of each of its facets. A drag makes a new list at every step. */
const MOST_LISTS = 16;
const LISTS_SHARE = 1 / 5;
/** A longer one would take too much of the tab's memory for the time that it saves. */
const LONGEST_SPARE = 2 ** 21;

/** The memory that the columns of every table share. */
export class ColumnStore {
  readonly options: StoreOptions;
  readonly columns: Lru<StoredColumn>;
  /** The rows that recent filters left. */
  readonly lists: Lru<Rows>;
  /** Each table's rowids, which are never dropped. */
  readonly rowids = new Map<string, RowidList>();
  /** Which version of it each column or list of rowids was read from, by its key. */
  readonly versions = new Map<string, string>();
  /** Run when the store is closed. */
  readonly cleanUps: (() => void)[] = [];
  private positions = new Uint32Array();
  private scratch = new Uint32Array();
  /** What takes its place once a long list has kept it, touched already. */
  private spare = new Uint32Array();
  private longestRoom = 0;
  private ids = 0;

  constructor(options: Partial<StoreOptions> = {}) {
    this.options = { ...DEFAULTS, ...options };
    this.columns = new Lru(this.options.budgetBytes * (1 - LISTS_SHARE));
    this.lists = new Lru(this.options.budgetBytes * LISTS_SHARE, MOST_LISTS);
  }

  get heldBytes(): number {
    return (
      this.columns.heldBytes +
      this.lists.heldBytes +
      [...this.rowids.values()].reduce((sum, { heldBytes }) => sum + heldBytes, 0) +
      this.positions.byteLength +
      this.scratch.byteLength +
      this.spare.byteLength
    );
  }

  /** After a write, takes what the store before it read from the files. What was worked out from that is left. */
  takeOver(earlier: ColumnStore): void {
    for (const [key, version] of earlier.versions) {
      const [column, rowids] = [earlier.columns.get(key), earlier.rowids.get(key)];
      if (column) this.columns.set(key, column, column.heldBytes);
      if (rowids) this.rowids.set(key, rowids);
      this.versions.set(key, version);
    }
  }

  close(): void {
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
  }

  newId(): string {
    return String(this.ids++);
  }

  /** Room for a number for each row, until the next pause. Fresh memory would cost as much as the pass that fills it. */
  room(count: number): Uint32Array {
    this.longestRoom = Math.max(this.longestRoom, count);
    if (count > this.scratch.length) this.scratch = new Uint32Array(count);
    return this.scratch.subarray(0, count);
  }

  /** Makes a list of the first numbers in the room. It may hold up to twice its own memory. */
  takeFromRoom(count: number): Rows {
    const { scratch } = this;
    if (2 * count < scratch.length) return scratch.slice(0, count);
    [this.scratch, this.spare] = [this.spare, new Uint32Array()];
    return scratch.subarray(0, count);
  }

  /** For the time between clicks: touching new memory can take as long as a filter does. */
  prepare(): void {
    const { longestRoom } = this;
    const touched = (): Uint32Array<ArrayBuffer> => new Uint32Array(longestRoom).fill(1);
    if (this.scratch.length < longestRoom) this.scratch = touched();
    if (this.spare.length < longestRoom && longestRoom <= LONGEST_SPARE) this.spare = touched();
  }

  /** 0, 1, 2 and so on. Every table shares it, so that one loop serves with a filter and without. */
  firstRows(count: number): Rows {
    if (count > this.positions.length) {
      const positions = (this.positions = new Uint32Array(count));
      for (let row = 0; row < count; row++) positions[row] = row;
    }
    return this.positions.subarray(0, count);
  }
}
