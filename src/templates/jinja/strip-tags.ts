import { decodeHTML } from "entities/decode";

/** The text of some HTML, on one line. It has a file of its own since the table of entities is large. */
export function stripTags(markup: string): string {
  const text = markup.replace(/<!--.*?-->/gs, "").replace(/<[^>]*>/g, "");
  return decodeHTML(text.replace(/\s+/g, " ").trim());
}
