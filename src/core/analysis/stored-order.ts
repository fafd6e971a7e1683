import type { Rows } from "../../columns/column";
import { codesEqualTo } from "../../columns/operations/bounds";
import { beside, firstInOrder, type Mark, type SortKey } from "../../columns/operations/order";
import type { Params, SqlValue } from "../../sqlite/values";
import { sqlName } from "../schema/names";
import { columnSql, type Column } from "../schema/table-info";
import type { KeysetOrder } from "../table/paging";
import { specOf } from "./store-filters";
import { Declined, type StoredSelection } from "./stored-selection";
import { plainTerm } from "./terms";

/** A condition that finds some rows by their keys. */
export interface Located {
  where: string;
  params: Params;
  /** Given where that is how they are found. */
  rowids?: number[];
}

/** A selection's rows in a page's order, in the column store. Any method may throw `Declined`. */
export class StoredOrder {
  /** The terms that need a column. The rowid needs none, as rows are stored in its order, and nothing follows it. */
  private readonly sorts: KeysetOrder["terms"];

  constructor(
    private readonly stored: StoredSelection,
    private readonly order: KeysetOrder,
  ) {
    const last = order.terms.findIndex(
      ({ column, descending }) => !descending && stored.table.isRowid(column.name),
    );
    this.sorts = last < 0 ? order.terms : order.terms.slice(0, last);
  }

  get columns(): Column[] {
    return this.sorts.map(({ column }) => column);
  }

  /** The first rows after the token. */
  async page(limit: number): Promise<Located> {
    const [rows, keys] = await this.side(true);
    const { offset = 0 } = this.order;
    return this.locate(firstInOrder(rows, keys, offset + limit).slice(offset));
  }

  /** How many rows come before the page, and the one that is `back` rows before the last of those. */
  async preceding(back: number): Promise<{ count: number; row?: Located }> {
    const [rows, keys] = await this.side(false);
    const count = rows.length;
    return {
      count,
      row: count > back ? await this.locate(firstInOrder(rows, keys, back + 1, true).slice(-1)) : undefined,
    };
  }

  private async side(isAfter: boolean): Promise<[Rows, SortKey[]]> {
    const { stored, sorts } = this;
    if (sorts.some(({ column, sql }) => !hasOwnCollation(column, sql))) throw new Declined();
    const rows = await stored.rows(this.columns);
    const keys: SortKey[] = [];
    for (const { column, descending } of sorts)
      keys.push({ column: await stored.column(plainTerm(column)), descending });
    const { resumeAt } = this.order;
    if (!resumeAt) return [rows, keys];
    return [beside(rows, keys, this.markOf(resumeAt, keys), isAfter, new Uint32Array(rows.length)), keys];
  }

  private markOf(values: SqlValue[], keys: SortKey[]): Mark {
    const { table } = this.stored;
    const equal = this.columns
      .slice(0, values.length)
      .map((column, i) => codesEqualTo(table, specOf(column), keys[i]!.column, values[i]!));
    if (values.length <= keys.length) return { equal, firstAfter: Infinity };
    const rowid = values[keys.length];
    // A token that a person made may hold anything, and may go on to disagree with itself.
    if (typeof rowid !== "bigint" || values.slice(keys.length + 1).length > 0) throw new Declined();
    return { equal, firstAfter: table.rowids.before(Number(rowid + 1n)) };
  }

  private async locate(rows: number[]): Promise<Located> {
    const { table, selection } = this.stored;
    if (table.spec.byRowid) {
      const rowids = rows.map((row) => table.rowids.at(row));
      return { where: `${table.spec.order[0]} in (${rowids.join(", ")})`, params: {}, rowids };
    }
    if (rows.length === 0) return { where: "0", params: {} };
    const key = selection.table.rowid ? [selection.table.rowid] : selection.table.primaryKey;
    const params: Record<string, SqlValue> = {};
    for (const [k, part] of key.entries()) {
      const { values, codes } = await this.stored.column(plainTerm(part));
      rows.forEach((row, i) => (params[`key${i}_${k}`] = values.value(codes[row]!)));
    }
    const tuples = rows.map((_, i) => `(${key.map((_part, k) => `:key${i}_${k}`).join(", ")})`);
    const columns = key.map((_, k) => `column${k + 1}`).join(", ");
    return {
      where: `(${key.map(({ name }) => sqlName(name)).join(", ")}) in (select ${columns} from (values ${tuples.join(", ")}))`,
      params,
    };
  }
}

/** A key may be unique under another collation than its column's. */
function hasOwnCollation(column: Column, sql: string): boolean {
  const stated = sql.slice(columnSql(column).length).replace(" collate ", "");
  return stated === "" || stated.toUpperCase() === column.collation;
}
