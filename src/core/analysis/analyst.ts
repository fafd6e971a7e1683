import type { Budget } from "../../sqlite/budget";
import { BudgetError } from "../../sqlite/errors";
import type { SqlValue } from "../../sqlite/values";
import type { Facet } from "../facets/requested";
import type { Tally } from "../facets/tally";
import { REMOTE_BYTES } from "../requests/job";
import { columnId, type Column } from "../schema/table-info";
import { fromClause, type Selection } from "../table/selection";
import { BySql } from "./by-sql";
import { ByStore } from "./by-store";
import { planOf } from "./plans";
import type { Grouped, Grouping, Profile, Questions, Sampled, Sampling } from "./questions";
import { StoredSelection, unlessDeclined } from "./stored-selection";
import type { Term } from "./terms";

export interface AnalystOptions {
  /** The columns that will be asked about. If any must be read, all are, in one pass. */
  expected?: Column[];
  /** Starts the clock for one statement, or for one step of the store's. */
  budget?: () => Budget;
  /** False for what the visitor has not asked for: a published column that is not here yet is then a `BudgetError`. */
  mayDownload?: boolean;
}

/** Of a remote table, SQL reads no more rows than a page shows anyway. */
const FEW_REMOTE_ROWS = 100;

const termKey = (term?: Term): string | undefined => term?.sql;

const columnsIn = (...terms: (Term | undefined)[]): Column[] => terms.flatMap((term) => term?.column ?? []);

/** Answers questions about a selection's rows: from the column store, unless SQL is cheaper or the store declines. */
export class Analyst implements Questions {
  private readonly expected: Column[];
  private readonly budget: () => Budget;
  private readonly mayDownload: boolean;
  private stored: Promise<StoredSelection | undefined> | undefined;
  private hasFewRows: Promise<boolean> | undefined;

  constructor(
    private readonly selection: Selection,
    {
      expected = [],
      mayDownload = true,
      budget = () => selection.request.budget(undefined, REMOTE_BYTES.facet),
    }: AnalystOptions = {},
  ) {
    this.expected = expected;
    this.budget = budget;
    this.mayDownload = mayDownload;
  }

  async count(budget?: () => Budget): Promise<number> {
    const { database, table, conditions } = this.selection;
    const isWholeTable = conditions.length === 0 && !table.isView;
    const known = isWholeTable ? database.rowCounts.get(table.name) : undefined;
    if (known !== undefined) return known;
    const byIndex = async (): Promise<boolean> =>
      /COVERING INDEX/.test(await this.plan(`select count(*) ${fromClause(this.selection)}`));
    const count = await this.answer([], (questions) => questions.count(), byIndex, budget);
    if (isWholeTable) database.rowCounts.set(table.name, count);
    return count;
  }

  async tally(facet: Facet, limit: number): Promise<Tally[]> {
    const { table } = this.selection;
    const byIndex = async (): Promise<boolean> => {
      const sql = facet.type.tallySql(
        facet.expression,
        (...terms) => fromClause(this.selection, ...terms),
        table.rowid?.name,
      );
      return !(await this.plan(sql)).includes("FOR GROUP BY");
    };
    return this.recall(
      ["tally", facet.id, facet.expression, limit],
      [facet.column],
      (questions) => questions.tally(facet, limit),
      byIndex,
    );
  }

  histogram(column: Column, edges: SqlValue[]): Promise<number[]> {
    return this.recall(["histogram", columnId(column), edges], [column], (questions) =>
      questions.histogram(column, edges),
    );
  }

  profile(column: Column): Promise<Profile> {
    return this.recall(["profile", columnId(column)], [column], (questions) => questions.profile(column));
  }

  groups(grouping: Grouping): Promise<Grouped> {
    const { by, measures, needs = [], within, order, limit, offset } = grouping;
    const measured = measures.map(({ aggregate, term }) => [aggregate, termKey(term)]);
    const question = ["groups", by.map(termKey), measured, needs.map(termKey), order, limit, offset];
    return this.recall(
      within ? [...question, within.by.map(termKey), within.indexes] : question,
      columnsIn(...by, ...measures.map(({ term }) => term), ...needs, ...(within?.by ?? [])),
      (questions) => questions.groups(grouping),
    );
  }

