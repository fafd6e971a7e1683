import type { Href } from "../addresses/href";
import { sqlName } from "../schema/names";
import type { Table } from "../schema/table-info";

/** A query's result, standing in for a view. Different queries share a name. */
export interface ResultTable extends Table {
  /** A SELECT with no parameters, whose columns are the table's. */
  query: string;
  origin: {
    /** The query's own page. */
    href: Href;
    /** Its columns, under names that may repeat. */
    columns: string[];
    canned: string | undefined;
    /** Whether the visitor's own details are written into `query`, which then belongs in no link. */
    hasMagic: boolean;
  };
}

export function isResult(table: Table): table is ResultTable {
  return "query" in table;
}

/**
 * What follows FROM to read a table, a view or a query's result, under its name. Whatever is remembered about
 * a table's rows must be kept under this, not under the name.
 */
export function sourceSql(table: Table): string {
  return isResult(table) ? `(${table.query}) as ${sqlName(table.name)}` : sqlName(table.name);
}
