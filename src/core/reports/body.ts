import MarkdownIt, { type StateInline, type Token } from "markdown-it";
import { keepAllowedTags } from "../../common/allowed-html";

/** A Markdown image whose address is one of Loupe's. */
export interface ReportView {
  title: string;
  address: string;
}

/** Where something is in the body's text. */
export interface Span {
  start: number;
  end: number;
}

export type PlacedView = ReportView & Span;

/** A paragraph, a heading, a list or the like. */
export interface Block extends Span {
  /** Its text, without its views. It is not cleaned yet, since a tag may be closed in a later block. */
  markup: string;
  views: PlacedView[];
}

/** A run of text, as HTML with only harmless tags, or a row of views. */
export type Part = { html: string } | { views: PlacedView[] };

/** A path of Loupe's has no dot, which is how it differs from that of a picture on the site. */
const VIEW_ADDRESS = /^#?(\/[^/.?#][^.?#]*(?:\?.*)?)$/s;

/** An image's own text, and how many times that text comes earlier in its paragraph. */
interface Written {
  text: string;
  earlier: number;
}

/** markdown-it keeps no positions within a paragraph, so this leaves a token with them before each image. */
function noteImage(state: StateInline, isTrial: boolean): boolean {
  const { pos, src } = state;
  if (isTrial || !src.startsWith("![", pos)) return false;
  state.md.inline.skipToken(state);
  const text = src.slice(pos, state.pos);
  state.pos = pos;
  const written: Written = { text, earlier: src.slice(0, pos).split(text).length - 1 };
  Object.assign(state.push("written", "", 0), { hidden: true, meta: written });
  return false;
}

const markdown = new MarkdownIt({ html: true, linkify: true });
markdown.inline.ruler.before("image", "written", noteImage);

/** The spans are of the body as this gives it. */
export const withPlainLineEnds = (body: string): string => body.replace(/\r\n?/g, "\n");

const textOf = ({ children, content, type }: Token): string =>
  children ? children.map(textOf).join("") : type.endsWith("break") ? " " : content;

/** Takes the views out of a paragraph's tokens. @param from Where to start looking for their text. */
function takeViews(inline: Token, body: string, from: number): PlacedView[] {
  const views: PlacedView[] = [];
  inline.children = inline.children!.filter((token, i, all) => {
    const address = token.type === "image" && VIEW_ADDRESS.exec(String(token.attrGet("src")))?.[1];
    if (!address) return true;
    const { text, earlier } = all[i - 1]!.meta as unknown as Written;
    let start = body.indexOf(text, from);
    for (let n = 0; n < earlier && start >= 0; n++) start = body.indexOf(text, start + text.length);
    // One that a quotation's marks or a table's escapes break up still shows, and its span is empty.
    const span = start < 0 ? { start: from, end: from } : { start, end: start + text.length };
    views.push({ title: textOf(token), address, ...span });
    return false;
  });
  return views;
}

export function blocksOf(given: string): Block[] {
  const body = withPlainLineEnds(given);
  const lineStarts = [0, ...[...body.matchAll(/\n/g)].map(({ index }) => index + 1)];
  const offset = (line: number): number => lineStarts[line] ?? body.length;
  const groups: Token[][] = [];
  for (const token of markdown.parse(body, {})) {
    if (token.level === 0 && token.map) groups.push([]);
    // The report's title is the page's only first-level heading.
    if (token.tag === "h1") token.tag = "h2";
    groups.at(-1)?.push(token);
  }
  return groups.map((tokens) => {
    const [first, last] = tokens[0]!.map!;
    const start = offset(first);
    const views: PlacedView[] = [];
    for (const token of tokens.filter(({ type }) => type === "inline")) {
      const from = Math.max(views.at(-1)?.end ?? start, offset(token.map?.[0] ?? first));
      views.push(...takeViews(token, body, from));
    }
    const markup = markdown.renderer.render(tokens, markdown.options, {});
    const isBare = views.length > 0 && /^<p>(\s|<br>)*<\/p>\s*$/.test(markup);
    const end = start + body.slice(start, offset(last)).trimEnd().length;
    return { start, end, markup: isBare ? "" : markup, views };
  });
}

export function viewsIn(body: string): PlacedView[] {
  return blocksOf(body).flatMap(({ views }) => views);
}

/** What a report shows, in order. The views of one block make a row, after any text that the block has. */
export function partsOf(body: string): Part[] {
  const parts: Part[] = [];
  let text = "";
  const endText = (): void => {
    if (text) parts.push({ html: keepAllowedTags(text) });
    text = "";
  };
  for (const { markup, views } of blocksOf(body)) {
    text += markup;
    if (views.length === 0) continue;
    endText();
    parts.push({ views });
  }
  endText();
  return parts;
}
