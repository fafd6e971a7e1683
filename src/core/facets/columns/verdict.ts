import { isoParts, isTimeText } from "../../../common/iso-dates";
import type { Kind } from "../../../common/kinds";
import type { NumberRole } from "../../../common/number-style";
import { spellingsIn } from "../../../common/typed/spelling";
import type { Row, SqlValue } from "../../../sqlite/values";
import { attempt } from "../../errors";
import { isJson } from "../../formats/is-json";
import { isNumber, looksNumeric } from "../../formats/value-text";
import { REMOTE_BYTES } from "../../requests/job";
import { columnId, columnSql, type Column } from "../../schema/table-info";
import { simpleKeys } from "../../table/labels";
import type { TableRequest } from "../../table/table-request";
import { mayBeTime, readingsOf, timeFormatsOf } from "../../times/column-times";
import { detectTimeFormat } from "../../times/detect";
import type { Clock } from "../../times/meant-filter";
import type { TimeFormat } from "../../times/time-formats";
import type { TimeStyle } from "../ranges/time-edges";
import { remembered } from "../remembered";
import { chosenRole, isIdentifier, numberRole } from "./number-role";
import { firstAndLastRows } from "./sample";

const SAMPLED_ROWS = 500;
const SAMPLED_CELLS = 50_000;
/** Enough to tell what most of a column is. */
const JUDGED_VALUES = 100;
const VARIED = 0.98;
const LONG_BYTES = 1000;
/** Whole numbers as few and as close as these, such as ratings, are better listed than put in bins. */
const FEW_NUMBERS = 12;

const MARKS = [",", ";", ":", "/", "@", "|", "(", "-", "_", ".", " "];

export interface ColumnKind {
  kind: Kind;
  /** The type of the facet that opening it gives. */
  opens: string;
  /** What its numbers are, if it has any. */
  role?: NumberRole;
  /** Whether its file wrote 1,250 for 1.25, so that its filters read a comma in that way. */
  hasDecimalComma?: boolean;
  /** Given for times. */
  clock?: Clock;
  /** For JSON objects: the fields inside them. */
  keys?: { name: string; heading: string }[];
}

/** What a column seems to hold. It decides how the column is shown, and never what is counted. */
export interface Verdict extends ColumnKind {
  /** How many values were looked at, and how many of those differ. */
  sampled: number;
  distinct: number;
  role: NumberRole;
  /** Whether it names rows, so that a sum of it would mean nothing. */
  isIdentifier: boolean;
  /** Whether it is text that mostly spells numbers. */
  holdsNumerals: boolean;
  /** For numbers, a round width that makes about ten bands. For text, the marks that many of its values have. */
  width?: number;
  marks: string[];
  seemsWhole: boolean;
  /** Whether its values are too large to be compared unasked. */
  isBulky: boolean;
  /** Whether it is text that hardly ever repeats. */
  isFreeText: boolean;
  /** For times: how they are written, or else how they are worked out. */
  style?: TimeStyle;
  format?: TimeFormat;
}

/** What a verdict needs of a column's profile. */
type Ends = Record<"numbers" | "text", { rows: number; least: SqlValue; most: SqlValue }>;

/** Long text comes as an empty BLOB, and any BLOB as one byte, so that neither is read. */
export async function sampleOf(resolved: TableRequest, column: Column): Promise<SqlValue[]> {
  const together = column.field ? [column] : resolved.table.shown.filter(({ field }) => !field);
  const values = together
    .map(columnSql)
    .map(
      (name) =>
        `iif(typeof(${name}) = 'blob', x'00', iif(octet_length(${name}) > ${LONG_BYTES}, x'', ${name}))`,
    );
  const limit = Math.min(SAMPLED_ROWS, Math.ceil(SAMPLED_CELLS / values.length));
  const read = (): Promise<Row[]> => firstAndLastRows(resolved, values, limit);
  const rows = await (column.field ? read() : remembered(resolved, ["sample"], read));
  const index = together.indexOf(column);
  return rows.map((row) => row[index] ?? "").filter((value) => value !== "");
}

