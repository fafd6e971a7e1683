import { isAggregate } from "../common/aggregates";
import { isPeriod } from "../common/periods";
import { Analyst } from "../core/analysis/analyst";
import { firstRows } from "../core/analysis/first-rows";
import { selectionOfQuery } from "../core/analysis/query-selection";
import {
  amongTerm,
  intervalTerm,
  numberTerm,
  periodTerm,
  plainTerm,
  type Term,
} from "../core/analysis/terms";
import { RequestError } from "../core/errors";
import { verdictOn } from "../core/facets/columns/verdict";
import type { Request } from "../core/requests/request";
import { targetOf } from "../core/requests/target";
import { findColumn, type Column } from "../core/schema/table-info";
import { select, type Selection } from "../core/table/selection";
import type { Row } from "../sqlite/values";
import type { RowColumn, RowGrouping, RowSet, RowTerm, Values } from "./public";
import { toParams, toSqlValue } from "./values";

const DEFAULT_LIMIT = 1000;
const FIRST_ROWS = 500;

/** With neither a grouping nor a sampling, it asks for the columns and their first values. */
export interface RowsQuestion {
  /** Given in place of a table's address. */
  query?: { sql: string; params: Values };
  grouping?: RowGrouping;
  sampling?: Parameters<RowSet["sample"]>[0];
}

export interface RowsAnswer {
  rows: Row[];
  total: number;
  columns?: Omit<RowColumn, "first">[];
}

/** Answers a plugin's `RowSet`, in a worker. */
export async function answerAboutRows(
  request: Request,
  { query, grouping, sampling }: RowsQuestion,
): Promise<RowsAnswer> {
  if (!query && (await targetOf(request)) !== "table")
    throw new RequestError(`${request.href.path} is not a table or a view.`, 404);
  const selection = query
    ? await selectionOfQuery(request, query.sql, toParams(query.params))
    : await select(request);
  // The visitor asked for this, so on a remote file it may fetch what it needs.
  const analyst = new Analyst(selection, { budget: () => request.budget() });
  const termsOf = (terms: RowTerm[] = []): Promise<Term[]> =>
    Promise.all(terms.map((term) => termOf(selection, term)));
  if (sampling)
    return analyst.sample({
      terms: await termsOf(sampling.terms),
      needs: await termsOf(sampling.needs),
      limit: whole(sampling.limit),
    });
  if (!grouping) return describe(selection, analyst);
  const { by, needs, order = [], limit = DEFAULT_LIMIT } = grouping;
  const measures = grouping.measures.map(async ({ aggregate, of }) => {
    if (!isAggregate(aggregate) || (of === undefined && aggregate !== "count"))
      throw new RequestError(`${String(aggregate)} is not an aggregate, or lacks the term that it is of.`);
    return { aggregate, term: of === undefined ? undefined : await termOf(selection, of) };
  });
  return analyst.groups({
    by: await termsOf(by),
    needs: await termsOf(needs),
    measures: await Promise.all(measures),
    order: order.map(({ index, descending = false }) => ({ index: whole(index), descending })),
    limit: whole(limit),
  });
}

function whole(number: number): number {
  if (!Number.isSafeInteger(number) || number < 0) throw new RequestError(`${number} is not a whole number.`);
  return number;
}

async function termOf(selection: Selection, term: RowTerm): Promise<Term> {
  const named = (name: string): Column => {
    const column = findColumn(selection.table, name);
    if (!column) throw new RequestError(`There is no column called ${name}.`);
    return column;
  };
  if (typeof term === "string") return plainTerm(named(term));
  if ("among" in term) return amongTerm(named(term.column), term.among.map(toSqlValue));
  if ("time" in term) {
    if (!isPeriod(term.per)) throw new RequestError(`${String(term.per)} is not a period.`);
    return periodTerm(selection, named(term.time), term.per);
  }
  if (!("width" in term)) return numberTerm(named(term.number));
  if (!(term.width > 0 && term.width < Infinity)) throw new RequestError(`${term.width} is not a width.`);
  return intervalTerm(named(term.number), term.width);
}

async function describe(selection: Selection, analyst: Analyst): Promise<RowsAnswer> {
  const { table } = selection;
  const rows = await firstRows(selection, analyst, FIRST_ROWS);
  const columns = [];
  for (const column of table.shown) {
    const { kind, format, seemsWhole, isIdentifier, holdsNumerals } = await verdictOn(selection, column);
    const { name } = column;
    columns.push({
      name,
      kind,
      isWhole: seemsWhole,
      isIdentifier,
      holdsNumerals,
      isCodedTime: format !== undefined,
    });
  }
  return { rows, total: rows.length, columns };
}
