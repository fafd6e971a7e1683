import { isRecord } from "../../common/is-record";
import { RequestError } from "../errors";
import { isJson } from "../formats/is-json";
import { columnSql, findColumn, type Column } from "../schema/table-info";
import type { Selection } from "../table/selection";
import { RANGE, type FacetType } from "./facet-types";

export interface Facet {
  /** The same for two requests for one facet. */
  id: string;
  type: FacetType;
  column: Column;
  /** What it looks at in each row, as SQL. */
  expression: string;
  /** The page without it. A configured facet cannot be removed. */
  removeHref: string | undefined;
}

/** The configured facets and the address's. One that is both comes twice, as in Datasette's JSON. */
export function requestedFacets({ request, table, config, times }: Selection): Facet[] {
  const { href, instance } = request;
  if (href.flag("_nofacet")) return [];
  const entries = (config.facets ?? []).map((entry): Record<string, string> =>
    typeof entry === "string" ? { column: entry } : entry,
  );
  // The configured ones come first, in the config's order whatever their types.
  const place = ({ type, column, removeHref }: Facet): number =>
    removeHref === undefined
      ? entries.findIndex((entry) => findColumn(table, entry[type.name] ?? "") === column)
      : entries.length;
  // A plugin that took the name first keeps it.
  const isTaken = instance.facetTypes.some(({ name }) => name === RANGE.name);
  const facets = [...instance.facetTypes, ...(isTaken ? [] : [RANGE])].flatMap((type) => {
    const facetOn = (column: Column, removeHref?: string): Facet => {
      const time = type.name === "date" ? times.get(column) : undefined;
      const expression = type.expression(time ?? columnSql(column));
      // Counts that were published or kept under an id hold for one reading of the times only.
      return { id: `${type.name}:${time ?? column.name}`, type, column, expression, removeHref };
    };
    const configured = entries.flatMap((byType) => {
      const column = byType[type.name] === undefined ? undefined : findColumn(table, byType[type.name]!);
      return column ? [facetOn(column)] : [];
    });
    const asked = href.getAll(type.argument).map((text) => {
      if (!instance.settings.allow_facet)
        throw new RequestError(`This site has turned ${type.argument} off.`);
      const column = findColumn(table, text) ?? findColumn(table, columnInJson(text) ?? text);
      if (!column) throw new RequestError(`Cannot facet by ${text}: ${table.name} has no such column.`);
      return facetOn(column, href.withoutPair(type.argument, text).toString());
    });
    return [...configured, ...asked];
  });
  return facets.sort((a, b) => place(a) - place(b));
}

/** Datasette also takes `_facet={"column": "name"}`. */
function columnInJson(text: string): string | undefined {
  const options: unknown = isJson(text) && JSON.parse(text);
  const name = isRecord(options) && (options.column ?? options.simple);
  return typeof name === "string" ? name : undefined;
}

export function distinctFacets(facets: Facet[]): Facet[] {
  return facets.filter((facet, i) => facets.findIndex(({ id }) => id === facet.id) === i);
}
