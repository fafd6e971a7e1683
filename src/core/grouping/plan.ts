import { PERIODS } from "../../common/periods";
import type { SqlValue } from "../../sqlite/values";
import type { Pair } from "../addresses/href";
import { plainTerm, type Term } from "../analysis/terms";
import { RequestError } from "../errors";
import { findField } from "../fields/resolve";
import { headingOf, type Column } from "../schema/table-info";
import { pairFor } from "../table/filter-pairs";
import type { TableRequest } from "../table/table-request";
import { COUNT, noSuchColumn, readFigure, withInner, type Figure } from "./figures";
import { readHaving, type Having } from "./having";

export interface Key {
  name: string;
  column: Column;
  term: Term;
}

/** What `_group`, `_agg`, `_pivot` and `_having` ask for. */
export interface Plan {
  /** Without the pivot's. */
  keys: Key[];
  figures: Figure[];
  pivot: Key | undefined;
  hasTotals: boolean;
  having?: Having[];
}

/** All that must be worked out, once each: the figures shown, those that `_having` tests, and those that these are of. */
export function figuresIn({ figures, having = [] }: Plan): Figure[] {
  const all = [...figures, ...having.map(({ figure }) => figure)].flatMap(withInner);
  return [...new Map(all.map((figure) => [figure.name, figure])).values()];
}

/** Whether any figure depends on other groups than its own. */
export const compares = (plan: Plan): boolean => figuresIn(plan).some(({ compared }) => compared);

export async function readPlan(resolved: TableRequest): Promise<Plan> {
  const { href } = resolved.request;
  const all = async <T>(argument: string, read: (text: string) => Promise<T>): Promise<T[]> => {
    const found = [];
    for (const text of href.getAll(argument))
      if (text !== "" || (!["_agg", "_having"].includes(argument) && (await findField(resolved, text))))
        found.push(await read(text));
    return found;
  };
  const [pivot, second] = await all("_pivot", (text) => readKey(resolved, "_pivot", text));
  if (second) throw new RequestError("Only one column can be spread across. Make the other _pivot a _group.");
  const groups = await all("_group", (text) => readKey(resolved, "_group", text));
  const figures = await all("_agg", (text) => readFigure(resolved, text));
  // A summary of a summary may count rows by their count.
  const isOfCounts = groups.some(({ column }) => headingOf(column) === COUNT.heading);
  const headed = (figure: Figure): Figure =>
    isOfCounts && figure.name === COUNT.name ? { ...figure, heading: "Number of rows" } : figure;
  return {
    keys: groups.filter(
      ({ name }, i) => name !== pivot?.name && groups.findIndex((key) => key.name === name) === i,
    ),
    figures: (figures.length > 0 ? figures : [COUNT]).map(headed),
    pivot,
    hasTotals: pivot !== undefined && href.flag("_totals") !== false,
    having: await all("_having", (text) => readHaving(resolved, text)),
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
