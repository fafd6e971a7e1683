import { isAggregate } from "../common/aggregates";
import { isPeriod } from "../common/periods";
import { Analyst } from "../core/analysis/analyst";
import { firstRows } from "../core/analysis/first-rows";
import { selectionOfQuery } from "../core/analysis/query-selection";
import type { Grouped, Measure } from "../core/analysis/questions";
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
import { findField } from "../core/fields/resolve";
import type { Request } from "../core/requests/request";
import { targetOf } from "../core/requests/target";
import { select, type Selection } from "../core/table/selection";
import type { RowColumn, RowMeasure, RowSet, RowTerm, Value, Values } from "./public";
import { describeRows } from "./summaries/describe";
import { rangesOf } from "./summaries/ranges";
import { describedSummary } from "./summaries/summary";
import { toParams, toPluginValue, toSqlValue } from "./values";

const DEFAULT_LIMIT = 1000;
const FIRST_ROWS = 500;

/** A call of one of `RowSet`'s methods. */
export interface RowsQuestion {
  /** Given in place of a table's address. */
  query?: { sql: string; params: Values };
  method: keyof RowSet;
  args: unknown[];
}

/** Answers a plugin's `RowSet`, in a worker. */
export async function answerAboutRows(
  request: Request,
  { query, method, args }: RowsQuestion,
): Promise<unknown> {
  if (!query && (await targetOf(request)) !== "table")
    throw new RequestError(`${request.href.path} is not a table or a view.`, 404);
  const selection = query
    ? await selectionOfQuery(request, query.sql, toParams(query.params))
    : await select(request);
  return Reflect.apply(rowSetOf(selection)[method], undefined, args);
}

export function rowSetOf(selection: Selection): RowSet {
  // The visitor asked for this, so on a remote file it may fetch what it needs.
  const analyst = new Analyst(selection, { budget: () => selection.request.budget() });
  const termsOf = (terms: RowTerm[] = []): Promise<Term[]> =>
    Promise.all(terms.map((term) => termOf(selection, term)));
  const plain = ({ rows, total }: Grouped): { rows: Value[][]; total: number } => ({
    rows: rows.map((row) => row.map(toPluginValue)),
    total,
  });
  return {
    columns: () => firstValues(selection, analyst),
    describe: (names) => describeRows(selection, names),
    summary: (request) => describedSummary(selection, request),
    ranges: (field, parts) => rangesOf(selection, field, parts),
    sample: async ({ terms, needs, limit }) =>
      plain(
        await analyst.sample({
          terms: await termsOf(terms),
          needs: await termsOf(needs),
          limit: whole(limit),
        }),
      ),
    groups: async ({ by, needs, measures, order = [], limit = DEFAULT_LIMIT }) =>
      plain(
        await analyst.groups({
          by: await termsOf(by),
          needs: await termsOf(needs),
          measures: await Promise.all(measures.map((measure) => measureOf(selection, measure))),
          order: order.map(({ index, descending = false }) => ({ index: whole(index), descending })),
          limit: whole(limit),
        }),
      ),
  };
}

async function measureOf(selection: Selection, { aggregate, of }: RowMeasure): Promise<Measure> {
  if (!isAggregate(aggregate) || (of === undefined && aggregate !== "count"))
    throw new RequestError(`${String(aggregate)} is not an aggregate, or lacks the term that it is of.`);
  return { aggregate, term: of === undefined ? undefined : await termOf(selection, of) };
}

function whole(number: number): number {
  if (!Number.isSafeInteger(number) || number < 0) throw new RequestError(`${number} is not a whole number.`);
  return number;
}

async function termOf(selection: Selection, term: RowTerm): Promise<Term> {
  const name =
    typeof term === "string"
      ? term
      : "among" in term
        ? term.column
        : "time" in term
          ? term.time
          : term.number;
  const column = await findField(selection, name);
  if (!column) throw new RequestError(`There is no column called ${name}.`);
  if (typeof term === "string") return plainTerm(column);
  if ("among" in term) return amongTerm(column, term.among.map(toSqlValue));
  if ("time" in term) {
    if (!isPeriod(term.per)) throw new RequestError(`${String(term.per)} is not a period.`);
    return periodTerm(selection, column, term.per);
  }
  if (!("width" in term)) return numberTerm(column);
  if (!(term.width > 0 && term.width < Infinity)) throw new RequestError(`${term.width} is not a width.`);
  return intervalTerm(column, term.width);
}

async function firstValues(selection: Selection, analyst: Analyst): Promise<RowColumn[]> {
  const { table } = selection;
  const rows = await firstRows(selection, analyst, FIRST_ROWS);
  const columns: RowColumn[] = [];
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
      first: rows.map((row) => toPluginValue(row[columns.length] ?? null)),
    });
  }
  return columns;
}
