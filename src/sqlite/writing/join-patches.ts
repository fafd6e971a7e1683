import type { Patch, Run } from "./patch";

/** Each run costs the browser two slices whenever the file is opened. */
const MOST_RUNS = 1024;

/** In order, with those that touch joined. If there are still too many, the nearest are joined with what parts them. */
export function tidyRuns(runs: Run[], size: number): Run[] {
  const joined = (all: Run[], widestGap: number): Run[] => {
    const result: Run[] = [];
    for (const [start, end] of all) {
      const last = result.at(-1);
      if (last && start - last[1] <= widestGap) last[1] = Math.max(last[1], end);
      else result.push([start, end]);
    }
    return result;
  };
  const inside = runs.flatMap(([start, end]): Run[] => (start < size ? [[start, Math.min(end, size)]] : []));
  let tidy = inside.sort(([a], [b]) => a - b);
  for (let gap = 0; gap === 0 || tidy.length > MOST_RUNS; gap = gap * 2 || 4096) tidy = joined(tidy, gap);
  return tidy;
}

/** One patch that does what several did. @param result The file after the last of them. */
export function joinPatches(patches: Patch[], result: Blob): Patch {
  if (patches.length === 1) return patches[0]!;
  const runs = tidyRuns(
    patches.flatMap((patch) => patch.runs),
    result.size,
  );
  return { size: result.size, runs, blob: new Blob(runs.map((run) => result.slice(...run))) };
}
