import { html, type TemplateResult } from "lit";
import type { Highlight } from "../../core/pages/table-page";

const WORD_LETTER = "[\\p{L}\\p{N}]";

/** A pattern with one group, which `marked` splits on. */
export function highlightPattern({ terms, wholeWords }: Highlight): RegExp | undefined {
  const longestFirst = terms.filter((term) => term.trim()).sort((a, b) => b.length - a.length);
  if (longestFirst.length === 0) return undefined;
  const anyTerm = longestFirst.map((term) => term.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")).join("|");
  return new RegExp(wholeWords ? `(?<!${WORD_LETTER})(${anyTerm})(?!${WORD_LETTER})` : `(${anyTerm})`, "giu");
}

export function marked(text: string, pattern: RegExp | undefined): string | (string | TemplateResult)[] {
  const pieces = pattern && text.split(pattern);
  if (!pieces || pieces.length === 1) return text;
  return pieces.map((piece, i) => (i % 2 === 1 ? html`<mark>${piece}</mark>` : piece));
}
