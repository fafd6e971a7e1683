/** The words and "quoted phrases" of a search. A quote that is never closed runs to the end. */
export function searchTerms(search: string): string[] {
  return (search.match(/"[^"]*"?|[^\s"]+/g) ?? []).map((term) => term.replaceAll('"', "")).filter(Boolean);
}

/** Quotes each term, so that nothing in it is taken for FTS syntax. */
export function escapeFts(search: string): string {
  return searchTerms(search)
    .map((term) => `"${term}"`)
    .join(" ");
}
