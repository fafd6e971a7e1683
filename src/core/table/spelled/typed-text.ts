import { ENGLISH_MONTHS } from "../../../common/iso-dates";
import type { Spelling } from "../../../common/typed/spelling";
import { quoteText } from "../../../sqlite/sql-text";

/** SQL that spells a stored value as its file did, for filters that match a part of it, such as `/2024`. */
export function typedText(column: string, spelling: Spelling): string | undefined {
  if (spelling.pattern) return typedDate(column, spelling.pattern);
  if (spelling.duration) return typedDuration(column, spelling.duration);
  return spelling.mark && typedNumber(column, spelling);
}

function typedDate(column: string, pattern: string): string {
  const part = (start: number, length: number): string => `substr(${column}, ${start}, ${length})`;
  const monthName = `(${quoteText(JSON.stringify(ENGLISH_MONTHS))} ->> (${part(6, 2)} - 1))`;
  const fields = new Map([
    ["YYYY", part(1, 4)],
    ["YY", part(3, 2)],
    ["MMMM", monthName],
    ["MMM", `substr(${monthName}, 1, 3)`],
    ["MM", part(6, 2)],
    ["M", `ltrim(${part(6, 2)}, '0')`],
    ["DD", part(9, 2)],
    ["D", `ltrim(${part(9, 2)}, '0')`],
  ]);
  const pieces = pattern.split(/(Y+|M+|D+)/).filter(Boolean);
  return `(${pieces.map((piece) => fields.get(piece) ?? quoteText(piece)).join(" || ")})`;
}

function typedDuration(column: string, pattern: string): string {
  const sixtieths = pattern.startsWith("h") ? 2 : 1;
  const seconds = `cast(abs(${column}) * ${60 ** sixtieths} + 0.0005 as integer)`;
  const [first = "", ...rest] = pattern.split(":");
  const format = `%s%0${first.length}d${":%02d".repeat(rest.length)}`;
  const parts = rest.map((_, i) => `${seconds} / ${60 ** (sixtieths - i - 1)} % 60`);
  const text = `printf('${format}', iif(${column} < 0, '-', ''), ${seconds} / ${60 ** sixtieths}, ${parts.join(", ")})`;
  return `iif(${column} is null, null, ${text})`;
}

function typedNumber(column: string, { mark, group, decimals, prefix, suffix }: Spelling): string {
  const [fewest = 0, most = 0] = decimals ?? [];
  let digits = `printf('%${group ? "," : ""}.${most}f', ${column})`;
  if (fewest < most) digits = `rtrim(rtrim(${digits}, '0'), '.')`;
  if (mark === "comma") digits = `replace(replace(${digits}, ',', '_'), '.', ',')`;
  if (group && group !== ",")
    digits = `replace(${digits}, '${mark === "comma" ? "_" : ","}', ${quoteText(group)})`;
  const text = [prefix && quoteText(prefix), digits, suffix && quoteText(suffix)]
    .filter(Boolean)
    .join(" || ");
  return `iif(${column} is null, null, ${text})`;
}
