import { formatCount } from "../../../common/counts";
import { OTHER_COLOR, PALETTE, rampOf } from "../../../common/palette";
import type { RowField, RowSet, SummaryFigure, SummaryKey, Value } from "../../public";
import type { ChartType, Place, Series } from "./chart";

export const ONLY_SERIES: Series = { label: "", filters: [], color: PALETTE[0]! };
export const OTHER_SERIES: Series = { label: "(other)", color: OTHER_COLOR };
/** Groups that have an order are told apart by their place on a ramp, which has room for more. */
const MOST_ON_A_RAMP = 60;
const FEW = 4;
const MOST_HEAT_ROWS = 200;

/** One of a summary's rows, or a cell of a pivot. */
export interface Cell {
  place: Place;
  /** Indexes into the groups of the keys that are not x. */
  groups: number[];
  values: number[];
}

interface Split {
  series: Series[];
  /** Each figure's value. Undefined where there are no rows. */
  valuesAt(place: Place, series: Series): number[] | undefined;
  notes: string[];
}

/** A series for each group of some keys. Past the last colour, the rest are added up if they can be. */
export function seriesIn(
  cells: Cell[],
  keys: SummaryKey[],
  type: ChartType,
  figures: SummaryFigure[],
): Split {
  const found = new Map<string, { groups: number[]; cells: Cell[]; size: number }>();
  for (const cell of cells) {
    const entry = found.get(cell.groups.join()) ?? { groups: cell.groups, cells: [], size: 0 };
    found.set(cell.groups.join(), entry);
    entry.cells.push(cell);
    entry.size += figures[0]!.addsUp ? Math.abs(cell.values[0]!) || 0 : 1;
  }
  const isOrdered = keys.length === 1 && keys[0]!.kind !== "other";
  const isOnRamp = isOrdered && found.size > PALETTE.length && found.size <= MOST_ON_A_RAMP;
  const room = type.series === "rows" ? MOST_HEAT_ROWS : isOnRamp ? MOST_ON_A_RAMP : PALETTE.length;
  const ranked = [...found.values()].sort((a, b) => b.size - a.size);
  const kept = ranked
    .slice(0, room)
    .sort((a, b) => a.groups.map((index, i) => index - b.groups[i]!).find(Boolean) ?? 0);
  const isBlank = ({ groups }: { groups: number[] }): boolean =>
    keys.length === 1 && keys[0]!.groups[groups[0]!]!.value === null && ranked.length <= room;
  // Among many, the largest have the first colours, which are the easiest to tell apart.
  const colored = (isOnRamp || kept.length <= FEW ? kept : ranked).filter((entry) => !isBlank(entry));
  const colors = isOnRamp ? rampOf(colored.length) : PALETTE;

  const values = new Map<Series, Map<Place, number[]>>();
  for (const entry of kept) {
    const parts = keys.map((key, i) => key.groups[entry.groups[i]!]!);
    const series = {
      label: parts.map(({ label }) => label).join(" · "),
      filters: parts.flatMap(({ filters }) => filters),
      color: colors[colored.indexOf(entry)] ?? OTHER_COLOR,
    };
    values.set(series, new Map(entry.cells.map((cell) => [cell.place, cell.values])));
  }
  const notes = [];
  if (ranked.length > room) {
    const isLumped = figures.every(({ addsUp }) => addsUp);
    if (isLumped) values.set(OTHER_SERIES, addedUp(ranked.slice(room).flatMap((entry) => entry.cells)));
    const heading = keys.map((key) => key.heading).join(" and ");
    const rest = formatCount(ranked.length - room);
    notes.push(
      isLumped
        ? `“${OTHER_SERIES.label}” adds up the ${rest} smallest of ${formatCount(ranked.length)} values of ${heading}.`
        : `Shows ${room} of ${formatCount(ranked.length)} values of ${heading}, and leaves out ${rest}.`,
    );
  }
  return { series: [...values.keys()], valuesAt: (place, series) => values.get(series)!.get(place), notes };
}

function addedUp(cells: Cell[]): Map<Place, number[]> {
  const sums = new Map<Place, number[]>();
  for (const { place, values } of cells)
    sums.set(
      place,
      values.map((value, i) => (value || 0) + (sums.get(place)?.[i] ?? 0)),
    );
  return sums;
}

/** A series for each of a field's commonest values, in the field's order, and one for whatever rows are left. */
export async function commonestSeries(
  rows: RowSet,
  field: RowField | undefined,
): Promise<{ series: (Series & { value: Value })[]; rest: Series[]; notes: string[] }> {
  if (!field) return { series: [], rest: [ONLY_SERIES], notes: [] };
  const of = { group: field.name, figures: ["count"] };
  const { keys, total } = await rows.summary({ of, order: { largest: "count" }, limit: PALETTE.length });
  const series = keys[0]!.groups
    .filter(({ isEmpty }) => !isEmpty)
    .map((group, i) => ({
      ...group,
      color: group.value === null && total <= PALETTE.length ? OTHER_COLOR : PALETTE[i]!,
    }));
  if (total === series.length) return { series, rest: [], notes: [] };
  const note = `The ${series.length} commonest of ${formatCount(total)} values of ${field.heading} have a colour.`;
  return { series, rest: [OTHER_SERIES], notes: [note] };
}