  async sample(sampling: Sampling): Promise<Sampled> {
    const stored = await (this.stored ??= StoredSelection.of(this.selection, this.budget));
    // The store has such a view's rows in its table's order.
    if (stored?.table.spec.isOrderedOtherwise)
      return new BySql(this.selection, this.budget, stored.table.source.isLocal).sample(sampling);
    return this.answer(columnsIn(...sampling.terms, ...(sampling.needs ?? [])), (questions) =>
      questions.sample(sampling),
    );
  }

  /** The rowids of the first rows, if the store has them at hand. SQL might have to read the whole table for them. */
  async firstRowids(limit: number): Promise<number[] | undefined> {
    const stored = await (this.stored ??= StoredSelection.of(this.selection, this.budget));
    if (this.selection.table.isView || !stored?.table.spec.byRowid || !stored.isAtHand([])) return undefined;
    const rows = await unlessDeclined(() => stored.rows());
    return rows && Array.from(rows.subarray(0, limit), (row) => stored.table.rowids.at(row));
  }

  /** @param question Names it among the answers that were published with the table. */
  private recall<T>(
    question: unknown[],
    columns: Column[],
    ask: (questions: Questions) => Promise<T>,
    byIndex?: () => Promise<boolean>,
  ): Promise<T> {
    const { database, table, conditions } = this.selection;
    const work = (): Promise<T> => this.answer(columns, ask, byIndex);
    return conditions.length > 0 || table.isView ? work() : database.publishedOr(table.name, question, work);
  }

  /** @param byIndex Whether an index answers this for the whole table. */
  private async answer<T>(
    columns: Column[],
    ask: (questions: Questions) => Promise<T>,
    byIndex?: () => Promise<boolean>,
    budget = this.budget,
  ): Promise<T> {
    const stored = await (this.stored ??= StoredSelection.of(this.selection, this.budget));
    const usesStore = stored && !(stored.mayBeSlower(columns) && (await this.isCheapInSql(stored, byIndex)));
    const byStore = async (): Promise<T> => {
      const bytes = this.mayDownload ? 0 : stored!.downloadBytes(columns, false);
      if (bytes > 0) throw new BudgetError("bytes", bytes);
      // A published column that no one has asked for yet can wait until someone does.
      const expected = this.mayDownload ? this.expected : [];
      if (!stored!.isAtHand(columns)) await stored!.rows([...columns, ...expected]);
      return ask(new ByStore(stored!));
    };
    return (
      (usesStore ? await unlessDeclined(byStore) : undefined) ??
      ask(new BySql(this.selection, budget, usesStore && stored.table.source.isLocal))
    );
  }

  private async isCheapInSql({ table }: StoredSelection, byIndex?: () => Promise<boolean>): Promise<boolean> {
    const { database, conditions, params } = this.selection;
    const { isLocal } = table.source;
    if (conditions.length === 0) return isLocal && !this.selection.table.isView && (byIndex?.() ?? false);
    // Finding out could take as long as reading it.
    if (table.spec.unkeyed) return false;
    const findsFewByIndex = async (): Promise<boolean> => {
      const sql = `select 1 ${fromClause(this.selection)}`;
      if (!/^(SEARCH|MULTI-INDEX)/.test(await this.plan(sql))) return false;
      const beyondFew = `${sql} limit 1 offset ${isLocal ? table.store.options.smallRowCount : FEW_REMOTE_ROWS}`;
      const budget = this.budget();
      budget.bytesLeft = Math.min(budget.bytesLeft, REMOTE_BYTES.count);
      try {
        return (await database.connection.all({ sql: beyondFew, params, budget })).length === 0;
      } catch (error) {
        if (error instanceof BudgetError && error.spent === "bytes") return false;
        throw error;
      }
    };
    return (this.hasFewRows ??= findsFewByIndex());
  }

  private plan(sql: string): Promise<string> {
    return planOf(this.selection.database, sql, this.selection.params);
  }
}
