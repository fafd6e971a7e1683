import { DomUtils, ElementType, parseDocument } from "htmlparser2";
import { escapeMarkup } from "../../common/allowed-html";
import type { Links } from "./links";
import { Markup } from "./markup";

export type ParsedNode = ReturnType<typeof parseDocument>["children"][number];
export type ParsedElement = ReturnType<typeof DomUtils.findAll>[number];

export const isElement = (node: ParsedNode): node is ParsedElement => "attribs" in node;

/** These run code, lead elsewhere, or hold text that a browser parses in a way of its own. */
const DROPPED =
  /^(script|template|noscript|iframe|frame|frameset|object|embed|applet|base|meta|link|title|math|xmp|plaintext|noembed|noframes|animate\w*|set|(loupe|still)-.*)$/;
const UNWRAPPED = /^(html|head|body)$/;
const VOID = /^(area|br|col|hr|img|input|link|meta|source|track|wbr)$/;
const NAME = /^[a-z][a-z\d:-]*$/i;
const ADDRESS = /^(href|xlink:href|src|poster|background|action|formaction)$/;
const DROPPED_ATTRIBUTE = /^(on.*|srcdoc|ping|autofocus|http-equiv|is)$/;
const SAFE_SCHEME = /^(https?:|mailto:|tel:|data:image\/|[^:]*($|[/?#]))/i;
const CSS_ADDRESS = /(url\(\s*["']?|@import\s*["'])([^"')\s]*)/gi;
const CSS_MAY_LOAD = /\\|@import|image-set|\b(url|src|image)\(/i;

export interface Cleaning {
  links: Links;
  /** The Datasette path that relative addresses start from. */
  page?: string;
  /** Whether something on another host may load unasked. */
  mayLoad(url: string): boolean;
  /** Whether some CSS is the site's own, word for word, and so holds nothing from a cell. */
  isOwnCss(css: string): boolean;
  /** What takes an element's place, if anything does. */
  replace?(element: ParsedElement): Markup | undefined;
}

function cleanCss(css: string, cleaning: Cleaning): string {
  if (CSS_MAY_LOAD.test(css) && !cleaning.isOwnCss(css)) return "";
  return css
    .replace(
      CSS_ADDRESS,
      (_, opening: string, address: string) => opening + cleaning.links.written(address, cleaning.page),
    )
    .replaceAll("<", "\\3c ");
}

function cleanAddress(given: string, isLoaded: boolean, cleaning: Cleaning): string | undefined {
  // A browser ignores these within an address.
  const address = given.replace(/[\t\n\r]/g, "").trim();
  if (!SAFE_SCHEME.test(address) || /\p{Cc}/u.test(address) || !URL.canParse(address, "https://localhost"))
    return undefined;
  const url = new URL(address, "https://localhost");
  const isElsewhere = url.host !== "localhost" && url.protocol !== "data:";
  if (isLoaded ? isElsewhere && !cleaning.mayLoad(url.href) : url.protocol === "data:") return undefined;
  return cleaning.links.written(address, cleaning.page);
}

function cleanValue(tag: string, name: string, value: string, cleaning: Cleaning): string | undefined {
  if (!NAME.test(name) || DROPPED_ATTRIBUTE.test(name)) return undefined;
  if (ADDRESS.test(name)) return cleanAddress(value, !/^(a|area)$/.test(tag), cleaning);
  if (/^(style|fill|stroke|filter|mask|clip-path|marker-\w+)$/.test(name)) return cleanCss(value, cleaning);
  if (!name.endsWith("srcset")) return value;
  const sources = value.split(",").map((source) => {
    const [address = "", ...size] = source.trim().split(/\s+/);
    const cleaned = cleanAddress(address, true, cleaning);
    return cleaned && [cleaned, ...size].join(" ");
  });
  return sources.filter(Boolean).join(", ");
}

/** An element's opening tag, with its harmless attributes. */
export function openingTag({ name, attribs }: ParsedElement, cleaning: Cleaning, more = ""): string {
  const attributes = Object.entries(attribs).map(([key, given]) => {
    const value = cleanValue(name, key.toLowerCase(), given, cleaning);
    return value === undefined ? "" : ` ${key}="${escapeMarkup(value)}"`;
  });
  return `<${name}${attributes.join("")}${more}>`;
}

function cleanNode(node: ParsedNode, cleaning: Cleaning): string {
  if (node.type === ElementType.Text) return escapeMarkup(node.data);
  if (!isElement(node)) return "";
  const replacement = cleaning.replace?.(node);
  if (replacement) return replacement.text;
  const name = node.name.toLowerCase();
  if (DROPPED.test(name)) return "";
  const content =
    name === "style"
      ? cleanCss(DomUtils.textContent(node), cleaning)
      : cleanNodes(node.children, cleaning).text;
  if (UNWRAPPED.test(name) || !NAME.test(name)) return content;
  return openingTag(node, cleaning) + (VOID.test(name) ? content : `${content}</${name}>`);
}

/**
 * Writes parsed markup anew, with no DOM. A cell may have written any of it, so nothing in the result runs, and
 * nothing loads from a host that the site does not name. The only `<` in it are those of the tags written here.
 */
export function cleanNodes(nodes: ParsedNode[], cleaning: Cleaning): Markup {
  return new Markup(nodes.map((node) => cleanNode(node, cleaning)).join(""));
}

export function cleanMarkup(text: string, cleaning: Cleaning): Markup {
  return cleanNodes(parseDocument(text).children, cleaning);
}
