import { html, nothing, type TemplateResult } from "lit";
import { indentJson, isJson } from "../../core/formats/json-text";
import { valueText } from "../../core/formats/value-text";
import type { Cell } from "../../core/pages/cells";
import { formatBytes } from "../../sources/notices";
import type { SqlValue } from "../../sqlite/values";
import { link } from "../navigation";
import { downloadInPlace } from "./save";
import { isSafeUrl } from "./text";
import "./blob-image";
import "./cell.css";
import { marked } from "./highlight";
import "./long-text";

const LONGEST_LABEL = 120;
/** Text up to this long stays on one line. */
const SHORT_TEXT = 40;

export interface CellOptions {
  /** How many characters show at first. 0 shows them all. */
  limit: number;
  pattern?: RegExp;
}

/** Datasette's class for a value's type. */
export function typeClass({ value, label, href }: Cell): string {
  if (value === null) return "type-none";
  if (value instanceof Uint8Array) return "type-bytes";
  if (href && label !== undefined) return "type-dict";
  return typeof value === "string" ? "type-str" : typeof value === "bigint" ? "type-int" : "type-float";
}

/** A value in a few words, for a label. */
export function briefly(value: SqlValue): string {
  if (value === null || value === "") return value === null ? "null" : "(empty)";
  const text =
    value instanceof Uint8Array ? `x'${valueText(value.subarray(0, LONGEST_LABEL))}'` : valueText(value);
  return text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL)}…` : text;
}

function element(tag: string, className: string, ...children: (string | Node)[]): HTMLElement {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function anchor(href: string, text: string): HTMLElement {
  const made = element("a", "", text);
  made.setAttribute("href", link(href));
  return made;
}

/** Text or a node for the common kinds of value, and a template for the rest. */
export function cellContent(cell: Cell, options: CellOptions): unknown {
  const { value, label, href } = cell;
  if (value === null) return element("span", "null", "null");
  if (href && (label !== undefined || !(value instanceof Uint8Array))) {
    const hasLabel =
      label !== undefined && label !== null && label !== "" && briefly(label) !== briefly(value);
    if (!hasLabel) return anchor(href, briefly(value));
    return element("span", "", anchor(href, briefly(label)), " ", element("em", "key", briefly(value)));
  }
  if (value instanceof Uint8Array) return blobContent(value, cell);
  if (typeof value !== "string")
    return label === undefined ? valueText(value) : html`<span title=${valueText(value)}>${label}</span>`;
  return textContent(value, cell.fullLength, options);
}

function blobContent(bytes: Uint8Array, { href = "", fullLength = 0, imageType }: Cell): TemplateResult {
  const preview = imageType && html`<loupe-blob-image .type=${imageType} .bytes=${bytes}></loupe-blob-image>`;
  return html`${preview ?? nothing}<a class="blob-download" href=${link(href)} @click=${downloadInPlace}
      >Binary: ${formatBytes(fullLength)}</a
    >`;
}

function textContent(text: string, fullLength: number | undefined, { limit, pattern }: CellOptions): unknown {
  if (!fullLength && /^https?:/.test(text) && isSafeUrl(text)) {
    return html`<a
      class=${text.length > SHORT_TEXT ? "text" : ""}
      href=${text}
      target="_blank"
      rel="noopener noreferrer nofollow"
      >${briefly(text)}</a
    >`;
  }
  const holdsJson = /^\s*[[{]/.test(text) && isJson(text);
  if (holdsJson && limit === 0) return html`<pre>${indentJson(text)}</pre>`;
  const isLong = fullLength !== undefined || (limit > 0 && text.length > limit);
  if (isLong || (holdsJson && text.includes("{") && text.length > 2)) {
    return html`<loupe-long-text
      .text=${text}
      .limit=${limit || text.length}
      .isJson=${holdsJson}
      .fullLength=${fullLength}
      .pattern=${pattern}
    ></loupe-long-text>`;
  }
  const content = marked(text, pattern);
  return text.length > SHORT_TEXT || /\n|^ | {2}/.test(text)
    ? html`<span class="text">${content}</span>`
    : content;
}
