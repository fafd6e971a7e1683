import type { Pair } from "../addresses/href";
import type { Column } from "../schema/table-info";

/** One term of a table's WHERE clause. */
export interface Condition {
  sql: string;
  /** As Datasette's `human_description_en` has it. */
  description: string;
  /** For the page's chip. */
  plainWords: string;
  /** For a comparison with numbers, which the chip writes as the column's are: those, and the words before them. */
  numbers?: { lead: string; numerals: string[] };
  /** The argument that asked for it. A plugin may add a condition unasked. */
  pair: Pair | undefined;
  /** Set when the condition depends on nothing but this expression's value. */
  expression?: string;
  /** The column or the field that it filters. */
  column?: Column;
}

/** Names the parameters of a statement. They are all text, so the SQL page can run the same statement. */
export class Binder {
  readonly params: Record<string, string> = {};
  private count = 0;

  bind(value: string): string {
    const name = `p${this.count++}`;
    this.params[name] = value;
    return `:${name}`;
  }
}

export function whereClause(terms: readonly string[]): string {
  return terms.length > 0 ? ` where ${terms.join(" and ")}` : "";
}
