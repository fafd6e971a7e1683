import { plural } from "../../common/counts";
import { optionsOf, type Job } from "../job";
import { YEAR } from "../layout/lines";
import { forPart, type Part } from "../reading/conventions";
import { Duration, textOf, type Value } from "../table/column";
import { excerpt } from "../wording";

/** A cell that is merged with those below it. Rows and columns count from 0. */
export interface Merge {
  column: number;
  top: number;
  bottom: number;
}

/** Gives a merged cell's value to each of its rows. A sheet stores it in the first alone. */
export class MergedCells {
  private readonly merges: Merge[];
  private readonly keepsBlanks: boolean;
  private filled = 0;
  /** A figure that was repeated, and so counts more than once in a sum. */
  private figure: string | undefined;

  /** @param rowsAbove Cells that start above the data are titles and headings. */
  constructor(
    private readonly job: Job,
    merges: Merge[],
    rowsAbove: number,
    private readonly part?: Part,
  ) {
    this.merges = merges
      .filter(({ top, bottom }) => top >= rowsAbove && bottom > top)
      .sort((a, b) => a.top - b.top);
    this.keepsBlanks = job.input.choices[forPart("merged", "", part).key] === "first";
  }

  async *fill(batches: AsyncIterable<Value[][]> | Iterable<Value[][]>): AsyncGenerator<Value[][], void> {
    const open = new Map<Merge, Value>();
    let [number, next] = [-1, 0];
    this.filled = 0;
    for await (const rows of batches) {
      for (const row of this.merges.length > 0 ? rows : []) {
        number++;
        // A row that has nothing of its own only makes the one above it taller.
        const isRecord = row.some((cell) => textOf(cell) !== "");
        for (const [{ column, bottom }, value] of isRecord ? open : [])
          if (bottom >= number) this.give(row, column, value);
        for (const merge of open.keys()) if (merge.bottom <= number) open.delete(merge);
        for (; this.merges[next]?.top === number; next++)
          open.set(this.merges[next]!, row[this.merges[next]!.column]);
      }
      yield rows;
    }
  }

  /** Once the rows are read. */
  report(): void {
    const { job, figure, filled, keepsBlanks } = this;
    if (filled === 0) return;
    const ways = optionsOf({ fill: "Give the value to each row", first: "Give it to the first row only" });
    job.choose({
      ...forPart("merged", "Merged cells", this.part),
      value: "fill",
      options: ways.map((way) => ({ ...way, outcome: way.label })),
      doubt:
        figure &&
        `The figure ${excerpt(figure)} is merged over several rows, so a sum counts it once for each.`,
    });
    if (!keepsBlanks)
      job.note(`Filled ${plural(filled, "cell")} with the value of the merged cell that covers each.`);
  }

  private give(row: Value[], column: number, value: Value): void {
    if (textOf(value) === "" || textOf(row[column]) !== "") return;
    this.filled++;
    const isFigure = typeof value === "number" || typeof value === "bigint" || value instanceof Duration;
    // A number in the first column is the rows' label.
    if (isFigure && column > 0 && !YEAR.test(textOf(value))) this.figure ??= textOf(value);
    if (this.keepsBlanks) return;
    while (row.length < column) row.push(null);
    row[column] = value;
  }
}
