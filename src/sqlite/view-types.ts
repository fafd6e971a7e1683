import type { Handle } from "./statements/handle";

const VIEW = "loupe: a result";

/**
 * The type that a view of a query would declare for each column, which tells how a filter on it compares.
 * SQLite says this only of a real view, so one is made in the temporary schema. The query is never run.
 */
export function viewColumnTypes(handle: Handle, query: string): string[] {
  handle.exec("pragma query_only = 0");
  try {
    handle.all(`create temp view "${VIEW}" as ${query}`);
    return handle
      .all(`select type from pragma_table_xinfo('${VIEW}', 'temp')`)
      .map(([type]) => type as string);
  } finally {
    handle.exec(`drop view if exists temp."${VIEW}"; pragma query_only = 1`);
  }
}
