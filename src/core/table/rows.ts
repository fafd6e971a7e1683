import type { Budget } from "../../sqlite/budget";
import type { Params, Row, SqlValue } from "../../sqlite/values";
import type { Located } from "../analysis/stored-order";
import { sqlName } from "../schema/names";
import type { Column } from "../schema/table-info";
import { chosenColumns } from "./columns";
import { whereClause } from "./condition";
import { identityOf, rowKey } from "./keys";
import { keysetPager, offsetPager, pageSize, sortTerm, type Pager } from "./paging";
import { RANK, rankJoin } from "./relevance";
import type { Selection } from "./selection";
import { sourceSql } from "./source";
import { readSorts, type Sort } from "./sort";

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

const selectedSql = ({ name, field }: Column): string => (field ? `${field.sql} as ` : "") + sqlName(name);

/** A selection's rows in order, with the chosen columns. */
export class RowReader {
  readonly columns: Column[];
  readonly names: string[];
  readonly sorts: Sort[];
  readonly byRelevance: boolean;
  readonly pager: Pager;
  private readonly source: string;
  /** The select list: the chosen columns, then any others that are needed. */
  readonly selected: string[];

  constructor(private readonly selection: Selection) {
    const { table, request, search } = selection;
    const token = request.href.get("_next") || undefined;
    const join = request.href.flag("_relevance") ? rankJoin(selection) : undefined;
    this.columns = chosenColumns(selection);
    this.names = this.columns.map(({ name }) => name);
    this.byRelevance = join !== undefined;
    this.sorts = join ? [] : readSorts(selection);
    this.source = sourceSql(table) + (join ?? "");

    const identity = identityOf(table);
    if (join) this.pager = offsetPager([RANK, ...identity.map(({ sql }) => sql)], token);
    else if (identity.length > 0) this.pager = keysetPager(table, this.sorts, token);
    else this.pager = offsetPager(this.sorts.map(sortTerm), token);

    const needed = [
      ...this.columns,
      ...identity.map(({ column }) => column),
      ...this.sorts.map(({ column }) => column),
    ];
    const indexKey = search.index && search.match ? [search.index.keySql] : [];
    this.selected = [...new Set([...needed.map(selectedSql), ...indexKey])];
  }

  /** The first of the sorts. */
  get sort(): Sort | undefined {
    return this.sorts[0];
  }

  /** The statement as a person would write it, for the first page. */
  get readableSql(): string {
    return `${this.statement(this.columns.map(selectedSql), [])} limit ${pageSize(this.selection) + 1}`;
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
    const { request, conditions, table, database } = this.selection;
    const { after, offset, keyset } = this.pager;
    const size = pageSize(this.selection);
    const pageOf = (selected: string[]): string =>
      `${this.statement(selected, after)} limit ${size && size + 1} offset ${offset}`;
    const sql = pageOf(this.selected);
    const params = { ...this.selection.params, ...this.pager.params };
    if (database.file.remote && !table.isView && !table.isVirtual && size > 0) {
      const { remoteRows } = await import("../remote/remote-page");
      const { pager, selected } = this;
      const rows = await remoteRows(this.selection, { pager, selected, pageOf, params, limit: size + 1 });
      const next = rows.length > size ? this.tokenAfterRow(rows[size - 1]!) : undefined;
      return { rows: rows.slice(0, size).map(keep), next };
    }
    if (request.instance.store && table.isView && !this.byRelevance && size > 0) {
      const { findViewPage } = await import("../analysis/views/view-page");
      const { selected, sorts } = this;
      const read = (query: { sql: string; params: Params; budget: Budget }): Promise<RowsPage<Kept>> =>
        this.read(query, keep);
      const page = await findViewPage(this.selection, { selected, sorts, offset, limit: size + 1, read });
      if (page) return page;
    }
    const bySql = (budget: Budget): Promise<RowsPage<Kept>> => this.read({ sql, params, budget }, keep);
    if (!request.instance.store || !keyset || size === 0 || conditions.length + this.sorts.length === 0)
      return bySql(request.budget());
    const at = (rows: Located): Promise<RowsPage<Kept>> =>
      this.read({ sql: this.statementAt(rows), params: rows.params, budget: request.budget() }, keep);
    const { findPage } = await import("../analysis/find-page");
    const rowidsSql = table.rowid && pageOf([table.rowid.name]);
    return findPage(this.selection, keyset, { sql, rowidsSql, params, limit: size + 1, bySql, at });
  }

  /** The token for the page that follows one row. */
  async tokenAfter(row: Located): Promise<string> {
    const [found] = await this.selection.database.connection.all({
      sql: this.statementAt(row),
      params: row.params,
    });
    return this.tokenAfterRow(found!);
  }

  private async read<Kept>(
    query: { sql: string; params: Params; budget: Budget },
    keep: (row: Row) => Kept,
  ): Promise<RowsPage<Kept>> {
    const size = pageSize(this.selection);
    const page: RowsPage<Kept> = { rows: [], next: undefined };
    let last: Row = [];
    await this.selection.database.connection.each(query, (row) => {
      if (page.rows.length < size) page.rows.push(keep((last = row)));
      else page.next = this.tokenAfterRow(last);
    });
    return page;
  }

  tokenAfterRow(row: Row): string {
    const sortValues = this.sorts.map(({ column }) => this.valueOf(row, selectedSql(column)));
    return this.pager.nextToken(sortValues, this.identityValues(row), pageSize(this.selection));
  }

  /** For rows that are known to match. An index that gave their order would have to be read whole. */
  private statementAt({ where, rowids }: Located): string {
    const from = this.source + (rowids ? " not indexed" : "");
    return `select ${this.selected.join(", ")} from ${from} where ${where} order by ${this.pager.order.join(", ")}`;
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
    return identityOf(this.selection.table).map(({ column }) => this.valueOf(row, selectedSql(column)));
  }

  /** @param after Conditions beyond the selection's own. */
  statement(selected: string[], after: string[]): string {
    const where = whereClause([...this.selection.conditions.map(({ sql }) => sql), ...after]);
    const order = this.pager.order.length > 0 ? ` order by ${this.pager.order.join(", ")}` : "";
    return `select ${selected.join(", ")} from ${this.source}${where}${order}`;
  }
}
