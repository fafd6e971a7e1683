import { queryPath } from "../core/addresses/href";
import { unwrap, type Outcome } from "../core/errors";
import type { PluginApi, RowSet } from "../plugins/public";
import type { RowsQuestion } from "../plugins/row-questions";

export type AskAboutRows = (address: string, question: RowsQuestion) => Promise<Outcome<unknown>>;

/** Each method is answered in a worker, by the one of the same name. */
export function rowSet(source: Parameters<PluginApi["rows"]>[0], askAbout: AskAboutRows): RowSet {
  const address = typeof source === "string" ? source : queryPath(source.database);
  const query = typeof source === "string" ? undefined : { sql: source.sql, params: source.params ?? {} };
  const methods = (["columns", "describe", "groups", "ranges", "sample", "summary"] as const).map(
    (method) => [
      method,
      async (...args: unknown[]) => unwrap(await askAbout(address, { query, method, args })),
    ],
  );
  return Object.fromEntries(methods) as RowSet;
}
