import { BudgetError } from "../../../sqlite/errors";
import type { Row, SqlValue } from "../../../sqlite/values";
import type { Profile } from "../../analysis/questions";
import { attempt } from "../../errors";
import { isJson } from "../../formats/is-json";
import { isNumber } from "../../formats/value-text";
import { REMOTE_BYTES } from "../../requests/job";
import { sqlName } from "../../schema/names";
import type { Column } from "../../schema/table-info";
import { simpleKeys } from "../../table/labels";
import { sourceSql } from "../../table/source";
import type { TableRequest } from "../../table/table-request";
import { corrections, mayBeTime, timeFormatsOf } from "../../times/column-times";
import { detectTimeFormat } from "../../times/detect";
import type { TimeFormat } from "../../times/time-formats";
import { isTimeText, type TimeStyle } from "../ranges/time-edges";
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

/** `key` refers to another table's rows. */
export type Kind = "number" | "time" | "text" | "list" | "key" | "bytes";

export interface ColumnKind {
  kind: Kind;
  /** The type of the facet that opening it gives. */
  opens: string;
}

/** What a column seems to hold. It decides how the column is shown, and never what is counted. */
export interface Nature extends ColumnKind {
  seemsWhole: boolean;
  seemsBlank: boolean;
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

function kindOfValue(value: SqlValue): Kind {
  if (typeof value !== "string") return isNumber(value) ? "number" : value?.length ? "bytes" : "text";
  return isTimeText(value) ? "time" : value.startsWith("[") && isJson(value) ? "list" : "text";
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
export function natureOf(resolved: TableRequest, column: Column, profile?: Profile): Promise<Nature> {
  if (profile) return judge(resolved, column, profile);
  return remembered(resolved, ["nature", column.name], () => judge(resolved, column));
}

async function judge(resolved: TableRequest, column: Column, profile?: Profile): Promise<Nature> {
  const { table, request } = resolved;
  const index = table.shown.indexOf(column);
  const rows = await remembered(resolved, ["sample"], () => sampleOf(resolved));
  const sampled = rows.map((row) => row[index] ?? "").filter((value) => value !== "");
  const ends = profile && (profile.numbers.rows > profile.text.rows ? profile.numbers : profile.text);
  const endValues = ends?.rows ? [ends.least, ends.most] : [];
  const values = sampled.length > 0 ? sampled : endValues;
  const numbers = values.filter(isNumber).map(Number);
  const seemsWhole = numbers.every(Number.isInteger);
  const isBulky = values.filter((value) => value instanceof Uint8Array).length * 10 > values.length;
  const kind = commonestKind(values, column);
  const isFreeText =
    kind === "text" && values.length >= JUDGED_VALUES && new Set(values).size >= values.length * VARIED;
  const nature = { seemsWhole, isBulky, isFreeText, seemsBlank: sampled.length === 0 };

  const isKey = (await simpleKeys(resolved)).some(({ columns }) => columns[0] === column.name);
  if (isKey && kind !== "time") return { ...nature, isFreeText: false, kind: "key", opens: "column" };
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
  if (format) return { ...nature, isFreeText: false, kind: "time", opens: "range", format };
  if (kind === "time") return { ...nature, kind, opens: "range", style: styleOf([...values, ...endValues]) };
  if (kind !== "number") return { ...nature, kind, opens: kind === "list" ? "array" : "column" };
  const distinct = [...new Set(numbers)];
  const isFew =
    seemsWhole &&
    distinct.length <= Math.min(FEW_NUMBERS, numbers.length / 2) &&
    Math.max(...distinct) - Math.min(...distinct) <= 2 * FEW_NUMBERS;
  return { ...nature, kind, opens: isFew && distinct.length > 1 ? "column" : "range" };
}

export async function columnKinds(resolved: TableRequest): Promise<Map<string, ColumnKind>> {
  const kinds = new Map<string, ColumnKind>();
  for (const column of resolved.table.shown) {
    await resolved.request.job.pause();
    const { kind, opens } = await natureOf(resolved, column);
    kinds.set(column.name, { kind, opens });
  }
  return kinds;
}
