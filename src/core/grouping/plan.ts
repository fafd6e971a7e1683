import { AGGREGATES, isAggregate, isArithmetic, measureHeading, measureName } from "../../common/aggregates";
import { PERIODS } from "../../common/periods";
import type { SqlValue } from "../../sqlite/values";
import type { Pair } from "../addresses/href";
import type { Measure } from "../analysis/questions";
import { numberTerm, plainTerm, type Term } from "../analysis/terms";
import { attempt, RequestError } from "../errors";
import { verdictOn } from "../facets/columns/verdict";
import { productOf } from "../fields/make";
import { findField } from "../fields/resolve";
import { headingOf, type Column } from "../schema/table-info";
import { pairFor } from "../table/filter-pairs";
import type { TableRequest } from "../table/table-request";

export interface Key {
  name: string;
  column: Column;
  term: Term;
}

/** One `_agg`. */
export interface Figure extends Measure {
  name: string;
  heading: string;
  /** None for a count of rows, and two for a product. */
  factors: Column[];
  /** Whether it leaves out whatever is no number. */
  takesNumbers?: boolean;
}

/** What `_group`, `_agg` and `_pivot` ask for. */
export interface Plan {
  /** Without the pivot's. */
  keys: Key[];
  figures: Figure[];
  pivot: Key | undefined;
  hasTotals: boolean;
}

export async function readPlan(resolved: TableRequest): Promise<Plan> {
  const { href } = resolved.request;
  const all = async <T>(argument: string, read: (text: string) => Promise<T>): Promise<T[]> => {
    const found = [];
    for (const text of href.getAll(argument))
      if (text !== "" || (argument !== "_agg" && (await findField(resolved, text))))
        found.push(await read(text));
    return found;
  };
  const [pivot, second] = await all("_pivot", (text) => readKey(resolved, "_pivot", text));
  if (second) throw new RequestError("Only one column can be spread across. Make the other _pivot a _group.");
  const groups = await all("_group", (text) => readKey(resolved, "_group", text));
  const figures = await all("_agg", (text) => readFigure(resolved, text));
  return {
    keys: groups.filter(
      ({ name }, i) => name !== pivot?.name && groups.findIndex((key) => key.name === name) === i,
    ),
    figures: figures.length > 0 ? figures : [await readFigure(resolved, "count")],
    pivot,
    hasTotals: pivot !== undefined && href.flag("_totals") !== false,
  };
}

async function readKey(resolved: TableRequest, argument: string, text: string): Promise<Key> {
  const column = await findField(resolved, text);
  if (column) return { name: column.name, column, term: plainTerm(column) };
  const [, start, period] = /^(.*):(.*)$/s.exec(text) ?? [];
  const reason =
    start !== undefined && (await findField(resolved, start))
      ? `${period} is not a period. Use ${Object.keys(PERIODS).join(", ")}, or by and a width for bands, as in by10.`
      : noSuchColumn(resolved, text);
  throw new RequestError(`${argument}=${text}: ${reason}`);
}

function noSuchColumn({ table }: TableRequest, name: string): string {
  const help = name.includes(".")
    ? " For another table's column, give the foreign key's column, a dot, and that column."
    : "";
  return `${table.name} has no column called ${name}.${help}`;
}

async function readFigure(resolved: TableRequest, text: string): Promise<Figure> {
  const [, aggregate = text, columns] = /^(\w*):(.*)$/s.exec(text) ?? [];
  if (!isAggregate(aggregate) || (AGGREGATES[aggregate].takes === "rows") !== (columns === undefined)) {
    const others = Object.keys(AGGREGATES).slice(1).join(", ");
    throw new RequestError(`_agg=${text}: give count alone, or one of ${others} with a colon and a column.`);
  }
  const factors = columns === undefined ? [] : await findFactors(resolved, columns);
  if (!factors) throw new RequestError(`_agg=${text}: ${noSuchColumn(resolved, columns!)}`);
  const isProduct = factors.length > 1;
  if (factors.some(({ field }) => field?.period && !field.isNumber) && (isArithmetic(aggregate) || isProduct))
    throw new RequestError(`_agg=${text}: a period is not a number. Use min, max or distinct.`);
  const [first, second] = factors;
  const takesNumbers =
    isArithmetic(aggregate) ||
    isProduct ||
    (AGGREGATES[aggregate].gives === "value" && (await isOfNumbers(resolved, first!)));
  return {
    name: measureName(
      aggregate,
      factors.map(({ name }) => name),
    ),
    heading: measureHeading(aggregate, factors.map(headingOf)),
    aggregate,
    factors,
    takesNumbers,
    term: second
      ? plainTerm(productOf(first!, second))
      : first && (takesNumbers ? numberTerm : plainTerm)(first),
  };
}

/** SQLite holds any text to be greater than every number, so that `<5` would be such a column's greatest. */
async function isOfNumbers(resolved: TableRequest, column: Column): Promise<boolean> {
  if (column.affinity === "TEXT" || column.field?.isNumber) return false;
  return (await attempt(() => verdictOn(resolved, column))).value?.kind === "number";
}

/** A column, or two with `*` between them. A name may hold a `*` itself. */
async function findFactors(resolved: TableRequest, text: string): Promise<Column[] | undefined> {
  const whole = await findField(resolved, text);
  if (whole) return [whole];
  for (const { index } of text.matchAll(/\*/g)) {
    const left = await findField(resolved, text.slice(0, index));
    const right = left && (await findField(resolved, text.slice(index + 1)));
    if (right) return [left, right];
  }
  return undefined;
}

/** The filter that finds a group's rows. */
export function groupFilter(
  { asTyped }: TableRequest,
  { name, affinity, field }: Column,
  value: SqlValue,
): Pair {
  // Where a file wrote 1.250 for 1250, a filter's text may be read in that way too.
  return pairFor(
    name,
    value,
    affinity === "BLOB" || (asTyped !== undefined && !field && typeof value === "number"),
  );
}
