import { ChosenRowids } from "../chosen-rowids";
import { newCodes, StoredColumn, translate, type ColumnSpec, type Rows } from "../column";
import { columnOf } from "../operations/derive";
import { matchingRows, type Filter } from "../operations/filter";
import type { RowidList } from "../rowids";
import type { BorrowingSource, Filled } from "../source";
import type { StoredTable } from "../stored-table";
import type { Work } from "../work";

/** The columns of a view that is some rows of one table. They are that table's own, and share its lists of values. */
export class ProjectedSource implements BorrowingSource {
  readonly isLocal: boolean;
  private rowids: RowidList | undefined;

  /** @param columns Each of the view's, as a column of the table. */
  constructor(
    private readonly base: StoredTable,
    private readonly columns: ReadonlyMap<string, ColumnSpec>,
    private readonly where: Filter[],
  ) {
    this.isLocal = base.source.isLocal;
  }

  has(column: string): boolean {
    const { base } = this;
    return this.columns.has(column) && this.namesInBase([column]).every((name) => base.canRead(name));
  }

  costOf(columns: string[]): number {
    return this.base.source.costOf?.(this.namesInBase(columns)) ?? 0;
  }

  async borrow(specs: ColumnSpec[], work: Work): Promise<Filled<RowidList>> {
    const { base } = this;
    await base.load(this.inBase(specs.map(({ name }) => name)), work);
    const rows = await matchingRows(base, this.where, {}, work);
    const columns: Filled["columns"] = new Map();
    for (const { name } of specs) {
      const spec = this.columns.get(name);
      const column = spec && (await columnOf(base, { column: spec }, work));
      columns.set(name, column ? atRows(column, rows) : null);
    }
    this.rowids ??= rows.length === base.rowids.count ? base.rowids : new ChosenRowids(base.rowids, rows);
    return { rowids: this.rowids, columns };
  }

  private inBase(columns: string[]): ColumnSpec[] {
    return [
      ...columns.map((name) => this.columns.get(name)),
      ...this.where.map(({ term }) => term?.column),
    ].filter((spec) => spec !== undefined);
  }

  private namesInBase(columns: string[]): string[] {
    return this.base.sourcesOf(this.inBase(columns)).map(({ name }) => name);
  }
}

function atRows(column: StoredColumn, rows: Rows): StoredColumn {
  const { values, codes, leaders } = column;
  if (rows.length === codes.length) return column;
  return new StoredColumn(values, translate(rows, codes, newCodes(rows.length, values.size)), leaders);
}
