import type { Arithmetic } from "../../../columns/column";
import { specOf } from "../../analysis/store-filters";
import { numberSql } from "../../analysis/terms";
import { own } from "../../config/lookup";
import type { Unit } from "../../config/units";
import type { Column } from "../../schema/table-info";
import { isSameUnit } from "../field-units";
import { numbersIn } from "../make";
import { FUNCTIONS, numbersInPattern, takesNumberAt } from "./functions";
import { FormulaError } from "./tokens";

/** A part of a formula, as SQL. */
export interface Expression {
  /** One operand, in which each field is a mark that `Inputs` can write out. */
  sql: string;
  /** Whether it is never anything but a number or NULL. */
  isNumber?: boolean;
  arithmetic?: Arithmetic;
  /** Given where it is only a field. */
  column?: Column;
  unit?: Unit;
}

const MARK = /\0(\d+)\0/g;
const ORDERS = /^(<|<=|>|>=)$/;

/** Each gives its first value, made a little larger or smaller. */
const KEEPS_UNIT = /^(abs|round|floor|ceil|ceiling|trunc)$/;

/**
 * The unit of a sum of these, or of a choice among them. A number that is written out takes that of the others.
 * A product or a quotient has none, since hours times 15 may be pay, and hours over 8 may be days.
 */
export function sharedUnit(values: Expression[]): Unit | undefined {
  const [first, ...others] = values.filter(({ sql }) => sql.includes("\0")).map(({ unit }) => unit);
  return first && others.every((other) => isSameUnit(first, other)) ? first : undefined;
}

/** The fields that a formula reads, and the ways in which it departs from SQLite. */
export class Inputs {
  private readonly columns: Column[] = [];

  constructor(private readonly unitOf: (column: Column) => Unit | undefined) {}

  field(column: Column): Expression {
    const known = this.columns.findIndex((one) => specOf(one).name === specOf(column).name);
    const index = known < 0 ? this.columns.push(column) - 1 : known;
    const isNumber = column.field?.isNumber;
    return {
      // As a column of text does, it then takes the 2024 of `[sold:year] = 2024` as text.
      sql: column.field && column.affinity === "TEXT" ? `cast(\0${index}\0 as text)` : `\0${index}\0`,
      column,
      isNumber,
      unit: this.unitOf(column),
      arithmetic: isNumber ? { column: specOf(column) } : undefined,
    };
  }

  /** Those that some SQL reads. */
  readBy(sql: string): Column[] {
    return this.columns.filter((_, index) => sql.includes(`\0${index}\0`));
  }

  written(sql: string, write: (column: Column) => string): string {
    return sql.replace(MARK, (_, index: string) => write(this.columns[Number(index)]!));
  }

  /** Text that is no number becomes NULL, where SQLite would take it as 0. */
  number(value: Expression): Expression {
    if (value.isNumber) return value;
    const number = value.column
      ? this.field(numbersIn(value.column))
      : { sql: `(${numberSql(value.sql)})`, isNumber: true };
    return { ...number, unit: value.unit };
  }

  /** Where one of them is a number, the others must be, since SQLite holds any text to be greater than it. */
  comparable(values: Expression[]): Expression[] {
    const hasNumber = values.some(({ isNumber, sql }) => isNumber && sql !== "null");
    return hasNumber ? values.map((value) => this.number(value)) : values;
  }

  binary(a: Expression, sign: string, b: Expression): Expression {
    if (/^(\|\||->>?)$/.test(sign)) return { sql: `(${a.sql} ${sign} ${b.sql})` };
    const takesNumbers = /^([-+*/%&|]|<<|>>|and|or)$/.test(sign);
    const sides = takesNumbers
      ? [this.number(a), this.number(b)]
      : ORDERS.test(sign)
        ? this.comparable([a, b])
        : [a, b];
    const [{ sql: first, arithmetic: left }, { sql: second, arithmetic: right }] = sides as [
      Expression,
      Expression,
    ];
    const isPlain = sign === "+" || sign === "-" || sign === "*" || sign === "/";
    return {
      sql: `(${first} ${sign === "/" ? "* 1.0 /" : sign} ${second})`,
      isNumber: true,
      arithmetic: isPlain && left && right ? { sign, left, right } : undefined,
      unit: sign === "+" || sign === "-" ? sharedUnit(sides) : undefined,
    };
  }

  call(name: string, given: Expression[]): Expression {
    const { takes = "", gives } = own(FUNCTIONS, name === "if" ? "iif" : name) ?? {};
    const others = given.slice(1);
    if (name === "printf" || name === "format") return this.formatted(name, given);
    const guarded = given.map((value, i) =>
      takesNumberAt(name, i, given.length) ? this.number(value) : value,
    );
    const values = name === "min" || name === "max" ? this.comparable(guarded) : guarded;
    const results = takes.startsWith("test") ? others : values;
    return {
      sql: `${name}(${values.map(({ sql }) => sql).join(", ")})`,
      isNumber: gives === "number" || (gives === "any" && results.every(({ isNumber }) => isNumber)),
      unit: gives === "any" ? sharedUnit(results) : KEEPS_UNIT.test(name) ? values[0]?.unit : undefined,
    };
  }

  /** A pattern's `%d` writes 0 for NULL and for text, so the whole is NULL then, as a sum would be. */
  private formatted(name: string, [pattern, ...given]: Expression[]): Expression {
    if (!pattern) return { sql: `${name}()` };
    const isWrittenOut = /^'([^']|'')*'$/.test(pattern.sql);
    if (!isWrittenOut && given.some(({ isNumber }) => !isNumber))
      throw new FormulaError(
        `write the pattern of ${name}() out in single quotes, as in '%05d', so that it is known which values are numbers.`,
      );
    const wanted = isWrittenOut ? numbersInPattern(pattern.sql) : given.map(() => true);
    const values = given.map((value, i) => (wanted[i] ? this.number(value) : value));
    const call = `${name}(${[pattern, ...values].map(({ sql }) => sql).join(", ")})`;
    const missing = values.filter((_, i) => wanted[i]).map(({ sql }) => `${sql} is null`);
    return { sql: missing.length > 0 ? `iif(${missing.join(" or ")}, null, ${call})` : call };
  }
}

export function numeral(text: string): Expression {
  // SQLite and JavaScript may round a longer one differently.
  const isShort = /^[\d.]{1,15}$/.test(text);
  const arithmetic = isShort ? { constant: text.includes(".") ? Number(text) : BigInt(text) } : undefined;
  return { sql: text, isNumber: true, arithmetic };
}
