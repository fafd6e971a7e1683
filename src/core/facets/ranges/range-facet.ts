import type { NumberStyle } from "../../../common/number-style";
import { RequestError } from "../../errors";
import { valueJson } from "../../formats/value-json";
import type { Column } from "../../schema/table-info";
import { filterKey } from "../../table/filter-pairs";
import { styleFor } from "../columns/number-role";
import { verdictOn } from "../columns/verdict";
import type { Scope } from "../scope";
import type { Counted, Cut } from "./axis";
import { isBoundOf, onlyTimes, readBounds } from "./bounds";
import { edgeText } from "./number-edges";
import { scaleOf, spreadOf } from "./spread";
import type { TimeStyle } from "./time-edges";

/** The rows of `column__gte=from&column__lt=to`. */
export interface Bin {
  from: string;
  to: string;
  count: number;
}

export interface Histogram extends Pick<Cut, "unit" | "widens" | "hasNonTimes"> {
  numbers?: NumberStyle;
  bins: Bin[];
}

/** A range facet as the page shows it: counted without its own range, so that the rest stays in view. */
export interface RangeCounts {
  kind: "range";
  whole: Histogram | undefined;
  /** Finer bins, over the chosen range. */
  detail?: Histogram;
  /** Given for times. */
  style?: TimeStyle;
  nulls: number;
  /** The rows whose value is in no bin, such as text among numbers. */
  others: number;
  /** Of the nulls, those that stand for such a value, which an import kept in another column. */
  setAside: number;
}

async function suitableScale(scope: Scope, column: Column): ReturnType<typeof scaleOf> {
  const scale = await scaleOf(scope, column);
  if (!scale.isUnsuitable) return scale;
  throw new RequestError(
    `${column.name} holds neither numbers nor times, so it has no ranges. Facet by its values.`,
  );
}

export function filterText({ selection }: Scope, edge: Cut["edges"][number]): string {
  if (typeof edge === "string") return edge;
  // A column that was typed with decimal commas would take 1.005 for 1,005.
  return selection.asTyped ? edgeText(edge).replace(/\.\d{3}$/, "$&0") : edgeText(edge);
}

function toHistogram(scope: Scope, { unit, widens, hasNonTimes, edges, counts }: Counted): Histogram {
  const texts = edges.map((edge) => filterText(scope, edge));
  return {
    unit,
    widens,
    hasNonTimes,
    bins: counts.map((count, i) => ({ from: texts[i]!, to: texts[i + 1]!, count })),
  };
}

/** @param withDetail False during a drag, whose every step would need other bins. */
export async function countRanges(page: Scope, column: Column, withDetail: boolean): Promise<RangeCounts> {
  const scope = page.without((key) => isBoundOf(column.name, key));
  const scale = await suitableScale(scope, column);
  const { axis } = scale;
  const whole = await spreadOf(scope, scale);
  const rest = (whole?.counts ?? []).reduce((left, count) => left - count, await scope.analyst.count());
  const nulls = rest > 0 ? await scope.nulls(column) : 0;
  const { lower, upper } = readBounds(page.selection.request.href, column.name);
  const chosen = whole && withDetail && (lower ?? upper) ? await axis.extent(page) : undefined;
  const detail = chosen && chosen[0] !== chosen[1] ? await axis.fit(scope, chosen) : undefined;
  const numbers = styleFor(page.selection, column, (await verdictOn(page.selection, column)).role);
  return {
    kind: "range",
    whole: whole && { ...toHistogram(scope, whole), numbers },
    detail: detail && isFiner(detail, whole!) ? { ...toHistogram(scope, detail), numbers } : undefined,
    style: axis.style,
    nulls,
    others: rest - nulls,
    setAside: nulls > 0 ? await scope.setAside(column) : 0,
  };
}

function isFiner(detail: Counted, { edges }: Counted): boolean {
  const crossed = edges.filter((edge) => edge > detail.edges[0]! && edge < detail.edges.at(-1)!);
  return detail.counts.length >= 2 * (crossed.length + 1);
}

/** For JSON, where a facet follows every filter, as Datasette's do. */
export async function rangesJson(scope: Scope, column: Column): Promise<unknown[]> {
  const { href } = scope.selection.request;
  const {
    edges = [],
    counts = [],
    hasNonTimes,
  } = (await spreadOf(scope, await suitableScale(scope, column))) ?? {};
  const bins = counts.map((count, i) => {
    const [from, to] = [edges[i]!, edges[i + 1]!];
    const lower = [filterKey(column.name, "gte"), filterText(scope, from)] as const;
    const upper = [filterKey(column.name, "lt"), filterText(scope, to)] as const;
    const selected = href.has(...lower) && href.has(...upper);
    const pairs = [lower, upper, ...(hasNonTimes ? [onlyTimes(column.name)] : [])];
    const rest = pairs.reduce((all, pair) => all.withoutPair(pair[0], pair[1]), href);
    const toggled = selected ? rest : pairs.reduce((all, pair) => all.add(pair[0], pair[1]), rest);
    return {
      from: valueJson(from),
      to: valueJson(to),
      count,
      toggle_url: toggled.firstPage().toString(),
      selected,
    };
  });
  return bins.slice(Math.max(0, counts.findIndex(Boolean)), counts.findLastIndex(Boolean) + 1);
}
