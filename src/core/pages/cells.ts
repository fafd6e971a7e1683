import type { SqlValue } from "../../sqlite/values";
import type { Unit } from "../config/units";
import { rasterImageType } from "../formats/raster-images";
import { isNumber } from "../formats/value-text";

/** One value, as a page shows it. */
export interface Cell {
  /** Only the start of it, when `fullLength` is set. */
  value: SqlValue;
  /** In characters for text, and in bytes for a BLOB. */
  fullLength?: number;
  /** Shown in the value's place: the row that it refers to, or the quantity in its unit. */
  label?: SqlValue;
  /** The row that it refers to, or where a BLOB can be downloaded. */
  href?: string;
  /** For a number or NULL in a summary: the rows behind it. */
  rowsHref?: string;
  imageType?: string;
  /** Shown beside a number that is a time. */
  time?: string;
}

/** How much of one value is sent to a page. */
export interface CellLimits {
  characters: number;
  imageBytes: number;
}

export const IN_A_LIST: CellLimits = { characters: 20_000, imageBytes: 1_000_000 };
export const ON_ITS_OWN: CellLimits = { characters: 1_000_000, imageBytes: 20_000_000 };
/** Enough to keep any key whole. */
const BLOB_PREVIEW_BYTES = 64;

export function toCell(
  value: SqlValue,
  limits: CellLimits,
  blobHref: (bytes: Uint8Array) => string,
  unit?: Unit,
): Cell {
  if (value instanceof Uint8Array) {
    // Of a long BLOB in a remote file, a list reads only the start.
    const { fullLength = value.length } = value as { fullLength?: number };
    const isShown = fullLength === value.length && fullLength <= limits.imageBytes;
    const imageType = isShown ? rasterImageType(value) : undefined;
    const kept = imageType ? value : value.slice(0, BLOB_PREVIEW_BYTES);
    return { value: kept, fullLength, href: blobHref(value), imageType };
  }
  if (typeof value === "string" && value.length > limits.characters) {
    return { value: value.slice(0, limits.characters), fullLength: value.length };
  }
  return unit && isNumber(value) ? { value, label: unit.show(Number(value)) } : { value };
}

export interface GridColumn {
  name: string;
  /** For people, where it is not the name. */
  heading?: string;
  type?: string;
  description?: string;
  isKey?: boolean;
  /** Whether it is the `rowid` of a table with no key of its own, which tells the reader nothing. */
  isRowNumber?: boolean;
  /** Whether its digits are grouped, as those of years, keys and codes are not. */
  isQuantity?: boolean;
  /** The key of the format in which it holds times. */
  timeFormat?: string;
  /** Where each of the column's actions leads. An action that does not apply is absent. */
  actions?: ColumnActions;
  sorted?: "ascending" | "descending";
  /** Its place among several sorts, from 1. */
  sortRank?: number;
  /** Where its heading leads, when it has no actions. */
  sortHref?: string;
  /** The same with Shift, as a further sort. */
  thenHref?: string;
}

export interface ColumnActions {
  ascending?: string;
  descending?: string;
  /** As a further sort, after those that there are. */
  thenAscending?: string;
  thenDescending?: string;
  facet?: string;
  hide?: string;
  notBlank?: string;
}

export interface GridRow {
  cells: Cell[];
  href?: string;
  /** A pivot's last row. */
  isTotal?: boolean;
}

export interface Grid {
  columns: GridColumn[];
  rows: GridRow[];
}
