import { fixed, percentFormat } from "./python/formatting";
import { compare } from "./python/operators";
import { capitalize, center, strip, TEXT_METHODS } from "./python/text-methods";
import {
  Callable,
  changeText,
  escape,
  fail,
  isNumeric,
  isText,
  isTrue,
  join,
  kindOf,
  Markup,
  Missing,
  named,
  pairsOf,
  repr,
  Row,
  str,
  toNumber,
  tuple,
  type Value,
} from "./python/values";
import { wrap } from "./python/wrapping";

function percentEncoded(value: Value): string {
  return encodeURIComponent(str(value)).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

export const quotePlus = (value: Value): string => percentEncoded(value).replaceAll("%20", "+");

function json(value: Value, indent: string | undefined, margin = "\n"): string {
  if (isText(value))
    return JSON.stringify(str(value)).replace(
      /[^ -~]|[<>&']/g,
      (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
  if (value === null || isNumeric(value))
    return typeof value === "number" ? repr(value).replace("inf", "Infinity") : String(value);
  const inner = margin + (indent ?? "");
  const listed = (open: string, items: string[], close: string): string =>
    indent === undefined || items.length === 0
      ? open + items.join(", ") + close
      : open + inner + items.join(`,${inner}`) + margin + close;
  if (Array.isArray(value))
    return listed(
      "[",
      value.map((item) => json(item, indent, inner)),
      "]",
    );
  if (!(value instanceof Map || value instanceof Row)) fail(`JSON cannot hold ${kindOf(value)}`);
  const pairs = pairsOf(value).sort(([a], [b]) => compare(a, b));
  return listed(
    "{",
    pairs.map(([key, item]) => `${json(str(key), indent)}: ${json(item, indent, inner)}`),
    "}",
  );
}

function wordWrap(
  value: Value,
  width: Value = 79n,
  breaksLongWords: Value = true,
  separator: Value = null,
  breaksAtHyphens: Value = true,
): Value {
  if (toNumber(width) < 1) fail("the width must be at least 1");
  const paragraphs = str(value)
    .replace(/(\r\n?|\n)$/, "")
    .split(/\r\n?|\n/);
  const wrapped = paragraphs.map((text) =>
    join(wrap(text, toNumber(width), isTrue(breaksLongWords), isTrue(breaksAtHyphens)), separator ?? "\n"),
  );
  return join(wrapped, separator ?? "\n");
}

function attributesOf(value: Value, isSpaced: Value = true): Markup {
  const given = pairsOf(value).filter(([, item]) => item !== null && !(item instanceof Missing));
  // Escaping cannot keep such a name from becoming two attributes.
  for (const [key] of given)
    if (/[\s/>=]/.test(str(key))) fail(`${repr(key)} cannot be the name of an attribute`);
  const text = given.map(([key, item]) => ` ${escape(key)}="${escape(item)}"`).join("");
  return new Markup(isTrue(isSpaced) ? text : text.slice(1));
}

function fileSize(value: Value, isBinary: Value = false): string {
  const [size, base] = [Number(str(value)), isTrue(isBinary) ? 1024 : 1000];
  if (Number.isNaN(size)) fail(`${repr(value)} is not a size`);
  if (size < base) return size === 1 ? "1 Byte" : `${Math.trunc(size)} Bytes`;
  let step = 1;
  while (step < 8 && size >= base ** (step + 1)) step++;
  const prefix = "kMGTPEZY"[step - 1]!;
  return `${fixed(size / base ** step, 1)} ${base === 1024 ? `${prefix.toUpperCase()}iB` : `${prefix}B`}`;
}

function urlize(value: Value, limit: Value = null, noFollow: Value = false, target: Value = null): Markup {
  const attributes = ` rel="${isTrue(noFollow) ? "nofollow " : ""}noopener"${target ? ` target="${escape(target)}"` : ""}`;
  const addresses =
    /(?<=^|[\s(]|&lt;)(?:((?:https?:\/\/|www\.)\S+?)|([\w.+-]+@[\w-]+(?:\.[\w-]+)+))(?=(?:[.,)]|&gt;)*(?:\s|$))/g;
  const linked = escape(value).replace(addresses, (found, web?: string) => {
    if (!web) return `<a href="mailto:${found}">${found}</a>`;
    const isLong = limit !== null && web.length > toNumber(limit);
    const label = isLong ? `${web.slice(0, toNumber(limit))}...` : web;
    return `<a href="${web.replace(/^www/, "https://www")}"${attributes}>${label}</a>`;
  });
  return new Markup(linked);
}

const escaping = named("s", (value) => new Markup(escape(value)));

/** Jinja's filters that make or change text. */
export const TEXT_FILTERS: Record<string, Callable> = {
  safe: named("value", (value) => new Markup(str(value))),
  escape: escaping,
  e: escaping,
  forceescape: named("value", (value) => new Markup(escape(str(value)))),
  string: named("value", (value) => changeText(value, String)),
  pprint: named("value", repr),
  upper: TEXT_METHODS.upper!,
  lower: TEXT_METHODS.lower!,
  capitalize: TEXT_METHODS.capitalize!,
  replace: TEXT_METHODS.replace!,
  title: named("s", (value) => str(value).replace(/[^-\s({[<]+/gu, capitalize)),
  trim: named("value chars", (value, characters) => changeText(value, (text) => strip(text, characters))),
  center: named("value width", (value, width = 80n) =>
    changeText(value, (text) => center(text, toNumber(width))),
  ),
  striptags: named("value", async (value) => (await import("./strip-tags")).stripTags(str(value))),
  wordcount: named("s", (value) => BigInt(str(value).match(/[\p{L}\p{N}_]+/gu)?.length ?? 0)),
  filesizeformat: named("value binary", fileSize),
  urlize: named("value trim_url_limit nofollow target", urlize),
  format: new Callable(([pattern = "", ...args], keywords) =>
    percentFormat(changeText(pattern, String), keywords.size > 0 ? keywords : tuple(...args)),
  ),
  tojson: named(
    "value indent",
    (value, indent = null) =>
      new Markup(json(value, indent === null ? undefined : " ".repeat(toNumber(indent)))),
  ),
  urlencode: named("value", (value) =>
    value instanceof Map || Array.isArray(value)
      ? pairsOf(value)
          .map((pair) => pair.map(quotePlus).join("="))
          .join("&")
      : percentEncoded(value).replaceAll("%2F", "/"),
  ),
  xmlattr: named("d autospace", attributesOf),
  truncate: named(
    "s length killwords end leeway",
    (value, length = 255n, midWord = false, end = "...", leeway = 5n) => {
      const characters = [...str(value)];
      if (characters.length <= toNumber(length) + toNumber(leeway)) return changeText(value, String);
      const kept = characters.slice(0, toNumber(length) - str(end).length).join("");
      return join([changeText(value, () => (isTrue(midWord) ? kept : kept.replace(/ [^ ]*$/, ""))), end]);
    },
  ),
  indent: named("s width first blank", (value, width = 4n, first = false, blank = false) => {
    const margin = isText(width) ? str(width) : " ".repeat(toNumber(width));
    const isIndented = (line: string, i: number): boolean =>
      i === 0 ? isTrue(first) : line !== "" || isTrue(blank);
    return changeText(value, (text) =>
      text
        .split("\n")
        .map((line, i) => (isIndented(line, i) ? margin + line : line))
        .join("\n"),
    );
  }),
  wordwrap: named("s width break_long_words wrapstring break_on_hyphens", wordWrap),
};
