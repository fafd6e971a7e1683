import type { Row, SqlValue } from "../../sqlite/values";
import { sqlName } from "../schema/names";
import type { Column } from "../schema/table-info";
import { chosenColumns } from "./columns";
import { whereClause } from "./condition";
import { identityOf, rowKey } from "./keys";
import { keysetPager, offsetPager, pageSize, sortTerm, type Pager } from "./paging";
import { RANK, rankJoin } from "./relevance";
import type { Selection } from "./selection";
import { readSort, type Sort } from "./sort";

/** The query for all of a selection, whatever its page. */
export interface EveryRow {
  sql: string;
  params: Record<string, string>;
  /** The columns that identify a row. */
  primaryKeys: string[];
}

export interface RowsPage<Kept> {
  rows: Kept[];
  next: string | undefined;
}

/** A selection's rows in order, with the chosen columns. */
export class RowReader {
  readonly columns: Column[];
  readonly names: string[];
  readonly sort: Sort | undefined;
  readonly byRelevance: boolean;
  private readonly pager: Pager;
  private readonly source: string;
  /** The select list: the chosen columns, then any others that are needed. */
  private readonly selected: string[];

  constructor(private readonly selection: Selection) {
    const { table, request, search } = selection;
    const token = request.href.get("_next") || undefined;
    const join = request.href.flag("_relevance") ? rankJoin(selection) : undefined;
    this.columns = chosenColumns(selection);
    this.names = this.columns.map(({ name }) => name);
    this.byRelevance = join !== undefined;
    this.sort = join ? undefined : readSort(selection);
    this.source = sqlName(table.name) + (join ?? "");

    const identity = identityOf(table);
    if (join) this.pager = offsetPager([RANK, ...identity.map(({ sql }) => sql)], token);
    else if (identity.length > 0) this.pager = keysetPager(table, this.sort, token);
    else this.pager = offsetPager(this.sort ? [sortTerm(this.sort)] : [], token);

    const needed = [
      ...this.columns,
      ...identity.map(({ column }) => column),
      ...(this.sort ? [this.sort.column] : []),
    ];
    const indexKey = search.index && search.match ? [search.index.keySql] : [];
    this.selected = [...new Set([...needed.map(({ name }) => sqlName(name)), ...indexKey])];
  }

  /** The statement as a person would write it, for the first page. */
  get readableSql(): string {
    return `${this.statement(this.names.map(sqlName), [])} limit ${pageSize(this.selection) + 1}`;
  }

  get everyRow(): EveryRow {
    const { params, table } = this.selection;
    return {
      sql: this.statement(this.selected, []),
      params,
      primaryKeys: table.key.map(({ column }) => column.name),
    };
  }

  /**
   * @param keep Turns each row into what is kept of it, so that large values need not pile up. The row runs
   * on past the chosen columns, with what is needed to page and to link.
   */
  async readPage<Kept>(keep: (row: Row) => Kept): Promise<RowsPage<Kept>> {
    const { database, request, params } = this.selection;
    const { after, offset } = this.pager;
    const size = pageSize(this.selection);
    const page: RowsPage<Kept> = { rows: [], next: undefined };
    let last: Row = [];
    const query = {
      sql: `${this.statement(this.selected, after)} limit ${size && size + 1} offset ${offset}`,
      params: { ...params, ...this.pager.params },
      budget: request.budget(),
    };
    await database.connection.each(query, (row) => {
      if (page.rows.length < size) return void page.rows.push(keep((last = row)));
      const sortValue = this.sort ? this.valueOf(last, sqlName(this.sort.column.name)) : null;
      page.next = this.pager.nextToken(sortValue, this.identityValues(last), size);
    });
    return page;
  }

  /** The last segment of the row's address. A view's rows have none. */
  keyOf(row: Row): string | undefined {
    const { table } = this.selection;
    return table.key.length > 0 ? rowKey(table, this.identityValues(row)) : undefined;
  }

  valueOf(row: Row, sql: string): SqlValue {
    return row[this.selected.indexOf(sql)] ?? null;
  }

  private identityValues(row: Row): SqlValue[] {
    return identityOf(this.selection.table).map(({ column }) => this.valueOf(row, sqlName(column.name)));
  }

  private statement(selected: string[], after: string[]): string {
    const where = whereClause([...this.selection.conditions.map(({ sql }) => sql), ...after]);
    const order = this.pager.order.length > 0 ? ` order by ${this.pager.order.join(", ")}` : "";
    return `select ${selected.join(", ")} from ${this.source}${where}${order}`;
  }
}
