import type { ColumnSpec, Rows, StoredColumn } from "../../columns/column";
import { binned } from "../../columns/operations/bounds";
import { columnOf } from "../../columns/operations/derive";
import { hasMatched, matchingRows, type Filter } from "../../columns/operations/filter";
import { rowsInBins } from "../../columns/operations/sweep";
import { listsIn } from "../../columns/published/listed-rows";
import { fromSql, TooManyRows } from "../../columns/source";
import type { StoredTable } from "../../columns/stored-table";
import type { Work } from "../../columns/work";
import type { Budget } from "../../sqlite/budget";
import { SqliteError } from "../../sqlite/errors";
import { quoteName } from "../../sqlite/sql-text";
import type { SqlValue } from "../../sqlite/values";
import type { Column } from "../schema/table-info";
import type { Condition } from "../table/condition";
import type { Selection } from "../table/selection";
import { filterOf, specOf, storeTermOf } from "./store-filters";
import { storedTableFor } from "./stored-tables";
import type { Term } from "./terms";

const SAMPLED_ROWS = 1000;
/** So many different values among those rows mark a column whose values hardly repeat. */
const VARIED = 980;

/** Two of a selection's conditions, which together take a run of a histogram's bins, and change at each step of a drag. */
export interface Sweep {
  conditions: Condition[];
  column: Column;
  edges: SqlValue[];
  /** Bins, from 0. */
  first: number;
  last: number;
}

/** Only for counting: its rows come in no useful order. */
export interface SweptSelection extends Selection {
  sweep?: Sweep;
}

/** The store cannot answer this, and SQL must. */
export class Declined extends Error {}

/** Runs some work on the store. SQL's own answer, or its own error, replaces a failure of the stand-in's. */
export async function unlessDeclined<T>(work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Declined || error instanceof TooManyRows || error instanceof SqliteError)
      return undefined;
    throw error;
  }
}

/** A selection's rows in the column store. */
export class StoredSelection {
  private matched: Rows | undefined;

  private constructor(
    readonly selection: Selection,
    readonly table: StoredTable,
    readonly work: Work,
    private readonly filters: Filter[],
    private readonly swept?: { bins: StoredColumn } & Sweep,
  ) {}

  static async of(selection: SweptSelection, budget: () => Budget): Promise<StoredSelection | undefined> {
    const { request, database, conditions } = selection;
    const { instance } = request;
    const table =
      instance.store && selection.table.isView
        ? (await (await import("./views/stored-views")).storedViewFor(instance, database, selection.table))
            ?.table
        : await storedTableFor(instance, database, selection.table);
    if (!table) return undefined;
    const work = { budget, pause: () => request.job.pause() };
    const { sweep } = selection;
    const spec = sweep?.conditions.every((one) => conditions.includes(one)) && specOf(sweep.column);
    const values = spec && table.holds([spec]) && (await columnOf(table, { column: spec }, work));
    const swept = values ? { ...sweep!, bins: binned(table, spec, values, sweep!.edges) } : undefined;
    const filters = conditions
      .filter((one) => !swept?.conditions.includes(one))
      .map((condition) => filterOf(selection.table, condition));
    for (const filter of filters) if (await isNotWorthReading(table, filter)) filter.term = undefined;
    // SQL keeps to a budget of bytes, and stops at a page's last row.
    if (!filters.every((filter) => needsNoScanOfHost(table, filter))) return undefined;
    return new StoredSelection(selection, table, work, filters, swept);
  }

  /** Whether SQL deserves a try, before the table is read for the rows and these columns. */
  mayBeSlower(columns: Column[]): boolean {
    const { source, store } = this.table;
    const mayHelp =
      source.isLocal || (this.filters.every(({ term }) => term) && this.downloadBytes(columns) > 0);
    return (mayHelp || this.findsByRowid) && store.options.triesSqlFirst && !this.isAtHand(columns);
  }

  /** What the rows and these columns would add to the downloads. */
  downloadBytes(columns: Column[], withFilters = true): number {
    const { table, filters } = this;
    const specs = [
      ...columns.map(specOf),
      ...(withFilters ? filters.flatMap(({ term }) => term?.column ?? []) : []),
    ];
    const missing = table
      .sourcesOf(specs)
      .filter((spec) => !table.holds([spec]))
      .map(({ name }) => name);
    return table.source.costOf?.(missing) ?? 0;
  }

  private get findsByRowid(): boolean {
    return this.filters.some(({ term }) => term && this.table.isRowid(term.column.name));
  }

  /** Whether the rows and these columns can be had without reading the table. */
  isAtHand(columns: Column[]): boolean {
    const { table, filters, selection } = this;
    if (!table.holds(columns.map(specOf))) return false;
    return (
      hasMatched(table, filters, selection.params) ||
      filters.every(({ term }) => term && table.holds([term.column]))
    );
  }

  /** @param columns Those that will be wanted, which are read in the same pass as the filters'. */
  async rows(columns: Column[] = []): Promise<Rows> {
    const { table, filters, selection, work, swept } = this;
    const filtered: ColumnSpec[] = this.matched ? [] : filters.flatMap(({ term }) => term?.column ?? []);
    await table.load([...filtered, ...columns.map(specOf)], work);
    if (this.matched) return this.matched;
    const rows = await matchingRows(table, filters, selection.params, work);
    return (this.matched = swept
      ? rowsInBins(table, rows, swept.bins, swept.first + 1, swept.last + 1)
      : rows);
  }

  /** A term's values in the selected rows, or in just some of them. */
  async column(term: Term, some?: Rows): Promise<StoredColumn> {
    const stored = storeTermOf(this.selection.table, term);
    const column =
      stored && (await columnOf(this.table, stored, this.work, some ?? (await this.rows([term.column]))));
    if (!column) throw new Declined();
    return column;
  }
}

function needsNoScanOfHost(table: StoredTable, { term, sql }: Filter): boolean {
  if (table.source.isLocal) return true;
  if (!term) return listsIn(table, sql) !== undefined;
  const { computed } = term.column;
  if (computed && computed.overInputs === undefined) return false;
  return table.sourcesOf([term.column]).every(({ name }) => table.canRead(name));
}

/** A pattern must be tried on each value, so for values that hardly repeat the column would be read for nothing. */
async function isNotWorthReading(
  table: StoredTable,
  { term, operands, isThreshold }: Filter,
): Promise<boolean> {
  if (
    !term ||
    term.column.computed ||
    operands ||
    isThreshold ||
    term.trait ||
    !table.source.isLocal ||
    table.spec.unkeyed ||
    table.holds([term.column])
  )
    return false;
  const [row] = await table.spec.connection.all({
    sql: `select count(distinct value) from (select substr(${quoteName(term.column.name)}, 1, 200) as value
      from ${fromSql(table.spec)} ${table.spec.from ? "" : "not indexed"} limit ${SAMPLED_ROWS})`,
  });
  return Number(row![0]) >= VARIED;
}
