import { ORDERS, rolesOf, toIso, type Order, type TypedDate } from "../../common/typed/dates";

const EXAMPLES = 3;
const ISO =
  /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?$/;
const HYPHEN = 0x2d;
/** Excel puts these years of two digits in the last century, and POSIX in this one. */
const DISPUTED_YEARS = { from: 30, to: 68 };

/** Whether SQLite's date functions take it as it is. */
export function isIso(cell: string): boolean {
  return cell.charCodeAt(4) === HYPHEN && ISO.test(cell);
}

class Span {
  private least = Infinity;
  private greatest = -Infinity;

  add(value: number): void {
    this.least = Math.min(this.least, value);
    this.greatest = Math.max(this.greatest, value);
  }

  get width(): number {
    return this.greatest - this.least;
  }
}

/** What the cells of a column that look like dates or times have in common. */
export class DateSurvey {
  iso = 0;
  /** The others that are a date in some order. */
  typed = 0;
  /** Those of them that are a month with no day. */
  months = 0;
  /** For each order: how many cannot be read so, and the first of them. */
  readonly misfits: Record<Order, number> = { dmy: 0, mdy: 0, ymd: 0 };
  readonly misfit: Partial<Record<Order, string>> = {};
  /** Cells that are one date with the day first, and another with the month first. */
  readonly twofold: string[] = [];
  /** The one that shows most of the column's spelling. */
  example: { cell: string; date: TypedDate } | undefined;
  shortYear: string | undefined;
  disputed: { cell: string; year: number } | undefined;
  /** Of cells that are three short numbers. */
  readonly short = { count: 0, firsts: new Span(), lasts: new Span(), unslashed: 0 };
  readonly times = { count: 0, withSeconds: 0, unpadded: 0, hasMeridiem: false, example: "" };
  private isPadded = false;

  get count(): number {
    return this.iso + this.typed + this.times.count;
  }

  /** Returns false if it is no date in any order. */
  add(cell: string, date: TypedDate): boolean {
    const { fields, month, text, time } = date;
    if (fields.length === 0) return this.addTime(cell);
    const isos = ORDERS.map((order) => toIso(date, order));
    const [dmy, mdy] = isos;
    if (!isos.some(Boolean)) return false;
    this.typed++;
    if (fields.length === 1) this.months++;
    ORDERS.forEach((order, i) => {
      if (isos[i]) return;
      this.misfits[order]++;
      this.misfit[order] ??= cell;
    });
    if (dmy && mdy && dmy !== mdy && this.twofold.length < EXAMPLES) this.twofold.push(cell);
    if (text.length > (this.example?.date.text.length ?? 0)) this.example = { cell, date };
    // A last field of two digits may be a year, which is always padded.
    this.isPadded ||= fields.slice(0, -1).some((field) => field.startsWith("0"));
    if (fields.some((field) => field.length === 4)) return true;

    const last = Number(fields.at(-1));
    this.shortYear ??= cell;
    if (last >= DISPUTED_YEARS.from && last <= DISPUTED_YEARS.to) this.disputed ??= { cell, year: last };
    if (month) return true;
    this.short.count++;
    this.short.firsts.add(Number(fields[0]));
    this.short.lasts.add(last);
    if (!text.includes("/") && !time) this.short.unslashed++;
    return true;
  }

  /** Such as `M/D/YYYY`. */
  patternFor(order: Order): string | undefined {
    if (!this.example) return undefined;
    const { date } = this.example;
    const roles = [...rolesOf(date, order)];
    const width = this.isPadded ? 2 : 1;
    return date.text.replace(/(\d+)(?:st|nd|rd|th)?|[A-Za-z]{3,}/g, (word, digits?: string) => {
      if (!digits) return word.length > 3 ? "MMMM" : "MMM";
      const role = roles.shift()!.toUpperCase();
      return role.repeat(role === "Y" ? digits.length : width);
    });
  }

  private addTime(cell: string): true {
    const { times } = this;
    times.count++;
    times.example ||= cell;
    if (/:.*:/.test(cell)) times.withSeconds++;
    if (/^\d:/.test(cell)) times.unpadded++;
    times.hasMeridiem ||= /[ap]\.?m/i.test(cell);
    return true;
  }
}
