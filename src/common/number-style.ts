import { groupDigits } from "./counts";
import { durationText, parseDuration, unitOfPattern } from "./typed/durations";

/** A `code` labels something, as a key or a postcode does. */
export type NumberRole = "quantity" | "year" | "code";

/** How a field's numbers are written. With neither of these, they are quantities, whose digits are grouped. */
export interface NumberStyle {
  /** For years, keys and codes. */
  isBare?: boolean;
  /** For durations: a pattern such as `h:mm`. */
  duration?: string;
}

/** A numeral for reading, with none of its digits lost. */
export function styled(numeral: string, { isBare, duration }: NumberStyle = {}): string {
  const value = Number(numeral);
  if (!duration || !Number.isFinite(value)) return isBare ? numeral : groupDigits(numeral);
  const unit = unitOfPattern(duration);
  // The edge of a bin may fall within a second.
  const texts = [duration, unit === "hours" ? "h:mm:ss.000" : "m:ss.000"].map((pattern) =>
    durationText(value, pattern),
  );
  return texts.find((text) => Math.abs(parseDuration(text, unit)! - value) < 1e-9) ?? texts[1]!;
}
