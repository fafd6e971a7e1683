import type { Value } from "../../public";

export interface Link {
  href: string;
  label: string;
  title?: string;
  description?: string;
}

export interface Picture {
  source: URL;
  alt?: string;
  width?: string;
  href?: string;
  caption?: string;
}

export type Markup = { links: Link[] } | { picture: Picture } | { pre: string };

/** Not every browser has `rawJSON` yet. */
const exactJson = JSON as { rawJSON?(text: string): object; isRawJSON?(value: unknown): boolean };

/** After one slash, a second slash or a backslash would name a host. Browsers drop tabs and line breaks. */
const APP_PATH = /^\/(?![/\\\t\r\n])/;
/** The slash before a file of the site, which under a sub-path is not at the host's root. */
export const STATIC_FILE = /^\/(?=static\/)/;
const WEB_ADDRESS = /^https?:\/\//i;
const IMAGE_ADDRESS = /^(https?:|data:image\/)/i;
const WIDTH = /^\d+(\.\d+)?(px|%)?$/;

/** What a cell asks to be shown as. Undefined for anything else, so that no content is ever hidden. */
export function readMarkup(value: Value, base: string): Markup | undefined {
  if (typeof value !== "string" || !/^\s*[[{]/.test(value) || !/"(href|img_src|pre)"/.test(value))
    return undefined;
  const data = parse(value);
  if (!isObject(data)) return undefined;
  if ("pre" in data && Object.keys(data).length === 1)
    return { pre: typeof data.pre === "string" ? data.pre : JSON.stringify(data.pre, null, 2) };
  if ("img_src" in data) {
    const picture = readPicture(data, base);
    return picture && { picture };
  }
  const links = (Array.isArray(data) ? data : [data]).map(readLink);
  return links.every((link) => link !== undefined) ? { links } : undefined;
}

/** Keeps each number as it was written, since a 64-bit integer would otherwise be rounded. */
function parse(text: string): unknown {
  try {
    return JSON.parse(text, (_key, value: unknown, context?: { source: string }) =>
      typeof value === "number" && context ? (exactJson.rawJSON?.(context.source) ?? value) : value,
    );
  } catch {
    return undefined;
  }
}

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

function isHref(href: string): boolean {
  return APP_PATH.test(href) || (WEB_ADDRESS.test(href) && URL.canParse(href));
}

/** An object's members as text, less the nulls. Undefined if one is unknown, or is not text or a number. */
function readFields(data: unknown, known: string[]): Partial<Record<string, string>> | undefined {
  if (!isObject(data)) return undefined;
  const fields: Record<string, string> = {};
  for (const [key, value] of Object.entries(data)) {
    if (!known.includes(key)) return undefined;
    if (typeof value === "string") fields[key] = value;
    else if (typeof value === "number" || exactJson.isRawJSON?.(value)) fields[key] = JSON.stringify(value);
    else if (value !== null) return undefined;
  }
  return fields;
}

function readLink(data: unknown): Link | undefined {
  const { href, label, ...rest } = readFields(data, ["href", "label", "title", "description"]) ?? {};
  return href && isHref(href) ? { ...rest, href, label: label || href } : undefined;
}

function readPicture(data: object, base: string): Picture | undefined {
  const { img_src, ...rest } = readFields(data, ["img_src", "alt", "width", "href", "caption"]) ?? {};
  if (!img_src || !URL.canParse(img_src, base)) return undefined;
  if ((rest.href && !isHref(rest.href)) || (rest.width && !WIDTH.test(rest.width))) return undefined;
  const source = new URL(img_src.replace(STATIC_FILE, ""), base);
  return IMAGE_ADDRESS.test(source.href) ? { ...rest, source } : undefined;
}
