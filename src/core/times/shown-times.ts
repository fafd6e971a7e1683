import { Budget } from "../../sqlite/budget";
import { attempt } from "../errors";
import { isNumber, looksNumeric } from "../formats/value-text";
import { REMOTE_BYTES } from "../requests/job";
import type { SqlValue } from "../../sqlite/values";
import type { Column } from "../schema/table-info";
import type { TableRequest } from "../table/table-request";
import { chosenFormat, timeFormatsOf } from "./column-times";
import { detectTimeFormat } from "./detect";
import { timeText, type TimeFormat } from "./time-formats";

const SAMPLING_MS = 100;

export interface ShownTime {
  format: TimeFormat;
  /** For each of the values, its time if it is a number. */
  texts: (string | undefined)[];
}

/** How each of some columns is read as a time, given its values on the page. */
export async function shownTimes(
  resolved: TableRequest,
  columns: Column[],
  values: SqlValue[][],
): Promise<(ShownTime | undefined)[]> {
  // The rows must not wait for a view to be run again, or for a long search of a sparse column.
  const budget = (): Budget => new Budget(resolved.table.isView ? -1 : SAMPLING_MS, REMOTE_BYTES.suggestions);
  const { value: sampled } = await attempt(() => timeFormatsOf(resolved, columns, budget));
  return columns.map((column, i) => {
    const format = sampled
      ? sampled[i]
      : chosenFormat(resolved, column, detectTimeFormat(column.name, values[i]!));
    return format && { format, texts: values[i]!.map((value) => timeOf(format, value)) };
  });
}

function timeOf(format: TimeFormat, value: SqlValue): string | undefined {
  const number = typeof value === "string" && looksNumeric(value) ? Number(value) : value;
  // Programs write 0 or -1 for "never".
  return isNumber(number) && ![0, -1].includes(Number(number)) ? timeText(format, number) : undefined;
}
