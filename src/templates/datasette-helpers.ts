import { Href } from "../core/addresses/href";
import { cssClass } from "../core/formats/css-class";
import { KEYWORDS } from "../core/schema/names";
import { quoteName } from "../sqlite/sql-text";
import { fixed } from "./jinja/python/formatting";
import { itemsOf, named, pairsOf, str, toNumber, type Callable, type Value } from "./jinja/python/values";
import { quotePlus } from "./jinja/text-filters";

function escapeSqlite(name: string): string {
  if (/^[a-z_]\w*$/i.test(name) && !KEYWORDS.has(name.toLowerCase())) return name;
  // Square brackets cannot hold a closing one.
  return name.includes("]") ? quoteName(name) : `[${name}]`;
}

function escapeCssString(text: string): string {
  const codeOf = (mark: string): string => mark.charCodeAt(0).toString(16).toUpperCase().padStart(6, "0");
  return text.replaceAll("\r\n", "\n").replace(/['"\n\\]/g, (mark) => `\\${codeOf(mark)}`);
}

function formatBytes(given: Value): string {
  const units = ["bytes", "KB", "MB", "GB", "TB"];
  let [size, step] = [toNumber(given), 0];
  for (; size >= 1024 && step < units.length - 1; step++) size /= 1024;
  return `${step === 0 ? Math.trunc(size) : fixed(size, 1)} ${units[step]}`;
}

type Pair = [key: Value, value: Value];

/** Datasette's filters, and its helpers for addresses. @param href The page's. */
export function datasetteHelpers(href: Href): Record<string, Callable> {
  /** A helper that gives the page's address, or another path, with the page's arguments changed. */
  const withArguments = (change: (current: Pair[], args: Value) => Pair[], readsPath = false): Callable =>
    named("request args path", (_request, args, path = null) => {
      const [start, query] = str(path ?? href.path).split(/\?(.*)/s);
      const { pairs } = readsPath && query !== undefined ? Href.parse(`/?${query}`) : href;
      // As in Python's parse_qsl, an argument with no value is dropped.
      const changed = change(
        pairs.filter(([, value]) => value !== "").map(([key, value]) => [key, value]),
        args,
      );
      const text = changed.map((pair) => pair.map(quotePlus).join("=")).join("&");
      return text ? `${start}?${text}` : start!;
    });
  const adding = (replaces: boolean): Callable =>
    withArguments((current, args) => {
      const given = pairsOf(args);
      const dropped = given.filter(([, value]) => replaces || value === null).map(([key]) => key);
      return [
        ...current.filter(([key]) => !dropped.includes(key)),
        ...given.filter(([, value]) => value !== null),
      ];
    });
  return {
    to_css_class: named("s", (name) => cssClass(str(name))),
    escape_sqlite: named("s", (name) => escapeSqlite(str(name))),
    escape_css_string: named("s", (text) => escapeCssString(str(text))),
    quote_plus: named("string", quotePlus),
    format_bytes: named("bytes", formatBytes),
    append_querystring: named(
      "url querystring",
      (url, query) => str(url) + (str(url).includes("?") ? "&" : "?") + str(query),
    ),
    path_with_added_args: adding(false),
    path_with_replaced_args: adding(true),
    // A dict removes an argument only where its value matches too.
    path_with_removed_args: withArguments(
      (current, args) =>
        current.filter(([key, value]) =>
          args instanceof Map ? args.get(key) !== value : !itemsOf(args).includes(key),
        ),
      true,
    ),
  };
}
