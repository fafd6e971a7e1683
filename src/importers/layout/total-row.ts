import { isDuration, parseDuration } from "../../common/typed/durations";
import { decimalsOf, parseNumber } from "../../common/typed/numbers";
import { optionsOf, type Job } from "../job";
import { forPart, type Part } from "../reading/conventions";
import type { ReadColumn } from "../reading/read-column";
import { textOf, type Value } from "../table/column";
import { excerpt } from "../wording";

const WORD =
  "totals?|sum|overall|gesamt(?:summe)?|insgesamt|summe|summa|totaal|totale|totalt|totaux|razem|suma|celkem|итого|всего|合計|合计|総計|总计|總計|합계";
const LABEL = new RegExp(`^\\W*(?:(?:grand|sub)[ -]?)?(?:${WORD})\\W*$`, "iu");
/** Labels that mark a total only if the row also adds up, such as "UK total" or "All ages". */
const LOOSE_LABEL = new RegExp(`^\\W*(?:${WORD}|all)(?!\\p{L})|(?<!\\p{L})totals?\\W*$`, "iu");
/** Published figures are rounded one by one, so their total may be a little off. */
const MOST_ROUNDING = 0.002;

/** Sets aside a last row that is labelled as a total and adds up, since it would double every sum. */
export class TotalRow<T extends Value> {
  private isSetAside: boolean | undefined;

  constructor(
    private readonly job: Job,
    private readonly columns: readonly ReadColumn<T>[],
    private readonly part?: Part,
  ) {}

  /** The columns must have seen each batch before the next is asked for. */
  async *without(batches: AsyncIterable<T[][]>): AsyncGenerator<T[][], void> {
    let last: T[] | undefined;
    let count = 0;
    for await (const batch of batches) {
      if (batch.length === 0) continue;
      count += batch.length;
      if (last) batch.unshift(last);
      last = batch.pop();
      yield batch;
    }
    if (!last) return;
    this.isSetAside ??=
      count > 2 &&
      this.decide(
        Array.from(last, (cell) => textOf(cell).trim()),
        count - 1,
      );
    if (!this.isSetAside) yield [last];
  }

  private decide(cells: string[], rowsAbove: number): boolean {
    const label = cells.find((cell) => LOOSE_LABEL.test(cell) || LABEL.test(cell));
    const figures = cells.flatMap((cell, i) =>
      (parseNumber(cell) || isDuration(cell)) && this.columns[i] ? [{ cell, i }] : [],
    );
    if (!label || figures.length === 0) return false;
    // In a table of two rows, the row number 3 is the sum of those above it.
    const isRowNumber = (cell: string): boolean => figures.length > 1 && cell === String(rowsAbove + 1);
    const addsUp = figures.some(({ cell, i }) => !isRowNumber(cell) && this.isSumOf(cell, i, rowsAbove));
    if (!addsUp && !LABEL.test(label)) return false;
    const row = excerpt(cells.filter(Boolean).join(", "));
    const { value } = this.job.choose({
      ...forPart("total", "Last row", this.part),
      value: addsUp ? "aside" : "keep",
      options: optionsOf({ aside: "Set it aside", keep: "Keep it" }).map((one) => ({
        ...one,
        outcome: one.label,
      })),
      doubt: addsUp
        ? undefined
        : `The last row, ${row}, is labelled as a total but does not add up. It counts in sums until you choose.`,
    });
    if (value === "aside")
      this.job.note(
        `Set aside the last row, which is a total: ${cells.filter(Boolean).join(", ").slice(0, 500)}.`,
      );
    return value === "aside";
  }

  private isSumOf(cell: string, position: number, rows: number): boolean {
    const { numbers, durations } = this.columns[position]!.survey;
    const number = parseNumber(cell);
    if (!number) {
      const isSumIn = (unit: "hours" | "minutes"): boolean =>
        Math.abs(durations.sums[unit] - parseDuration(cell, unit)!) < 1e-4;
      return durations.count > 1 && (isSumIn("hours") || isSumIn("minutes"));
    }
    return (["point", "comma"] as const).some((mark) => {
      const numeral = number[mark];
      const total = Math.abs(Number(numeral));
      if (!numeral || total === 0 || numbers.count < 2 || numbers.under[mark].misfits > 0) return false;
      const rounding = Math.min(rows * 0.5 * 10 ** -decimalsOf(numeral), total * MOST_ROUNDING);
      return Math.abs(numbers.sumUnder(mark) - Number(numeral)) <= rounding + total * 1e-9;
    });
  }
}
