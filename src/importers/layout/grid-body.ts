import { plural } from "../../common/counts";
import { textOf, type Value } from "../table/column";
import { isComment, type Comments } from "./comments";
import type { Header } from "./header";

/** Picks the data from the rows of a sheet or a delimited file, and keeps count of the odd ones. */
export class GridBody<T extends Value> {
  private seen = 0;
  private readonly empty = new Tally();
  private readonly repeats = new Tally();
  private readonly short = new Tally();
  private readonly long = new Tally();

  /**
   * @param expectsFullRows False for a sheet, which stores no empty cells at the end of a row.
   * @param comments Absent where they are rows like any other.
   */
  constructor(
    private readonly header: Header,
    private readonly expectsFullRows: boolean,
    private readonly comments: Comments | undefined,
  ) {
    comments?.restart();
  }

  /** Takes the next rows of the file. It trims empty cells from their ends, in place. */
  keepData(rows: T[][]): T[][] {
    return rows.filter((row) => ++this.seen > this.header.rowsAbove && this.isData(row));
  }

  notes(): string[] {
    return [
      this.comments?.notes() ?? [],
      this.empty.describe((rows) => `Skipped ${rows} with no values`),
      this.repeats.describe((rows) => `Skipped ${rows} repeating the header`),
      this.short.describe((rows) => `Padded ${rows} with fewer cells than the header`),
      this.long.describe((rows) => `Added columns for ${rows} with more cells than the header`),
    ].flat();
  }

  private isData(row: T[]): boolean {
    const { seen } = this;
    const { headings } = this.header;
    if (row.every(isBlank)) {
      this.empty.add(seen);
      return false;
    }
    if (isComment(row, headings.length, this.expectsFullRows) && this.comments?.setAside(row)) return false;
    if (row.length < headings.length && this.expectsFullRows) this.short.add(seen);
    while (row.length > headings.length && textOf(row.at(-1)) === "") row.pop();
    if (headings.length > 0 && row.length > headings.length) this.long.add(seen);
    const repeatsHeader = headings.length > 1 && this.startsAs(headings, row);
    if (repeatsHeader) this.repeats.add(seen);
    return !repeatsHeader;
  }

  private startsAs(headings: string[], row: T[]): boolean {
    for (let i = 0; i < headings.length; i++) if (textOf(row[i]).trim() !== headings[i]) return false;
    return true;
  }
}

function isBlank(cell: Value): boolean {
  return textOf(cell).trim() === "";
}

class Tally {
  private count = 0;
  private firstRow = 0;

  add(row: number): void {
    if (this.count++ === 0) this.firstRow = row;
  }

  describe(action: (rows: string) => string): string[] {
    if (this.count === 0) return [];
    return [`${action(plural(this.count, "row"))} (${this.count > 1 ? "from " : ""}row ${this.firstRow}).`];
  }
}
