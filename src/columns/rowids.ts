import { copyInto, firstWhere } from "./values/value-list";

/** The rowid at each position, rising. Without gaps they take no memory. */
export class Rowids {
  /** @param list Absent when they count up from `first`. */
  constructor(
    public count = 0,
    public first = 0,
    public list?: Float64Array | Uint32Array,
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

  /** @param rising Each is above the one before it. */
  append(rising: Float64Array): void {
    const { length } = rising;
    if (length === 0) return;
    if (this.count === 0) this.first = rising[0]!;
    const count = this.count + length;
    if (this.list || rising[length - 1] !== this.first + count - 1) {
      this.list ??= new Float64Array(this.count).map((_, position) => this.first + position);
      if (count > this.list.length) this.list = copyInto(new Float64Array(2 * count), this.list);
      this.list.set(rising, this.count);
    }
    this.count = count;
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
