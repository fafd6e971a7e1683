import { copyInto, firstWhere } from "./values/value-list";

/** The rowid at each position, rising. */
export type RowidList = Pick<Rowids, "count" | "heldBytes" | "at" | "before">;

/** A whole table's. Without gaps they take no memory. */
export class Rowids {
  /** @param list Absent when they count up from `first`. */
  constructor(
    public count = 0,
    public first = 0,
    public list?: Float64Array,
  ) {}

  get heldBytes(): number {
    return this.list?.byteLength ?? 0;
  }

  push(rowid: number): void {
    if (this.count === 0) this.first = rowid;
    if (!this.list && rowid === this.first + this.count) return void this.count++;
    this.list ??= Float64Array.from({ length: this.count }, (_, position) => this.first + position);
    if (this.count === this.list.length) this.list = copyInto(new Float64Array(2 * this.count), this.list);
    this.list[this.count++] = rowid;
  }

  /** @param rising Each is above all that came before it. */
  append(rising: Float64Array): void {
    const last = this.first + this.count + rising.length - 1;
    if (this.count > 0 && !this.list && rising.at(-1) === last) this.count += rising.length;
    else for (let i = 0; i < rising.length; i++) this.push(rising[i]!);
  }

  at(position: number): number {
    return this.list ? this.list[position]! : this.first + position;
  }

  /** How many rows have a lower rowid, which is this one's position if it exists. */
  before(rowid: number): number {
    const { list, count } = this;
    if (!list) return Math.max(0, Math.min(count, Math.ceil(rowid) - this.first));
    return firstWhere(0, count, (position) => list[position]! >= rowid);
  }
}
