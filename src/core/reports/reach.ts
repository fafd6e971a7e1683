import { Href, type Pair } from "../addresses/href";
import { attempt } from "../errors";
import { verdictOn } from "../facets/columns/verdict";
import { requestedFacets } from "../facets/requested";
import { findField } from "../fields/resolve";
import { conditionWords } from "../pages/chips";
import type { FacetHeading } from "../pages/table-page";
import type { Request } from "../requests/request";
import { targetOf } from "../requests/target";
import { headingOf } from "../schema/table-info";
import { select, selectFrom, type Selection } from "../table/selection";
import { isResult } from "../table/source";
import { resolveTable, withArguments } from "../table/table-request";

/** What a report's filters do to one of its views. */
export interface Reach {
  /** A `result` is a query's or a summary's, whose rows are worked out before any filter sees them. */
  of: "table" | "result" | "query" | "other";
  /** The table's name. */
  name: string;
  /** For each filter, in order: what it says of this view's rows, or undefined if it cannot reach them. */
  applied: ({ words: string; heading: string } | undefined)[];
}

/** A filter reaches a view only if the view's own selection would have a condition for it. */
export async function reachOf(request: Request, filters: Pair[]): Promise<Reach> {
  const target = await targetOf(request);
  if (target !== "table")
    return { of: target === "query" ? target : "other", name: "", applied: filters.map(() => undefined) };
  const resolved = await resolveTable(request);
  const applied: Reach["applied"] = [];
  for (const [key, value] of filters) {
    const { value: selection } = await attempt(() =>
      selectFrom(withArguments(resolved, request.href.add(key, value))),
    );
    const condition = selection?.conditions.find(({ pair }) => pair?.[0] === key && pair[1] === value);
    applied.push(
      condition?.column && {
        words: await conditionWords(selection!, condition),
        heading: headingOf(condition.column),
      },
    );
  }
  return { of: isResult(resolved.table) ? "result" : "table", name: resolved.table.name, applied };
}

/** One of a report's `facets`, as a view's table has it. */
export interface ReportFacet {
  heading: string;
  database: string;
  table: string;
  facet: FacetHeading;
  /** What asks the table for it. */
  argument: Pair;
}

/** The facet that the sidebar would open for a field. Undefined if the view has no such field. */
export async function facetOn(request: Request, name: string): Promise<ReportFacet | undefined> {
  if ((await targetOf(request)) !== "table") return undefined;
  const selection = await select(request);
  const column = await findField(selection, name);
  if (!column) return undefined;
  // A period or a band is already a list of values.
  const type = column.field?.part ? "column" : (await verdictOn(selection, column)).opens;
  const argument: Pair = [type === "column" ? "_facet" : `_facet_${type}`, column.name];
  const faceted: Selection = await selectFrom(
    withArguments(
      await resolveTable(request),
      new Href(request.href.path, [...request.href.pairs, argument]),
    ),
  );
  const { id } = requestedFacets(faceted).find(({ removeHref }) => removeHref !== undefined)!;
  return {
    heading: headingOf(column),
    database: selection.database.name,
    table: selection.table.name,
    facet: { id, type, column: column.name, removeHref: undefined },
    argument,
  };
}
