import { databasePath, Href } from "./href";
import type { Route } from "./routes";
import { tildeDecode, tildeEncode } from "./tilde";

/** Whether the path is that of a query's result or of a summary, as a table page. */
export function isResultRoute({ database, key, action = "" }: Route): boolean {
  return database !== undefined && key === undefined && /^(result(\/|$)|summary\/)/.test(action);
}

/** Where a summary is a table of its own. Its address is in the path, which leaves the query string to the next question. */
export function summaryTablePath(database: string, summary: Href): string {
  return `${databasePath(database)}/-/summary/${tildeEncode(summary.toString())}`;
}

/** The address of the summary that such a path names. */
export function summaryIn({ table, action = "" }: Route = {}): Href | undefined {
  const [, encoded] = /^summary\/(.*)$/s.exec(action) ?? [];
  return encoded === undefined || table !== undefined ? undefined : Href.parse(tildeDecode(encoded));
}
