import type { Arithmetic, ColumnSpec, StoredColumn } from "../column";
import type { ColumnBuilder } from "../filling/column-builder";
import { KIND } from "../values/value-list";

/** Some rows' numbers, with NaN for NULL. */
interface Numbers {
  values: Float64Array;
  /** By row, 1 for a REAL and 0 for an INTEGER. */
  reals: Uint8Array;
}

export function columnsIn(arithmetic: Arithmetic): ColumnSpec[] {
  if ("sign" in arithmetic) return [...columnsIn(arithmetic.left), ...columnsIn(arithmetic.right)];
  return "column" in arithmetic ? [arithmetic.column] : [];
}

/**
 * Adds some rows' results, as SQLite would give them. Returns false where an integer passes 53 bits.
 * @param columns By name. Each holds only doubles.
 */
export function addArithmetic(
  builder: ColumnBuilder,
  arithmetic: Arithmetic,
  columns: ReadonlyMap<string, StoredColumn>,
  from: number,
  to: number,
): boolean {
  const numbersOf = (part: Arithmetic): Numbers | undefined => {
    if ("column" in part) return read(columns.get(part.column.name)!, from, to);
    if ("constant" in part) return repeated(part.constant, to - from);
    const [left, right] = [numbersOf(part.left), numbersOf(part.right)];
    return left && right && combine(left, part.sign, right);
  };
  const result = numbersOf(arithmetic);
  if (!result) return false;
  const { values, reals } = result;
  const { coder } = builder;
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    builder.add(Number.isNaN(value) ? 0 : reals[i] ? coder.number(KIND.REAL, value) : coder.integer(value));
  }
  return true;
}

function read({ codes, values: { numbers, kinds } }: StoredColumn, from: number, to: number): Numbers {
  const [values, reals] = [new Float64Array(to - from), new Uint8Array(to - from)];
  for (let i = 0; i < values.length; i++) {
    const code = codes[from + i]!;
    values[i] = code === 0 ? NaN : numbers[code]!;
    reals[i] = Number(kinds[code] === KIND.REAL);
  }
  return { values, reals };
}

function repeated(constant: number | bigint, length: number): Numbers {
  return {
    values: new Float64Array(length).fill(Number(constant)),
    reals: new Uint8Array(length).fill(Number(typeof constant === "number")),
  };
}

/** The result takes the place of the left side. */
function combine(left: Numbers, sign: "+" | "-" | "*" | "/", right: Numbers): Numbers | undefined {
  const { values, reals } = left;
  for (let i = 0; i < values.length; i++) {
    const a = values[i]!;
    const b = right.values[i]!;
    const result = sign === "+" ? a + b : sign === "-" ? a - b : sign === "*" ? a * b : b === 0 ? NaN : a / b;
    const isReal = (reals[i] = sign === "/" ? 1 : reals[i]! | right.reals[i]!);
    if (!isReal && Math.abs(result) > Number.MAX_SAFE_INTEGER) return undefined;
    // An INTEGER has no negative zero.
    values[i] = isReal ? result : result + 0;
  }
  return left;
}
