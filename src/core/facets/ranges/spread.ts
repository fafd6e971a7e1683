import type { Profile } from "../../analysis/questions";
import { columnId, type Column } from "../../schema/table-info";
import { verdictOn } from "../columns/verdict";
import { remembered } from "../remembered";
import type { Scope } from "../scope";
import { columnOrigin } from "../column-origin";
import type { Axis, Counted, Cut } from "./axis";
import { numberAxis } from "./number-axis";
import { formatAxis, isoAxis } from "./time-axis";

/** Rows that take up no more than this share of the whole column's bins get finer ones. */
const NARROW = 1 / 4;

/** How a whole column is cut. Filters keep to it, so that the bars change and the scale under them does not. */
interface Scale {
  axis: Axis;
  cut: Cut | undefined;
  /** Whether it has values, but no number or time among them. */
  isUnsuitable: boolean;
}

export function scaleOf(scope: Scope, column: Column): Promise<Scale> {
  // An index may find a remote file's filtered rows, where all of them would be a download.
  if (columnOrigin(scope.selection) === "remote") return measure(scope, column);
  return remembered(scope.selection, ["scale", columnId(column)], () => measure(scope.whole(), column));
}

async function measure(all: Scope, column: Column): Promise<Scale> {
  const profile = await all.analyst.profile(column);
  const { format, style, seemsWhole } = await verdictOn(all.selection, column, profile);
  const axis = format
    ? formatAxis(column, format)
    : style
      ? await isoAxis(all, column, style, profile)
      : await numberAxis(all, column, profile, seemsWhole);
  const extent = await axis.extent(all, profile);
  const isUnsuitable = !extent && !axis.style && profile.rows > profile.nulls + profile.empty;
  return { axis, cut: extent && (await axis.fit(all, extent)), isUnsuitable };
}

/** How the rows' values are spread. Undefined where the whole column has none to spread. */
export async function spreadOf(
  scope: Scope,
  { axis, cut }: Scale,
  profile?: Profile,
): Promise<Counted | undefined> {
  if (!cut) return undefined;
  const counts = await axis.count(scope, cut);
  const used = counts.findLastIndex(Boolean) - counts.findIndex(Boolean) + 1;
  const isNarrow = counts.some(Boolean) && counts.length > 1 && used <= Math.max(1, counts.length * NARROW);
  const extent = isNarrow ? await axis.extent(scope, profile) : undefined;
  // One value is better seen in its place among the others.
  const finer = extent && extent[0] !== extent[1] && (await axis.fit(scope, extent));
  return finer && finer.counts.length > 2 * used + 1 ? finer : { ...cut, counts };
}
