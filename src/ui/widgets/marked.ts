import { html, type TemplateResult } from "lit";
import { readableText } from "../../common/stray-bytes";

/** @param pattern From `highlightPattern`. */
export function marked(stored: string, pattern: RegExp | undefined): string | (string | TemplateResult)[] {
  const text = readableText(stored);
  const pieces = pattern && text.split(pattern);
  if (!pieces || pieces.length === 1) return text;
  return pieces.map((piece, i) => (i % 2 === 1 ? html`<mark>${piece}</mark>` : piece));
}
