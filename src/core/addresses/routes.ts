import { EMPTY_SEGMENT, type Href } from "./href";
import { tildeDecode } from "./tilde";

export const FORMATS = ["json", "csv", "blob", "db", "md", "xlsx"];

/** What a path names, judged from its shape alone. `action` is whatever follows `/-/`. */
export interface Route {
  database?: string;
  /** A table, a view or a canned query. */
  table?: string;
  /** Still encoded, since only the table knows its key's types. */
  key?: string;
  action?: string;
  format?: string;
}

/** Returns undefined for a path with too many segments. */
export function parseRoute(href: Href, formats: readonly string[] = FORMATS): Route | undefined {
  const extension = /\.(\w+)$/.exec(href.path)?.[1];
  const format = extension !== undefined && formats.includes(extension) ? extension : undefined;
  const bare = format ? href.path.slice(0, -format.length - 1) : href.path.replace(/\/$/, "");
  const segments = bare.split("/").slice(1);
  if (segments.join("") === "") return { format };
  // A row's key can be "-" too, so the mark is the last one that has something after it.
  const mark = segments.lastIndexOf("-", -2);
  const [database, table, key, ...rest] = mark < 0 ? segments : segments.slice(0, mark);
  if (rest.length > 0) return undefined;
  const runsSql = database !== undefined && table === undefined && href.get("sql") && format !== "db";
  const action = mark >= 0 ? segments.slice(mark + 1).join("/") : runsSql ? "query" : undefined;
  return { database: decodeName(database), table: decodeName(table), key, action, format };
}

function decodeName(segment: string | undefined): string | undefined {
  if (segment === undefined) return undefined;
  return segment === EMPTY_SEGMENT ? "" : tildeDecode(segment);
}
