import type { Rows } from "./column";
import type { RowidList } from "./rowids";
import { bitsIn } from "./values/dense-ranks";
import { firstWhere } from "./values/value-list";

/** The rowids of some of a table's rows. They are held outside the budget, so each row has only a bit. */
export class ChosenRowids implements RowidList {
  readonly count: number;
  private readonly marks: Int32Array;
  /** By word of marks: how many rows are chosen before it. */
  private readonly passed: Uint32Array;

  constructor(
    private readonly all: RowidList,
    rows: Rows,
  ) {
    const marks = (this.marks = new Int32Array((all.count >>> 5) + 1));
    const passed = (this.passed = new Uint32Array(marks.length));
    for (let i = 0; i < rows.length; i++) marks[rows[i]! >>> 5]! |= 1 << rows[i]!;
    for (let word = 1; word < marks.length; word++)
      passed[word] = passed[word - 1]! + bitsIn(marks[word - 1]!);
    this.count = rows.length;
  }

  get heldBytes(): number {
    return this.marks.byteLength + this.passed.byteLength;
  }

  at(position: number): number {
    const { marks, passed } = this;
    const word = firstWhere(0, passed.length, (one) => passed[one]! > position) - 1;
    let left = marks[word]!;
    for (let skipped = passed[word]!; skipped < position; skipped++) left &= left - 1;
    return this.all.at(32 * word + 31 - Math.clz32(left & -left));
  }

  before(rowid: number): number {
    const row = this.all.before(rowid);
    return this.passed[row >>> 5]! + bitsIn(this.marks[row >>> 5]! & ~(-1 << row));
  }
}
