import { isMarker } from "../reading/markers";
import { isLabel, NUMBER_OR_DATE, numericColumns, YEAR, type Line } from "./lines";
import { isKey } from "./preamble";

const LONGEST_UNIT = 16;

/**
 * Whether the lower line goes on naming the columns: the parts of a group above it, or units.
 * @param mayBeUnits False where the upper line would otherwise be a title or a part of a preamble.
 */
export function continuesHeader(upper: Line, lower: Line, below: Line[], mayBeUnits: boolean): boolean {
  if (lower.number !== upper.number + 1 || below.length === 0) return false;
  const numeric = numericColumns(below);
  const positions = Array.from({ length: Math.max(upper.cells.length, lower.cells.length) }, (_, i) => i);
  const isAlwaysFilled = (i: number): boolean => below.every(({ cells }) => cells[i]);
  const isPeriod = (i: number): boolean =>
    YEAR.test(lower.cells[i]!) && !below.every(({ cells }) => YEAR.test(cells[i] ?? ""));
  const hasData = (i: number): boolean => NUMBER_OR_DATE.test(lower.cells[i] ?? "") && !isPeriod(i);
  if (numeric.some(hasData)) return false;

  const named = numeric.filter((i) => lower.cells[i] && (isLabel(lower.cells[i]) || isPeriod(i)));
  const leavesToUpper = positions.filter((i) => upper.cells[i] && !lower.cells[i] && isAlwaysFilled(i));
  const first = upper.cells.findIndex(Boolean);
  const spanned = positions.filter(
    (i) => i > first && lower.cells[i] && (!upper.cells[i] || upper.cells[i] === upper.cells[i - 1]),
  );
  if (spanned.length > 0) {
    const isNamedAlone = lower.cells.slice(0, first + 1).every(Boolean) && leavesToUpper.length === 0;
    const isTitle = upper.filled.length === 1 && first === lower.cells.findIndex(Boolean);
    const isPair = upper.filled.length === 2 && upper.cells[first + 1] && upper.filled[0] !== upper.filled[1];
    if (
      isTitle ||
      upper.filled[0]!.startsWith("#") ||
      (isNamedAlone && isPair && (first === 0 || isKey(upper.filled[0]!)))
    )
      return false;
    return named.some((i) => spanned.includes(i)) || leavesToUpper.length > 0;
  }
  if (!mayBeUnits) return false;
  // Units, under the numbers alone. A row of data would have its label too.
  const units = numeric.map((i) => lower.cells[i] ?? "");
  const isUnit = (cell: string): boolean => cell.length <= LONGEST_UNIT && (cell === "-" || !isMarker(cell));
  const onlyUnderNumbers = positions.every((i) => !lower.cells[i] || numeric.includes(i));
  const isEvident = leavesToUpper.length > 0 || (named.length > 1 && named.length === numeric.length);
  return onlyUnderNumbers && isEvident && units.every(isUnit) && upper.filled.length >= lower.filled.length;
}

/** A group's name goes with each column below it, up to the next name. */
export function joinHeadings(upper: string[], lower: string[]): string[] {
  let group = "";
  return Array.from({ length: Math.max(upper.length, lower.length) }, (_, i) => {
    const part = lower[i] === "-" ? "" : (lower[i] ?? "");
    const name = upper[i] || (part && group);
    group = part ? name : "";
    return name === part ? name : `${name} ${part}`.trim();
  });
}
