import type { Affinity } from "../sqlite/affinity";
import { CLASS, KIND, type ValueList } from "./values/value-list";

export type Codes = Uint8Array | Uint16Array | Uint32Array;

/** Positions in a table, from 0, in rising order. */
export type Rows = Uint32Array;

/** What SQLite needs to know of a column in order to treat its values as the table does. */
export interface ColumnSpec {
  name: string;
  affinity: Affinity;
  collation: "BINARY" | "NOCASE" | "RTRIM";
  /** Given for a column that the table does not have. Its name is then one that only the store knows. */
  computed?: Computation;
}

/**
 * What is known of an expression, which spares SQLite from being asked about every value.
 * - `keeps numbers`: it gives any finite number back unchanged.
 * - `rises`: over numbers of one type and sign, and over times, it is the same between two equal results that are not NULL.
 * - `looks up`: it reads other tables, by `+table.column`.
 */
export type Trait = "keeps numbers" | "rises" | "looks up";

/** How a column is worked out from others. It is then kept, and used as any other is. */
export interface Computation {
  /** Its value in a row of the table. */
  sql: string;
  inputs: ColumnSpec[];
  /** The same, from the inputs alone. Absent where more decides it, such as the time or other rows. */
  overInputs?: string;
  trait?: Trait;
  /** The same again, in a form that needs no SQLite. */
  arithmetic?: Arithmetic;
  /** Whether its input is so much larger than itself that the input is better left unread. */
  hasBulkyInput?: boolean;
  /** For a column of the row that its one input leads to. */
  through?: Through;
}

/** The far end of a key. */
export interface Through<Table = unknown> {
  /** The other table in the store, unless it has more rows than this. */
  table(mostRows: number): Promise<Table | undefined>;
  /** Its columns: the one that the key matches, and the one that is wanted. */
  key: ColumnSpec;
  target: ColumnSpec;
  /** As `overInputs`, but it gives that row's rowid. */
  rowidSql: string;
  /** Whether empty text leads nowhere. */
  skipsBlank: boolean;
}

/** Over columns of numbers. A bigint is an INTEGER, and a quotient is always a REAL. */
export type Arithmetic =
  | { column: ColumnSpec }
  | { constant: number | bigint }
  | { sign: "+" | "-" | "*" | "/"; left: Arithmetic; right: Arithmetic };

/** Room for a code in each row, as narrow as the number of values allows. */
export function newCodes(rowCount: number, valueCount: number): Codes {
  if (valueCount <= 2 ** 8) return new Uint8Array(rowCount);
  return valueCount <= 2 ** 16 ? new Uint16Array(rowCount) : new Uint32Array(rowCount);
}

const stage = new Uint32Array(4096);

/** Writes each code, as `table` translates it, into `into` from `at` on. */
export function translate(codes: Codes, table: Codes, into: Codes, at = 0): Codes {
  // The browser's own copying changes the width, since a loop that met every width would be compiled for each.
  for (let from = 0; from < codes.length; from += stage.length) {
    const count = Math.min(stage.length, codes.length - from);
    stage.set(codes.subarray(from, from + count));
    lookUp(table, count);
    into.set(stage.subarray(0, count), at + from);
  }
  return into;
}

function lookUp(table: Codes, count: number): void {
  for (let i = 0; i < count; i++) stage[i] = table[stage[i]!]!;
}

/** Every row's value, as a code into the distinct values. Those are in SQLite's order, and code 0 is NULL. */
export class StoredColumn {
  /** What to sort and group by: in each row, the first of the codes that SQLite holds equal to its own. */
  readonly ranks: Codes;
  private knownToHaveNull: boolean | undefined;

  /** @param leaders That first code for each code. Absent unless values that differ tie, as 1 and 1.0 do. */
  constructor(
    readonly values: ValueList,
    readonly codes: Codes,
    readonly leaders?: Uint32Array,
  ) {
    this.ranks = leaders ? translate(codes, leaders, newCodes(codes.length, values.size)) : codes;
  }

  get hasNull(): boolean {
    return (this.knownToHaveNull ??= this.codes.includes(0));
  }

  /** Whether every value is NULL or a number that a double holds exactly. */
  get holdsOnlyDoubles(): boolean {
    return this.values.startOf(CLASS.TEXT) === this.values.size && !this.values.kinds.includes(KIND.LONG);
  }

  get heldBytes(): number {
    const ties = this.leaders ? this.leaders.byteLength + this.ranks.byteLength : 0;
    return this.values.heldBytes + this.codes.byteLength + ties;
  }
}
