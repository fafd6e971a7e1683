import { quoteName } from "../../sqlite/sql-text";
import { encodeText } from "../../sqlite/text";
import type { SqlValue } from "../../sqlite/values";
import { newCodes, StoredColumn, translate, type Codes, type ColumnSpec } from "../column";
import { INDEX, type Judge } from "../judge";
import { release } from "../release";
import { sortValues } from "../values/sorting";
import { CLASS, KIND, longBytes, type ValueList } from "../values/value-list";
import { ValueCoder } from "./value-coder";

const BATCH_ROWS = 2 ** 15;
/** A column with a value this long holds documents or images, which nobody sorts or groups by. */
export const LONGEST_VALUE = 64 * 1024;
/** The same goes for values of this length on average, if they do not repeat. */
const LONGEST_USUAL_VALUE = 200;
/** SQLite sorts this many values, which cannot be interrupted, in about half a second. */
const MOST_VALUES_FOR_SQLITE_TO_SORT = 200_000;

/** Takes a column's values row by row, and makes a stored column of them. */
export class ColumnBuilder {
  readonly coder = new ValueCoder();
  /** Set by whoever meets a value past `LONGEST_VALUE`, and adds NULL in its place. */
  hasLongValue = false;
  private readonly batches: Codes[] = [];
  /** The latest rows' codes, which are narrowed once there are many. */
  private readonly batch = new Uint32Array(BATCH_ROWS);
  private inBatch = 0;
  private batchBytes = 0;

  constructor(readonly spec: ColumnSpec) {}

  get heldBytes(): number {
    return this.batchBytes + this.coder.values.heldBytes;
  }

  get isUnsuitable(): boolean {
    const { values, findsRepeats } = this.coder;
    return this.hasLongValue || (!findsRepeats && values.poolUsed > values.size * LONGEST_USUAL_VALUE);
  }

  add(code: number): void {
    if (this.inBatch === BATCH_ROWS) this.flush();
    this.batch[this.inBatch++] = code;
  }

  /** @param codes No more than a batch has room for. */
  addAll(codes: ArrayLike<number>): void {
    if (this.inBatch + codes.length > BATCH_ROWS) this.flush();
    this.batch.set(codes, this.inBatch);
    this.inBatch += codes.length;
  }

  codeOf(value: SqlValue): number {
    const { coder } = this;
    if (value === null) return 0;
    if (typeof value === "number") return coder.number(KIND.REAL, value);
    if (typeof value === "bigint")
      return Number.isSafeInteger(Number(value))
        ? coder.integer(Number(value))
        : coder.bytes(KIND.LONG, longBytes(value), 0, 8);
    const bytes = typeof value === "string" ? encodeText(value) : value;
    return typeof value === "string"
      ? coder.text(bytes, 0, bytes.length)
      : coder.bytes(KIND.BLOB, bytes, 0, bytes.length);
  }

  /** Gives undefined if only SQLite can order the values, and they are too many. */
  *finish(judge: Judge): Generator<void, StoredColumn | undefined> {
    this.flush();
    const unsorted = this.coder.values;
    const sorted = yield* sortValues(unsorted);
    if (sorted.values.numbers.buffer !== unsorted.numbers.buffer) release(unsorted.kinds, unsorted.numbers);
    const { places } = sorted;
    let { values } = sorted;
    let leaders: Uint32Array | undefined;
    const hasText = values.startOf(CLASS.TEXT) < values.startOf(CLASS.BLOB);
    if (hasText && (this.spec.collation !== "BINARY" || judge.encoding !== "UTF-8")) {
      if (values.size > MOST_VALUES_FOR_SQLITE_TO_SORT) return undefined;
      ({ values, leaders } = collate(judge, this.spec, values, places));
    } else leaders = tiedNumbers(values);
    yield;
    const codes = newCodes(
      this.batches.reduce((rows, batch) => rows + batch.length, 0),
      values.size,
    );
    this.batches.reduce((at, batch) => (translate(batch, places, codes, at), at + batch.length), 0);
    release(places, ...this.batches.splice(0));
    return new StoredColumn(values, codes, leaders);
  }

  private flush(): void {
    const narrowed = newCodes(this.inBatch, this.coder.values.size);
    narrowed.set(this.batch.subarray(0, this.inBatch));
    this.batches.push(narrowed);
    this.batchBytes += narrowed.byteLength;
    this.inBatch = 0;
  }
}

/** Under BINARY, only numbers tie: 1 with 1.0, and 0.0 with -0.0. */
function tiedNumbers(values: ValueList): Uint32Array | undefined {
  const { kinds, numbers } = values;
  let leaders: Uint32Array | undefined;
  for (let code = 2, end = values.startOf(CLASS.TEXT); code < end; code++) {
    const [isLong, wasLong] = [kinds[code] === KIND.LONG, kinds[code - 1] === KIND.LONG];
    const ties =
      isLong === wasLong
        ? !isLong && numbers[code] === numbers[code - 1]
        : values.compare(code, code - 1) === 0;
    if (!ties) continue;
    leaders ??= new Uint32Array(values.size).map((_, own) => own);
    leaders[code] = leaders[code - 1]!;
  }
  return leaders;
}

/** Has SQLite order the values, and changes `places` to match. */
function collate(
  judge: Judge,
  spec: ColumnSpec,
  values: ValueList,
  places: Uint32Array,
): { values: ValueList; leaders: Uint32Array | undefined } {
  const ranked = judge.over(
    "t",
    spec,
    values,
    (from) =>
      `select ${INDEX}, rank() over (order by ${quoteName(spec.name)}) - 1 from ${from} order by 2, 1`,
  );
  const order = Uint32Array.from(ranked, ([index]) => Number(index));
  const leaders = Uint32Array.from(ranked, ([, leader]) => Number(leader));
  const moved = new Uint32Array(order.length);
  order.forEach((index, place) => (moved[index] = place));
  translate(places, moved, places);
  return {
    values: values.pick(order),
    leaders: leaders.some((leader, code) => leader !== code) ? leaders : undefined,
  };
}
