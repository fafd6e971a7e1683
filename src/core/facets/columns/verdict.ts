import { isTimeText } from "../../../common/iso-dates";
import type { Kind } from "../../../common/kinds";
import { BudgetError } from "../../../sqlite/errors";
import type { Row, SqlValue } from "../../../sqlite/values";
import type { Profile } from "../../analysis/questions";
import { attempt } from "../../errors";
import { isJson } from "../../formats/is-json";
import { isNumber, looksNumeric } from "../../formats/value-text";
import { REMOTE_BYTES } from "../../requests/job";
import { sqlName } from "../../schema/names";
import type { Column } from "../../schema/table-info";
import { simpleKeys } from "../../table/labels";
import { sourceSql } from "../../table/source";
import type { TableRequest } from "../../table/table-request";
import { corrections, mayBeTime, timeFormatsOf } from "../../times/column-times";
import { detectTimeFormat } from "../../times/detect";
import type { TimeFormat } from "../../times/time-formats";
import type { TimeStyle } from "../ranges/time-edges";
import { remembered } from "../remembered";
import { columnOrigin } from "../column-origin";

/** From each end of the table. Filters play no part, so a column is of one kind on every page. */
const SAMPLED_ROWS = 500;
const SAMPLED_CELLS = 50_000;
/** Enough to tell what most of a column is. */
const JUDGED_VALUES = 100;
const VARIED = 0.98;
const LONG_BYTES = 1000;
/** Whole numbers as few and as close as these, such as ratings, are better listed than put in bins. */
const FEW_NUMBERS = 12;

const IDENTIFIER = /(^|[_ ])(id|ID|Id|rowid|pk|fid|uuid)$|[a-z](Id|ID)$/;

export interface ColumnKind {
  kind: Kind;
  /** The type of the facet that opening it gives. */
  opens: string;
}

/** What a column seems to hold. It decides how the column is shown, and never what is counted. */
export interface Verdict extends ColumnKind {
  /** How many values were looked at, and how many of those differ. */
  sampled: number;
  distinct: number;
  /** Whether it names rows, so that a sum of it would mean nothing. */
  isIdentifier: boolean;
  /** Whether it is text that mostly spells numbers. */
  holdsNumerals: boolean;
  seemsWhole: boolean;
  /** Whether its values are too large to be compared unasked. */
  isBulky: boolean;
  /** Whether it is text that hardly ever repeats. */
  isFreeText: boolean;
  /** For times: how they are written, or else how they are worked out. */
  style?: TimeStyle;
  format?: TimeFormat;
}

/** Long text comes as an empty BLOB, and any BLOB as one byte, so that neither is read. */
async function sampleOf(resolved: TableRequest): Promise<Row[]> {
  const { database, table, request } = resolved;
  const source = sourceSql(table);
  const values = table.shown
    .map(({ name }) => sqlName(name))
    .map(
      (name) =>
        `iif(typeof(${name}) = 'blob', x'00', iif(octet_length(${name}) > ${LONG_BYTES}, x'', ${name}))`,
    );
  const limit = Math.min(SAMPLED_ROWS, Math.ceil(SAMPLED_CELLS / values.length));
  const hasEnd = table.rowid && !table.isVirtual && columnOrigin(resolved) === "local";
  const budget = request.budget(request.instance.settings.facet_time_limit_ms, REMOTE_BYTES.suggestions);
  const rows: Row[] = [];
  try {
    for (const order of hasEnd ? ["", `order by ${table.rowid!.name} desc`] : [""]) {
      const sql = `select ${values.join(", ")} from ${source} ${order} limit ${limit}`;
      await database.connection.each({ sql, budget }, (row) => void rows.push(row));
      if (rows.length < limit) break;
    }
  } catch (error) {
    // What was read within the budget is the sample.
    if (!(error instanceof BudgetError)) throw error;
  }
  return rows;
}

export function kindOfValue(value: SqlValue): Kind {
  if (typeof value !== "string") return isNumber(value) ? "number" : value?.length ? "bytes" : "text";
  if (/^\s*[[{]/.test(value) && isJson(value)) return /^\s*\[/.test(value) ? "list" : "object";
  return isTimeText(value) ? "time" : "text";
}

function commonestKind(values: SqlValue[], { affinity }: Column): Kind {
  if (values.length === 0) return affinity === "INTEGER" || affinity === "REAL" ? "number" : "text";
  const step = Math.ceil(values.length / JUDGED_VALUES);
  const kinds = values
    .filter((_, i) => i % step === 0)
    .map(kindOfValue)
    .sort();
  const middle = kinds[kinds.length >> 1]!;
  return kinds.filter((kind) => kind === middle).length * 2 >= kinds.length ? middle : "text";
}

export const isIdentifier = ({ name, keyPosition }: Column): boolean =>
  keyPosition > 0 || IDENTIFIER.test(name);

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
export function verdictOn(resolved: TableRequest, column: Column, profile?: Profile): Promise<Verdict> {
  if (profile) return judge(resolved, column, profile);
  return remembered(resolved, ["verdict", column.name], () => judge(resolved, column));
}

async function judge(resolved: TableRequest, column: Column, profile?: Profile): Promise<Verdict> {
  const { table, request } = resolved;
  const index = table.shown.indexOf(column);
  const rows = await remembered(resolved, ["sample"], () => sampleOf(resolved));
  const sampled = rows.map((row) => row[index] ?? "").filter((value) => value !== "");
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
    isIdentifier: isIdentifier(column),
    holdsNumerals: kind === "text" && (numerals.length + numbers.length) * 2 > values.length,
    seemsWhole,
    isBulky,
    isFreeText,
  };

  const isKey = (await simpleKeys(resolved)).some(({ columns }) => columns[0] === column.name);
  if (isKey && kind !== "time") return { ...verdict, isFreeText: false, kind: "key", opens: "column" };
  // A number needs a name that suggests a time. Text speaks for itself, and ISO text must be read as its filters read it.
  const texts = values.filter((value) => typeof value === "string" && /^\d+[-/]/.test(value));
  const isAsked =
    corrections(resolved).has(column) ||
    kind === "time" ||
    (values.length > 0 && mayBeTime(resolved, column));
  const budget = (): ReturnType<typeof request.budget> => request.budget(undefined, REMOTE_BYTES.suggestions);
  const [format] =
    isAsked || (texts.length * 2 > values.length && detectTimeFormat(column.name, texts))
      ? ((await attempt(() => timeFormatsOf(resolved, [column], budget))).value ?? [])
      : [];
  if (format) return { ...verdict, isFreeText: false, kind: "time", opens: "range", format };
  if (kind === "time") return { ...verdict, kind, opens: "range", style: styleOf([...values, ...endValues]) };
  if (kind !== "number") return { ...verdict, kind, opens: kind === "list" ? "array" : "column" };
  const distinct = [...new Set(numbers)];
  const isFew =
    seemsWhole &&
    distinct.length <= Math.min(FEW_NUMBERS, numbers.length / 2) &&
    Math.max(...distinct) - Math.min(...distinct) <= 2 * FEW_NUMBERS;
  return { ...verdict, kind, opens: isFew && distinct.length > 1 ? "column" : "range" };
}

export async function columnKinds(resolved: TableRequest): Promise<Map<string, ColumnKind>> {
  const kinds = new Map<string, ColumnKind>();
  for (const column of resolved.table.shown) {
    await resolved.request.job.pause();
    const { kind, opens } = await verdictOn(resolved, column);
    kinds.set(column.name, { kind, opens });
  }
  return kinds;
}
