import { isTimeText, timeOf } from "../../common/iso-dates";
import { EMPTY_TEXT, NO_VALUE } from "../../common/no-value";
import { styled, type NumberStyle } from "../../common/number-style";
import { PERIODS } from "../../common/periods";
import { readableText } from "../../common/stray-bytes";
import { isNumber, looksNumeric, valueText } from "../../core/formats/value-text";
import { layOut } from "../../core/grouping/layout";
import { groupFilter, type Key, type Plan } from "../../core/grouping/plan";
import { summaryGrid } from "../../core/grouping/summary-grid";
import type { Cell } from "../../core/pages/cells";
import { headingOf, type Column } from "../../core/schema/table-info";
import type { Selection } from "../../core/table/selection";
import { timeFormatOf } from "../../core/times/column-times";
import { literal } from "../../sqlite/literal";
import { valueKey, type Row, type SqlValue } from "../../sqlite/values";
import type { RowField, SummaryKey } from "../public";
import { toPluginValue } from "../values";
import { describeField } from "./describe";
import { NO_STEPS, numberSteps, periodSteps, stepsOfNumbers, stepsOfTimes, type Steps } from "./steps";

const LONGEST_LABEL = 300;
const collator = new Intl.Collator("en", { numeric: true });

/** Some keys or figures as a summary's grid shows them, so that a chart writes them in the same way. */
export async function asShown(selection: Selection, parts: Partial<Plan>, rows: Row[]): Promise<Cell[]> {
  const plan = { keys: [], figures: [], pivot: undefined, hasTotals: false, ...parts };
  const layout = { plan, columns: layOut(plan, []), across: [], sorts: [] };
  const rest = { rows, totals: undefined, total: rows.length, next: undefined, warnings: [] };
  return (await summaryGrid(selection, { ...layout, ...rest })).rows.map(({ cells }) => cells[0]!);
}

/** A key's groups in its own order, and which of them each of some values is. */
export async function describeKey(
  selection: Selection,
  key: Key,
  values: SqlValue[],
): Promise<{ key: SummaryKey; indexes: number[] }> {
  const field = await describeField(selection, key.column);
  const present = [...new Map(values.map((value) => [valueKey(value), value])).values()];
  const found = await placesOf(selection, key, field, present);
  const { missing, isSteady } = stepsOf(key, field, found);
  const distinct = [...present, ...missing.map(({ value }) => value)];
  const places = [...found, ...missing.map(({ at }) => at)];
  const cells = await asShown(
    selection,
    { keys: [key] },
    distinct.map((value) => [value]),
  );
  const labels = cells.map((cell) => labelOf(cell, field.notation));
  const uses = new Map<string, number>();
  for (const label of labels) uses.set(label, (uses.get(label) ?? 0) + 1);
  const groups = distinct
    .map((value, i) => ({
      value,
      at: places[i],
      isEmpty: i >= present.length,
      // Rows of another table may share a name, and 1 reads like "1".
      label:
        uses.get(labels[i]!) === 1
          ? labels[i]!
          : `${labels[i]} (${(isNumber(value) ? valueText(value) : literal(value)).slice(0, 20)})`,
    }))
    .sort(
      (a, b) =>
        (a.at ?? Infinity) - (b.at ?? Infinity) ||
        Number(a.value === null) - Number(b.value === null) ||
        collator.compare(a.label, b.label),
    );
  const indexes = new Map(
    groups.flatMap(({ value, isEmpty }, i) => (isEmpty ? [] : [[valueKey(value), i] as const])),
  );
  return {
    key: {
      ...field,
      heading: captionOf(key.column),
      isSteady,
      groups: groups.map(({ value, ...group }) => ({
        ...group,
        value: toPluginValue(value),
        filters: [[...groupFilter(selection, key.column, value)]],
      })),
    },
    indexes: values.map((value) => indexes.get(valueKey(value))!),
  };
}

/** "Count by sold (month)" reads better than "Count by sold by month". */
function captionOf(column: Column): string {
  const { source, period, width } = column.field ?? {};
  if (!source || !(period ?? width)) return headingOf(column);
  return `${headingOf(source)} (${period ? PERIODS[period].words : `bands of ${width}`})`;
}

function stepsOf({ column }: Key, { kind, isIdentifier }: RowField, places: (number | undefined)[]): Steps {
  const rising = [...new Set(places)].filter((at) => at !== undefined).sort((a, b) => a - b);
  if (rising.length === 0) return NO_STEPS;
  const { period, width } = column.field ?? {};
  if (period) return periodSteps(period, rising);
  if (width) return numberSteps(width, rising);
  return kind === "time" ? stepsOfTimes(rising) : isIdentifier ? NO_STEPS : stepsOfNumbers(rising);
}

function labelOf({ value, label, time }: Cell, style: NumberStyle | undefined): string {
  const shown = time ?? label ?? value;
  if (isNumber(shown)) return styled(valueText(shown), style);
  if (shown instanceof Uint8Array) return "(binary)";
  // Text must not pass for no value.
  if (shown === NO_VALUE) return `“${shown}”`;
  return shown === null ? NO_VALUE : readableText(valueText(shown)).slice(0, LONGEST_LABEL) || EMPTY_TEXT;
}

/** Where each value is on the key's axis, if it is anywhere. */
async function placesOf(
  selection: Selection,
  key: Key,
  { kind }: RowField,
  values: SqlValue[],
): Promise<(number | undefined)[]> {
  const period = key.column.field?.period && PERIODS[key.column.field.period];
  const format = kind === "time" && !period ? await timeFormatOf(selection, key.column) : undefined;
  const rows = values.map((value) => `(${literal(value)})`).join(", ");
  const read =
    format && rows
      ? (
          await selection.database.connection.all({
            sql: `select ${format.sql("column1")} from (values ${rows})`,
          })
        ).flat()
      : values;
  const placeOf = (value: SqlValue): number => {
    if (kind === "other" || value === null) return NaN;
    if (period && !period.cycle) return period.startOf(String(value));
    if (kind === "time") return typeof value === "string" && isTimeText(value) ? timeOf(value) : NaN;
    return isNumber(value) || (typeof value === "string" && looksNumeric(value.trim())) ? Number(value) : NaN;
  };
  return read.map(placeOf).map((at) => (Number.isFinite(at) ? at : undefined));
}
