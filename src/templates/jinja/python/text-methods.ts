import { pad } from "./formatting";
import {
  changeText,
  escape,
  fail,
  isText,
  isTrue,
  itemsOf,
  join,
  kindOf,
  Markup,
  named,
  str,
  toNumber,
  tuple,
  type Callable,
  type Value,
} from "./values";

export const capitalize = (text: string): string =>
  text.toLowerCase().replace(/^./su, (first) => first.toUpperCase());

export function strip(text: string, characters: Value = null, sides = "lr"): string {
  const isStripped = (one: string): boolean =>
    characters === null ? /\s/.test(one) : str(characters).includes(one);
  const all = [...text];
  const start = sides.includes("l") ? all.findIndex((one) => !isStripped(one)) : 0;
  const end = sides.includes("r") ? all.findLastIndex((one) => !isStripped(one)) + 1 : all.length;
  return start < 0 ? "" : all.slice(start, end).join("");
}

export function replace(value: Value, old: Value, replacement: Value, count: Value = null): Value {
  const isMarkup = [value, old, replacement].some((one) => one instanceof Markup);
  const textOf = isMarkup ? escape : str;
  let left = count === null ? -1 : toNumber(count);
  const text = textOf(value).replaceAll(textOf(old), (found) =>
    left === 0 ? found : (left--, textOf(replacement)),
  );
  return isMarkup ? new Markup(text) : text;
}

function split(text: string, separator: Value, most: number, fromEnd: boolean): string[] {
  if (separator === "") fail("the separator is empty");
  const trimmed = separator !== null ? text : fromEnd ? text.trimEnd() : text.trimStart();
  // Even places hold the pieces, and odd ones what parted them.
  const parts =
    separator === null
      ? trimmed.split(/(\s+)/)
      : trimmed.split(str(separator)).flatMap((piece, i) => (i > 0 ? [str(separator), piece] : [piece]));
  if (most >= 0 && parts.length > 2 * most) {
    const rest = fromEnd ? parts.splice(0, parts.length - 2 * most) : parts.splice(2 * most);
    parts[fromEnd ? "unshift" : "push"](rest.join(""));
  }
  return parts.filter((part, i) => i % 2 === 0 && (separator !== null || part !== ""));
}

const onText = (run: (text: string, ...args: Value[]) => Value): Callable =>
  named("self", (self, ...args) => run(str(self), ...args));
const changing = (change: (text: string, ...args: Value[]) => string): Callable =>
  named("self", (self, ...args) => changeText(self, (text) => change(text, ...args)));
const matching = (pattern: RegExp): Callable => onText((text) => pattern.test(text));
const splitting = (fromEnd: boolean): Callable =>
  named("self sep maxsplit", (self, separator = null, most = -1n) =>
    split(str(self), separator, toNumber(most), fromEnd).map((piece) => changeText(self, () => piece)),
  );
const padding = (align: string): Callable =>
  changing((text, width, fill = " ") => pad(text, toNumber(width), align, str(fill)));
const anyOf = (given: Value): string[] => (isText(given) ? [given] : itemsOf(given)).map(str);

/** Python counts characters, not halves of them. */
function place(text: string, part: Value, start: Value = 0n, fromEnd = false): bigint {
  const skipped = [...text].slice(0, toNumber(start)).join("").length;
  const index = fromEnd ? text.lastIndexOf(str(part)) : text.indexOf(str(part), skipped);
  return BigInt(index < skipped ? -1 : [...text.slice(0, index)].length);
}

function partition(text: string, separator: string, index: number, otherwise: string[]): Value {
  return index < 0
    ? tuple(...otherwise)
    : tuple(text.slice(0, index), separator, text.slice(index + separator.length));
}

export function center(text: string, width: number, fill = " "): string {
  const room = Math.max(width - [...text].length, 0);
  return pad(fill.repeat((room >> 1) + (room & width & 1)) + text, width, "<", fill);
}

/** Each takes the text first. */
export const TEXT_METHODS: Record<string, Callable> = {
  upper: changing((text) => text.toUpperCase()),
  lower: changing((text) => text.toLowerCase()),
  casefold: changing((text) => text.toUpperCase().toLowerCase()),
  capitalize: changing(capitalize),
  title: changing((text) => text.replace(/\p{L}+/gu, capitalize)),
  strip: changing((text, characters) => strip(text, characters)),
  lstrip: changing((text, characters) => strip(text, characters, "l")),
  rstrip: changing((text, characters) => strip(text, characters, "r")),
  removeprefix: changing((text, part) => (text.startsWith(str(part)) ? text.slice(str(part).length) : text)),
  removesuffix: changing((text, part) =>
    text.endsWith(str(part)) ? text.slice(0, text.length - str(part).length) : text,
  ),
  ljust: padding("<"),
  rjust: padding(">"),
  center: changing((text, width, fill = " ") => center(text, toNumber(width), str(fill))),
  zfill: changing((text, width) =>
    text.replace(/^[+-]?/, (sign) => sign + "0".repeat(Math.max(toNumber(width) - text.length, 0))),
  ),
  replace: named("self old new count", replace),
  split: splitting(false),
  rsplit: splitting(true),
  splitlines: named("self keepends", (self, keepEnds = false) =>
    (str(self).match(/[^\r\n]*(\r\n?|\n)|[^\r\n]+/g) ?? []).map((line) =>
      changeText(self, () => (isTrue(keepEnds) ? line : line.replace(/[\r\n]+$/, ""))),
    ),
  ),
  partition: onText((text, part) => partition(text, str(part), text.indexOf(str(part)), [text, "", ""])),
  rpartition: onText((text, part) => partition(text, str(part), text.lastIndexOf(str(part)), ["", "", text])),
  join: named("self", (self, items) => {
    const odd = itemsOf(items).find((item) => !isText(item));
    return odd === undefined ? join(itemsOf(items), self) : fail(`join() takes text, not ${kindOf(odd)}`);
  }),
  startswith: onText((text, parts) => anyOf(parts).some((part) => text.startsWith(part))),
  endswith: onText((text, parts) => anyOf(parts).some((part) => text.endsWith(part))),
  count: onText((text, part) => BigInt(text.split(str(part)).length - 1)),
  find: onText((text, part, start) => place(text, part, start)),
  rfind: onText((text, part, start) => place(text, part, start, true)),
  index: onText((text, part, start) =>
    place(text, part, start) < 0n ? fail("the text was not found") : place(text, part, start),
  ),
  encode: onText((text) => new TextEncoder().encode(text)),
  isdigit: matching(/^\p{Nd}+$/u),
  isdecimal: matching(/^\p{Nd}+$/u),
  isnumeric: matching(/^\p{N}+$/u),
  isalpha: matching(/^\p{L}+$/u),
  isalnum: matching(/^[\p{L}\p{N}]+$/u),
  isspace: matching(/^\s+$/),
  islower: matching(/^(?=.*\p{Ll})\P{Lu}+$/su),
  isupper: matching(/^(?=.*\p{Lu})\P{Ll}+$/su),
};
