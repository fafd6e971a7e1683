import { timeOf } from "../../common/iso-dates";
import { isPeriod, PERIODS, type Stretch } from "../../common/periods";
import { intervalTerm, numberTerm } from "../../core/analysis/terms";
import { RequestError } from "../../core/errors";
import type { Cut } from "../../core/facets/ranges/axis";
import { evenEdges } from "../../core/facets/ranges/number-edges";
import { filterText } from "../../core/facets/ranges/range-facet";
import { scaleOf, spreadOf } from "../../core/facets/ranges/spread";
import { Scope } from "../../core/facets/scope";
import { findField } from "../../core/fields/resolve";
import type { Column } from "../../core/schema/table-info";
import { filterKey } from "../../core/table/filter-pairs";
import { selectFrom, type Selection } from "../../core/table/selection";
import { withArguments } from "../../core/table/table-request";
import type { Filter, Ranges } from "../public";

interface Binning {
  cut: Cut | undefined;
  count: (scope: Scope) => Promise<number[]>;
  /** Whether `__gte` and `__lt` find a bin's rows. */
  isFilterable: boolean;
}

/** The bins of a field's range facet, from the first that has rows to the last. */
export async function rangesOf(selection: Selection, name: string, parts: Filter[][] = []): Promise<Ranges> {
  const column = await findField(selection, name);
  if (!column) throw new RequestError(`There is no column called ${name}.`);
  const scope = new Scope(selection, { budget: () => selection.request.budget() });
  const { cut, count, isFilterable } = await binningOf(scope, column);
  if (!cut) return { bins: [], counts: [], widens: false };
  const counts = [await count(scope)];
  for (const filters of parts) {
    const href = filters.reduce((all, filter) => all.add(...filter), selection.request.href);
    counts.push(await count(new Scope(await selectFrom(withArguments(selection, href)), scope.options)));
  }
  const { unit, edges, widens = false } = cut;
  const period = isPeriod(unit) && PERIODS[unit];
  const bins = edges.slice(1).map((to, i): Ranges["bins"][number] => {
    const ends = [edges[i]!, to];
    const [at = 0, end = 0] = ends.map((edge) => (period ? timeOf(String(edge)) : Number(edge)));
    const label = period && !period.cycle ? stretchLabel(period, at, end) : `${at} to under ${end}`;
    const filters = ends.map((edge, n): Filter => [
      filterKey(name, n === 0 ? "gte" : "lt"),
      filterText(scope, edge),
    ]);
    return { label, at, end, filters: isFilterable ? filters : [] };
  });
  const used = [counts[0]!.findIndex(Boolean), counts[0]!.findLastIndex(Boolean) + 1];
  return { bins: bins.slice(...used), counts: counts.map((one) => one.slice(...used)), widens };
}

/** A bin may be several periods long, as five years are. */
function stretchLabel(period: Stretch, start: number, end: number): string {
  return [...new Set([period.keyAt(start), period.keyAt(end - 1)])].join(" to ");
}

async function binningOf(scope: Scope, column: Column): Promise<Binning> {
  const scale = await scaleOf(scope, column);
  if (!scale.isUnsuitable) {
    const cut = await spreadOf(scope, scale);
    return { cut, count: (some) => scale.axis.count(some, cut!), isFilterable: true };
  }
  // Text that spells numbers has no range facet, since a filter would compare it as text.
  const term = numberTerm(column);
  const measures = (["min", "max"] as const).map((aggregate) => ({ aggregate, term }));
  const [least = 0, most = 0] = (await scope.analyst.groups({ by: [], measures, limit: 1 })).rows[0]!.map(
    Number,
  );
  const edges = evenEdges(least, most, Number.isInteger(least) && Number.isInteger(most));
  const width = Number((Number(edges[1]) - Number(edges[0])).toPrecision(1));
  const by = [intervalTerm(column, width)];
  const count = async ({ analyst }: Scope): Promise<number[]> => {
    const { rows } = await analyst.groups({
      by,
      needs: by,
      measures: [{ aggregate: "count" }],
      limit: edges.length,
    });
    const counts = new Map(rows.map((row) => [Number(row[0]), Number(row[1])]));
    return edges.slice(1).map((_, i) => counts.get(Math.round(Number(edges[i]) / width)) ?? 0);
  };
  return { cut: { unit: "number", edges }, count, isFilterable: false };
}
