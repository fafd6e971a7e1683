/** What the first part of a duration counts, which is also the unit that it is stored in: 26:15 is 26.25. */
export type DurationUnit = "hours" | "minutes";

const SECONDS_IN: Record<DurationUnit, number> = { hours: 3600, minutes: 60 };
const DURATION = /^(-?)(\d{1,7}):([0-5]\d)(?::([0-5]\d))?(\.\d{1,3})?$/;
/** Such as `h:mm`, `hh:mm:ss` or `m:ss.00`. */
export const DURATION_PATTERN = /^(?:hh?:mm|(?:hh?:mm|mm?):ss(?:\.0{1,3})?)$/;

export function isDuration(text: string): boolean {
  return DURATION.test(text);
}

export function unitOfPattern(pattern: string): DurationUnit {
  return pattern.startsWith("h") ? "hours" : "minutes";
}

/** As a number of the unit. Three parts are always hours, minutes and seconds, and only seconds have decimals. */
export function parseDuration(text: string, unit: DurationUnit): number | undefined {
  const [, sign, first, second, third, fraction = ""] = DURATION.exec(text) ?? [];
  if (first === undefined) return undefined;
  const startsWithHours = third !== undefined || (unit === "hours" && !fraction);
  const [hours, minutes, seconds = "0"] = startsWithHours ? [first, second, third] : ["0", first, second];
  const total = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds + fraction);
  return (sign && total ? -total : total) / SECONDS_IN[unit];
}

/** By the pattern, with seconds added where the value has some, as an average may. */
export function durationText(value: number, pattern: string): string {
  if (!Number.isFinite(value)) return String(value);
  const unit = unitOfPattern(pattern);
  const [whole = "", zeros = ""] = pattern.split(".");
  const [total = "", fraction] = (Math.abs(value) * SECONDS_IN[unit]).toFixed(zeros.length).split(".");
  const seconds = Number(total);
  const parts = [Math.floor(seconds / SECONDS_IN[unit])];
  if (unit === "hours") parts.push(Math.floor(seconds / 60) % 60);
  if (whole.endsWith("ss") || seconds % 60 > 0) parts.push(seconds % 60);
  const padded = parts.map((part, i) => String(part).padStart(i === 0 ? whole.indexOf(":") : 2, "0"));
  return `${value < 0 ? "-" : ""}${padded.join(":")}${fraction ? `.${fraction}` : ""}`;
}
