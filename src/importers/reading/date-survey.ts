import { isSqliteTime } from "../../common/iso-dates";
import {
  isShortMonth,
  ORDERS,
  rolesOf,
  shortYearOf,
  toIso,
  type Order,
  type TypedDate,
} from "../../common/typed/dates";
import { MonthSeries } from "./month-series";

const EXAMPLES = 3;
const HYPHEN = 0x2d;
/** As 2023.1.2, which is as often a version. */
const DOTTED = /^\d{4}\.\d+\.\d+$/;

/** Whether SQLite's date functions take it as it is. */
export function isIso(cell: string): boolean {
  return cell.charCodeAt(4) === HYPHEN && isSqliteTime(cell);
}

class Span {
  least = Infinity;
  greatest = -Infinity;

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
  /** How many cells are dates, but not in ISO 8601. */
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
  private readonly shortYears: Record<Order, Set<number>> = {
    dmy: new Set(),
    mdy: new Set(),
    ymd: new Set(),
  };
  readonly fullYears = new Span();
  /** Of cells such as Sep-12. */
  readonly shortMonths = { count: 0, example: "", mayBeDays: true, years: new Set<number>() };
  readonly dotted = { count: 0, unpadded: 0 };
  readonly series = { dmy: new MonthSeries(), mdy: new MonthSeries() };
  /** Of cells that are three short numbers. */
  readonly short = { count: 0, firsts: new Span(), lasts: new Span(), unslashed: 0 };
  readonly times = { count: 0, withSeconds: 0, unpadded: 0, hasMeridiem: false, example: "" };
  private isPadded = false;

  get count(): number {
    return this.iso + this.typed + this.times.count;
  }

  /** Among whole dates, Sep-12 more likely lacks its year than its day. */
  get yearless(): number {
    return this.iso + this.typed > this.months ? this.shortMonths.count : 0;
  }

  /** The years of two digits that the dates have, when read in this order. */
  shortYearsIn(order: Order): number[] {
    return [...(this.shortMonths.count > this.yearless ? this.shortMonths.years : this.shortYears[order])];
  }

  /** Returns false if it is no date in any order. */
  add(cell: string, date: TypedDate): boolean {
    const { fields, text, time } = date;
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
    this.series.dmy.add(dmy);
    this.series.mdy.add(mdy);
    if (!time && DOTTED.test(text)) {
      this.dotted.count++;
      if (text.length < 10) this.dotted.unpadded++;
    }
    const fullYear = fields.find((field) => field.length === 4);
    if (fullYear) this.fullYears.add(Number(fullYear));
    else this.addShort(cell, date, isos);
    return true;
  }

  private addShort(cell: string, date: TypedDate, isos: (string | undefined)[]): void {
    const { fields, month, text, time } = date;
    const last = Number(fields.at(-1));
    this.shortYear ??= cell;
    if (isShortMonth(date)) {
      this.shortMonths.count++;
      this.shortMonths.example ||= cell;
      this.shortMonths.mayBeDays &&= last >= 1 && last <= 31;
      this.shortMonths.years.add(last);
      return;
    }
    ORDERS.forEach((order, i) => isos[i] && this.shortYears[order].add(shortYearOf(date, order)!));
    if (month) return;
    this.short.count++;
    this.short.firsts.add(Number(fields[0]));
    this.short.lasts.add(last);
    if (!text.includes("/") && !time) this.short.unslashed++;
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
