import { isDuration, parseDuration, unitOfPattern, type DurationUnit } from "../../common/typed/durations";

/** The cells of a column that could be lengths of time. Those under a day count as times of day too. */
export class DurationSurvey {
  count = 0;
  example = "";
  /** One that no clock shows, such as 26:15. */
  beyondClock: string | undefined;
  /** How a workbook shows the first that it stores as a duration. */
  storedPattern: string | undefined;
  /** Those with two parts, which may be hours and minutes or minutes and seconds. */
  readonly twoParts = { count: 0, example: "" };
  readonly sums: Record<DurationUnit, number> = { hours: 0, minutes: 0 };
  private decimals = 0;
  private isPadded = true;

  /** Passes over a cell that is none. */
  add(text: string): void {
    if (!isDuration(text)) return;
    this.count++;
    this.example ||= text;
    const [first = "", , third] = text.split(":");
    if (first.startsWith("-") || (Number(first) >= 24 && !/^24[:0]+$/.test(text))) this.beyondClock ??= text;
    if (third === undefined) {
      this.twoParts.count++;
      this.twoParts.example ||= text;
    }
    this.isPadded &&= first.length > 1;
    this.decimals = Math.max(this.decimals, text.split(".")[1]?.length ?? 0);
    this.sums.hours += parseDuration(text, "hours")!;
    this.sums.minutes += parseDuration(text, "minutes")!;
  }

  get hasDecimals(): boolean {
    return this.decimals > 0;
  }

  patternFor(unit: DurationUnit): string {
    if (this.storedPattern && unitOfPattern(this.storedPattern) === unit) return this.storedPattern;
    const first = unit[0]!.repeat(this.isPadded ? 2 : 1);
    const seconds = `:ss${this.hasDecimals ? `.${"0".repeat(this.decimals)}` : ""}`;
    if (unit === "minutes") return first + seconds;
    return `${first}:mm${this.twoParts.count === 0 || this.hasDecimals ? seconds : ""}`;
  }
}
