const YEAR = 12;
const QUARTER = 3;
const FEWEST = 3;

/** Whether a column's dates, read in one order, are the same day of month after month. */
export class MonthSeries {
  private day: string | undefined;
  private isBroken = false;
  private readonly months = new Set<number>();

  add(iso: string | undefined): void {
    if (this.isBroken || !iso) return;
    const day = iso.slice(8, 10);
    this.isBroken = (this.day ??= day) !== day;
    this.months.add(Number(iso.slice(0, 4)) * YEAR + Number(iso.slice(5, 7)) - 1);
  }

  /** Whether they go by months or by quarters, with few gaps. */
  get isRegular(): boolean {
    return this.step !== undefined;
  }

  /**
   * Whether the series proves the order. 01/01 to 01/05 could be days as well as months, so it takes a whole
   * year, or parts of two.
   */
  get isEvident(): boolean {
    const years = new Set([...this.months].map((month) => Math.floor(month / YEAR)));
    return this.isRegular && (years.size > 1 || this.months.size * this.step! === YEAR);
  }

  private get step(): number | undefined {
    if (this.isBroken || this.months.size < FEWEST) return undefined;
    const sorted = [...this.months].sort((a, b) => a - b);
    const steps = sorted.slice(1).map((month, i) => month - sorted[i]!);
    return [1, QUARTER].find((usual) => steps.filter((step) => step === usual).length >= steps.length * 0.8);
  }
}
