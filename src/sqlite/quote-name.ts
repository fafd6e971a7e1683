/** Quotes a table, column or schema name, so that it is never read as SQL. */
export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
