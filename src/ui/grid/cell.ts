import { formatCount, groupDigits } from "../../common/counts";
import { NO_VALUE } from "../../common/no-value";
import { readableText } from "../../common/stray-bytes";
import { isJson } from "../../core/formats/is-json";
import { indentJson, jsonTokens } from "../../core/formats/json-text";
import { valueText } from "../../core/formats/value-text";
import { briefly } from "../../core/pages/cell-text";
import type { Cell } from "../../core/pages/cells";
import { formatBytes } from "../../sources/notices";
import { link } from "../navigation";
import { shortReal } from "../../core/formats/short-number";
import { isSafeUrl } from "../widgets/text";
import "./cell.css";
import { drawn, toElement, type Content, type Sketch } from "./sketch";

/** Text up to this long shows whole, on its one line. */
const SHORT_TEXT = 60;
const CONTEXT_BEFORE_MATCH = 20;

export interface CellOptions {
  /** How many characters show at first, on one line. 0 shows every value whole and exact. */
  limit: number;
  /** From `highlightPattern`. */
  pattern?: RegExp;
  /** Whether a number's digits are grouped. */
  isQuantity?: boolean;
}

const element = (tag: string, className: string, ...children: Content[]): Sketch => ({
  tag,
  attributes: className ? { class: className } : {},
  children,
});

function having(attributes: Sketch["attributes"], sketch: Sketch): Sketch {
  Object.assign(sketch.attributes, attributes);
  return sketch;
}

function linkTo(url: string, text: string, className = text.length > SHORT_TEXT ? "clipped" : ""): Sketch {
  return having({ href: url }, element("a", className, text));
}

export function anchor(href: string, text: string): Sketch {
  return linkTo(link(href), text);
}

/** A template for each cell would be too slow for a thousand. */
export function cellContent(cell: Cell, options: CellOptions): Content {
  const { value, label, href, rowsHref } = cell;
  if (rowsHref) {
    const content = cellContent({ ...cell, rowsHref: undefined }, options);
    return having({ href: link(rowsHref) }, element("a", "", content));
  }
  if (value === null) return label === "" ? "" : element("span", "null", NO_VALUE);
  if (cell.time) return element("span", "", element("em", "key", cell.time), " ", valueText(value));
  if (href && (label !== undefined || !(value instanceof Uint8Array))) {
    const hasLabel =
      label !== undefined && label !== null && label !== "" && briefly(label) !== briefly(value);
    if (!hasLabel) return anchor(href, briefly(value));
    return element("span", "", anchor(href, briefly(label)), " ", element("em", "key", briefly(value)));
  }
  if (value instanceof Uint8Array) return blobContent(value, cell);
  if (typeof value === "string") return textContent(readableText(value), cell.fullLength, options);
  const exact = valueText(value);
  if (label !== undefined) return having({ title: exact }, element("span", "", valueText(label)));
  const short = typeof value === "number" && options.limit > 0 ? shortReal(value) : exact;
  const shown = options.isQuantity ? groupDigits(short) : short;
  return short === exact ? shown : having({ title: exact }, element("span", "rounded", shown));
}

function blobContent(bytes: Uint8Array, { href = "", fullLength = 0, imageType }: Cell): Content {
  const download = toElement(linkTo(link(href), `Binary: ${formatBytes(fullLength)}`, "blob-download"));
  void import("../widgets/save").then(({ downloadInPlace }) => (download.onclick = downloadInPlace));
  if (!imageType) return download;
  const image = document.createElement("loupe-blob-image");
  void import("./blob-image").then(() => Object.assign(image, { bytes, type: imageType }));
  return element("span", "", image, download);
}

function textContent(text: string, fullLength: number | undefined, { limit, pattern }: CellOptions): Content {
  if (!fullLength && /^https?:/.test(text) && isSafeUrl(text)) {
    const attributes = { target: "_blank", rel: "noopener noreferrer nofollow" };
    return having(attributes, linkTo(text, briefly(text), limit ? undefined : "text"));
  }
  const withMarks = (shown: string): Content[] =>
    pattern
      ? shown.split(pattern).map((piece, i) => (i % 2 === 1 ? element("mark", "", piece) : piece))
      : [shown];
  const span = (className: string, shown = text): Sketch => element("span", className, ...withMarks(shown));
  const holdsJson = /^\s*[[{]/.test(text) && isJson(text);
  const whole = (): Sketch => {
    if (holdsJson) return element("pre", "", ...withMarks(indentJson(text)));
    if (!fullLength) return span("text");
    const rest = `… and ${formatCount(fullLength - text.length)} more characters`;
    return element("span", "", span("text"), element("span", "soft", rest));
  };
  const isShort = text.length <= Math.min(limit || SHORT_TEXT, SHORT_TEXT) && !/[\n\r]/.test(text);
  if (limit === 0 && (holdsJson || !isShort)) return whole();

  const items = holdsJson ? listItems(text) : undefined;
  if (items) {
    const tags = element("span", "tags");
    let room = Math.min(limit, SHORT_TEXT);
    // The spaces keep the items apart for a screen reader.
    for (; room > 0 && items.length > 0; room -= 2) {
      const item = items.shift()!;
      tags.children.push(span("tag", item.slice(0, limit)), " ");
      room -= item.length;
    }
    if (items.length === 0 && room >= -2) return tags;
    return expandable(having({ class: "tags clipped" }, tags), "more", whole);
  }
  if (isShort && holdsJson && text.includes("{") && text.length > 2)
    return expandable(span(""), "indent", whole);
  if (isShort) return /^\s| {2}/.test(text) ? span("spaced") : pattern ? span("") : text;

  // It starts near the first match, if the start of the text would not show that.
  const match = pattern ? text.search(pattern) : 0;
  const start =
    match > Math.min(limit, SHORT_TEXT) - CONTEXT_BEFORE_MATCH
      ? Math.max(0, match - CONTEXT_BEFORE_MATCH)
      : 0;
  const end = start + limit;
  const excerpt = `${start > 0 ? "…" : ""}${text.slice(start, end)}${end < text.length ? "…" : ""}`;
  return expandable(span("clipped", excerpt), "more", whole);
}

/** The items of a JSON list that has some, and holds no list or object. Numbers stay as they were written. */
function listItems(json: string): string[] | undefined {
  if (!/^\s*\[\s*[^\s\]]/.test(json)) return undefined;
  const tokens = jsonTokens(json)
    .slice(1, -1)
    .filter((token) => token !== ",");
  if (tokens.some((token) => token === "[" || token === "{")) return undefined;
  return tokens.map((token) => (token.startsWith('"') ? (JSON.parse(token) as string) || token : token));
}

/** One line, with a button that shows the whole value in its place. */
function expandable(line: Sketch, label: string, whole: () => Sketch): Sketch {
  const button = toElement(having({ "aria-expanded": "false" }, element("button", "as-link", label)));
  button.onclick = () => {
    const expands = button.textContent === label;
    button.parentNode!.firstChild!.replaceWith(drawn(expands ? whole() : line));
    button.textContent = expands ? "less" : label;
    button.setAttribute("aria-expanded", String(expands));
  };
  return element("span", "", line, " ", button);
}
