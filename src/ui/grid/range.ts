export interface Spot {
  row: number;
  column: number;
}

/** A block of cells, between where it was begun and where it was last taken. */
export interface Range {
  anchor: Spot;
  focus: Spot;
}

export interface Size {
  rows: number;
  columns: number;
}

export type RangeAction =
  | { kind: "point"; at: Spot; extend: boolean }
  | { kind: "move"; by: Spot; extend: boolean }
  | { kind: "all" }
  | { kind: "clear" };

const FIRST: Spot = { row: 0, column: 0 };

const within = (value: number, count: number): number => Math.max(0, Math.min(value, count - 1));

export function reduceRange(range: Range | undefined, action: RangeAction, size: Size): Range | undefined {
  if (action.kind === "clear" || size.rows === 0) return undefined;
  if (action.kind === "all")
    return { anchor: { row: size.rows - 1, column: size.columns - 1 }, focus: FIRST };
  const { row, column } =
    action.kind === "point"
      ? action.at
      : range
        ? { row: range.focus.row + action.by.row, column: range.focus.column + action.by.column }
        : FIRST;
  const focus = { row: within(row, size.rows), column: within(column, size.columns) };
  return { anchor: action.extend && range ? range.anchor : focus, focus };
}

const ROWS_PER_PAGE_KEY = 20;

const STEPS = new Map<string, [rows: number, columns: number]>([
  ["ArrowUp", [-1, 0]],
  ["ArrowDown", [1, 0]],
  ["ArrowLeft", [0, -1]],
  ["ArrowRight", [0, 1]],
  ["PageUp", [-ROWS_PER_PAGE_KEY, 0]],
  ["PageDown", [ROWS_PER_PAGE_KEY, 0]],
  ["Home", [0, -Infinity]],
  ["End", [0, Infinity]],
]);

type KeyPress = Pick<KeyboardEvent, "key" | "shiftKey" | "ctrlKey" | "metaKey" | "altKey">;

/** What a key does, as in a spreadsheet. */
export function actionOfKey({ key, shiftKey, ctrlKey, metaKey, altKey }: KeyPress): RangeAction | undefined {
  const goesFar = ctrlKey || metaKey;
  if (key === "Escape") return { kind: "clear" };
  if (goesFar && key.toLowerCase() === "a") return { kind: "all" };
  const step = STEPS.get(key);
  // These belong to the browser's history and tabs.
  if (!step || altKey || (goesFar && key.startsWith("Page"))) return undefined;
  const [row, column] = goesFar ? step.map((count) => count && count * Infinity) : step;
  const toCorner = goesFar && (key === "Home" || key === "End");
  return { kind: "move", by: { row: toCorner ? column! : row!, column: column! }, extend: shiftKey };
}

/** The part of a list of rows, or of a row, that a range covers. */
export function covered<T>(items: ArrayLike<T>, { anchor, focus }: Range, axis: keyof Spot): T[] {
  const [start, end] = [Math.min(anchor[axis], focus[axis]), Math.max(anchor[axis], focus[axis])];
  return Array.from(items).slice(start, end + 1);
}
