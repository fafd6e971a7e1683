import { isNumber, looksNumeric } from "../formats/value-text";
import { findColumn } from "../schema/table-info";
import type { TableRequest } from "../table/table-request";
import { askedAsTimes } from "../times/asked-times";
import { isNamedAsTime } from "../times/time-names";
import type { Cell, GridColumn } from "./cells";

/** Puts the time beside each number that is one, and says in its column how it was read. */
export async function showTimes(
  resolved: TableRequest,
  headings: GridColumn[],
  rows: Cell[][],
): Promise<void> {
  const { request, table } = resolved;
  const asked = askedAsTimes(resolved);
  const candidates = headings.flatMap((heading, i) => {
    const column = findColumn(table, heading.name)!;
    const cells = rows.map((row) => row[i]!);
    const hasLargeNumber = (): boolean =>
      cells.some(
        ({ value, label }) =>
          label === undefined &&
          (isNumber(value) || (typeof value === "string" && looksNumeric(value))) &&
          Math.abs(Number(value)) > 1e6,
      );
    const isCorrected = request.href
      .getAll("_time")
      .some((text) => findColumn(table, text.replace(/:\w*$/, "")) === column);
    return isCorrected ||
      asked.includes(column) ||
      (!column.field?.part && isNamedAsTime(column) && hasLargeNumber())
      ? { heading, column, cells }
      : [];
  });
  if (candidates.length === 0) return;
  const { shownTimes } = await import("../times/shown-times");
  const times = await shownTimes(
    resolved,
    candidates.map(({ column }) => column),
    candidates.map(({ cells }) => cells.map(({ value }) => value)),
  );
  candidates.forEach(({ heading, cells }, i) => {
    const time = times[i];
    if (!time) return;
    heading.timeFormat = time.format.key;
    cells.forEach((cell, row) => (cell.time = cell.href ? undefined : time.texts[row]));
  });
}
