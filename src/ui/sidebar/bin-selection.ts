/** A run of bins that is being chosen, by pointer or by keys. */
export interface Sweep {
  /** Where it began. */
  anchor: number;
  head: number;
  /** Whether it has ever left its first bin. Until then it is a click. */
  hasMoved: boolean;
}

export function startSweep(bin: number): Sweep {
  return { anchor: bin, head: bin, hasMoved: false };
}

/** Gives the same sweep back if nothing has changed. */
export function sweepTo(sweep: Sweep, bin: number): Sweep {
  return bin === sweep.head ? sweep : { anchor: sweep.anchor, head: bin, hasMoved: true };
}

export function endsOf({ anchor, head }: Sweep): [first: number, last: number] {
  return [Math.min(anchor, head), Math.max(anchor, head)];
}

/** The sweep that stretches or shrinks the chosen bins, as Shift does, when the focus goes from one bin to another. */
export function stretch(chosen: boolean[], from: number, to: number): Sweep {
  const [first, last] = [chosen.indexOf(true), chosen.lastIndexOf(true)];
  return { anchor: from === first ? last : from === last ? first : from, head: to, hasMoved: true };
}

/** The bin under a point, given as a share of the width. Beyond either end it is the end's. */
export function binAt(share: number, count: number): number {
  return Math.max(0, Math.min(count - 1, Math.floor(share * count)));
}

/** Each bar's height, as a share. One that would flatten all the others is cut short, and marked. */
export function barHeights(counts: number[]): { heights: number[]; cutShort: number } {
  const [tallest = 0, second = 0] = [...counts].sort((a, b) => b - a);
  const isCut = counts.filter(Boolean).length > 3 && tallest > 10 * second;
  const top = (isCut ? second * 1.5 : tallest) || 1;
  return {
    heights: counts.map((count) => Math.min(1, count / top)),
    cutShort: isCut ? counts.indexOf(tallest) : -1,
  };
}
