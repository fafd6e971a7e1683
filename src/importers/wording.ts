const EXCERPT_LENGTH = 60;

/** Text from a file, quoted and cut to fit in a message. */
export function excerpt(text: string): string {
  const line = text.slice(0, EXCERPT_LENGTH).replace(/\s+/g, " ").trim();
  return `“${line}${text.length > EXCERPT_LENGTH ? "…" : ""}”`;
}

export function excerpts(texts: string[], most = 5): string {
  const shown = texts.slice(0, most).map(excerpt).join(", ");
  return texts.length > most ? `${shown} and ${texts.length - most} more` : shown;
}
