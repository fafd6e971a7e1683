import type { Datum, Place, Stack } from "./chart";

/** How far a datum reaches along the axis of values. */
export interface Span extends Datum {
  from: number;
  to: number;
}

/** Negative values stack away from zero by themselves. At 100%, the sizes at each place add up to 1. */
export function spansOf(data: Datum[], stack: Stack): Span[] {
  if (stack === "off") return data.map((datum) => ({ ...datum, from: 0, to: datum.value }));
  const sizes = new Map<Place, number>();
  for (const { place, value } of data) sizes.set(place, (sizes.get(place) ?? 0) + (Math.abs(value) || 0));
  // A place where no series has a value is a gap. One that lacks only some is not.
  const valued = new Set(data.filter(({ value }) => !Number.isNaN(value)).map(({ place }) => place));
  const [above, below] = [new Map<Place, number>(), new Map<Place, number>()];
  return data.map((datum) => {
    const { place, value } = datum;
    const ends = value < 0 ? below : above;
    const from = ends.get(place) ?? 0;
    const size = stack === "percent" ? value / sizes.get(place)! : valued.has(place) ? value || 0 : NaN;
    ends.set(place, from + (size || 0));
    return { ...datum, from, to: from + size };
  });
}

export function byPlace<Item extends Datum>(data: Item[]): Map<Place, Item[]> {
  const grouped = new Map<Place, Item[]>();
  for (const datum of data) {
    if (!grouped.has(datum.place)) grouped.set(datum.place, []);
    grouped.get(datum.place)!.push(datum);
  }
  return grouped;
}

/** Whether some places come in the order of their axis. One that is on no axis can be anywhere. */
export function isRising(places: Place[]): boolean {
  const positions = places.flatMap(({ at }) => at ?? []);
  return positions.every((at, i) => i === 0 || at >= positions[i - 1]!);
}
