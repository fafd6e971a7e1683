import { sqlName } from "../schema/names";
import type { Table } from "../schema/table-info";

/** Well under SQLite's limit on a function's arguments. */
const COLUMNS_PER_CALL = 100;

/** Columns declared as DATE or STRING have numeric affinity, yet hold text. */
export function textColumns(table: Table): string[] {
  return table.columns
    .filter(({ affinity, type }) => affinity !== "INTEGER" && affinity !== "REAL" && !/blob/i.test(type))
    .map(({ name }) => name);
}

/** Whether a term, given as SQL, is in any of the columns. */
export function scanSql(finder: string, term: string, columns: string[]): string {
  const calls: string[] = [];
  for (let start = 0; start < columns.length; start += COLUMNS_PER_CALL)
    calls.push(
      `${finder}(${term}, ${columns
        .slice(start, start + COLUMNS_PER_CALL)
        .map(sqlName)
        .join(", ")})`,
    );
  return calls.length === 1 ? calls[0]! : `(${calls.join(" or ") || "0"})`;
}

/** FTS syntax as a scan: words, phrases, prefixes, brackets, AND, OR and NOT. Undefined for anything else. */
export function rawSearchSql(text: string, scan: (term: string) => string): string | undefined {
  const tokens = text.match(/"[^"]*"|[()]|[^\s"()]+/g)?.filter((token) => token !== "*") ?? [];
  const shape = tokens.map((token) =>
    /^[()]$/.test(token) ? token : /^(AND|OR|NOT)$/.test(token) ? "&" : "w",
  );
  let reduced = shape.join("");
  while (/w&?w|\(w\)/.test(reduced)) reduced = reduced.replace(/w&?w|\(w\)/g, "w");
  if (reduced !== "w" || tokens.some((token) => /^NEAR(\/|$)|^[^"]*[:^{]|^[-+]/.test(token)))
    return undefined;
  const pieces = tokens.map((token, i) => {
    if (shape[i] === "&") return token === "NOT" ? "and not" : token.toLowerCase();
    const joiner = /^[w)][w(]$/.test(`${shape[i - 1]}${shape[i]}`) ? "and " : "";
    return joiner + (shape[i] === "w" ? scan(token.replace(/\*?"$|^"|\*$/g, "")) : token);
  });
  return `(${pieces.join(" ")})`;
}