export function kindOfValue(value: SqlValue): Kind {
  if (typeof value !== "string") return isNumber(value) ? "number" : value?.length ? "bytes" : "text";
  if (/^\s*[[{]/.test(value) && isJson(value)) return /^\s*\[/.test(value) ? "list" : "object";
  return isTimeText(value) ? "time" : "text";
}

export function commonestKind(values: SqlValue[], { affinity }: Column): Kind {
  if (values.length === 0) return affinity === "INTEGER" || affinity === "REAL" ? "number" : "text";
  const step = Math.ceil(values.length / JUDGED_VALUES);
  const kinds = values
    .filter((_, i) => i % step === 0)
    .map(kindOfValue)
    .sort();
  const middle = kinds[kinds.length >> 1]!;
  return kinds.filter((kind) => kind === middle).length * 2 >= kinds.length ? middle : "text";
}

/** A time that is worked out is compared as `YYYY-MM-DD HH:MM:SS`. */
const WORKED_OUT: Clock = { separator: " ", finest: "second", hasTimeOfDay: true, misleadsDate: false };

function clockOf({ table }: TableRequest, column: Column, values: SqlValue[], style: TimeStyle): Clock {
  const texts = values.filter((value) => typeof value === "string").filter(isoParts);
  const { order, firstYear } = spellingsIn(table.sql).get(column.name) ?? {};
  return {
    ...style,
    hasTimeOfDay: texts.some((text) => isoParts(text)!.mark),
    misleadsDate: texts.some((text) => !isTimeText(text) || /[^Z]/.test(isoParts(text)!.zone ?? "")),
    order,
    firstYear,
  };
}

function bandWidth(numbers: number[], isWhole: boolean): number | undefined {
  const sorted = numbers.filter(Number.isFinite).sort((a, b) => a - b);
  const trimmed = Math.floor(sorted.length / 20);
  if (sorted.length === 0) return undefined;
  const rough = Math.max((sorted.at(-1 - trimmed)! - sorted[trimmed]!) / 10, Number(isWhole)) || 1;
  const exponent = Math.floor(Math.log10(rough));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`)).find((width) => width >= rough);
}

function marksIn(values: SqlValue[]): string[] {
  const having = (mark: string): number =>
    values.filter((value) => typeof value === "string" && value.includes(mark, 1)).length;
  return MARKS.filter((mark) => having(mark) * 4 > values.length);
}

function styleOf(values: SqlValue[]): TimeStyle {
  const times = values.filter((value) => typeof value === "string").filter(isTimeText);
  const separators = [...new Set(times.flatMap((time) => time[10] ?? []))];
  // With both a space and a T, the text sorts by day and no further.
  const finest = times.some(({ length }) => length === 7)
    ? "month"
    : separators.length === 1
      ? "second"
      : "day";
  return { separator: separators[0] ?? " ", finest };
}

/** @param profile The column's, whose ends stand in for a sample that found only blanks. */
export function verdictOn(resolved: TableRequest, column: Column, profile?: Ends): Promise<Verdict> {
  if (profile) return judge(resolved, column, profile);
  return remembered(
    resolved,
    ["verdict", columnId(column), chosenRole(resolved, column.field?.source ?? column) ?? ""],
    () => judge(resolved, column),
  );
}

async function judge(resolved: TableRequest, column: Column, profile?: Ends): Promise<Verdict> {
  const { request } = resolved;
  const sampled = await sampleOf(resolved, column);
  const ends = profile && (profile.numbers.rows > profile.text.rows ? profile.numbers : profile.text);
  const endValues = ends?.rows ? [ends.least, ends.most] : [];
  const values = sampled.length > 0 ? sampled : endValues;
  const numbers = values.filter(isNumber).map(Number);
  const numerals = values
    .filter((value) => typeof value === "string" && looksNumeric(value.trim()))
    .map(Number);
  const seemsWhole = (numerals.length > numbers.length ? numerals : numbers).every(Number.isInteger);
  const isBulky = values.filter((value) => value instanceof Uint8Array).length * 10 > values.length;
  const kind = commonestKind(values, column);
  const { size } = new Set(values);
  const isFreeText =
    (kind === "text" || kind === "object") &&
    values.length >= JUDGED_VALUES &&
    size >= values.length * VARIED;
  const verdict = {
    sampled: sampled.length,
    distinct: size,
    isIdentifier: isIdentifier(resolved, column),
    role:
      numbers.length + numerals.length > 0
        ? await numberRole(resolved, column, [...numbers, ...numerals])
        : ("quantity" as const),
    holdsNumerals: kind === "text" && (numerals.length + numbers.length) * 2 > values.length,
    seemsWhole,
    isBulky,
    isFreeText,
    width: bandWidth(numerals.length > numbers.length ? numerals : numbers, seemsWhole),
    marks: kind === "text" ? marksIn(values) : [],
  };

  const isKey = (await simpleKeys(resolved)).some(({ columns }) => columns[0] === column.name);
  if (isKey && kind !== "time") return { ...verdict, isFreeText: false, kind: "key", opens: "column" };
  // A number needs a name that suggests a time. Text speaks for itself, and ISO text must be read as its filters read it.
  const texts = values.filter((value) => typeof value === "string" && /^\d+[-/]/.test(value));
  const isAsked =
    readingsOf(resolved, column).length > 0 ||
    kind === "time" ||
    (values.length > 0 && mayBeTime(resolved, column));
  const budget = (): ReturnType<typeof request.budget> => request.budget(undefined, REMOTE_BYTES.suggestions);
  const [format] =
    isAsked || (texts.length * 2 > values.length && detectTimeFormat(column.name, texts))
      ? ((await attempt(() => timeFormatsOf(resolved, [column], budget))).value ?? [])
      : [];
  if (format)
    return { ...verdict, isFreeText: false, kind: "time", opens: "range", format, clock: WORKED_OUT };
  if (kind === "time") {
    const style = styleOf([...values, ...endValues]);
    return { ...verdict, kind, opens: "range", style, clock: clockOf(resolved, column, values, style) };
  }
  if (kind !== "number") return { ...verdict, kind, opens: kind === "list" ? "array" : "column" };
  const distinct = [...new Set(numbers)];
  const isFew =
    seemsWhole &&
    distinct.length <= Math.min(FEW_NUMBERS, numbers.length / 2) &&
    Math.max(...distinct) - Math.min(...distinct) <= 2 * FEW_NUMBERS;
  return {
    ...verdict,
    kind,
    opens: column.field?.part || (isFew && distinct.length > 1) ? "column" : "range",
  };
}
