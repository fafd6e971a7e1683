export type Run = [start: number, end: number];

/** What a change did to a file. */
export interface Patch {
  /** The file's length afterwards. */
  size: number;
  /** The parts that changed, in order. Whatever lies past the file's earlier end is in one of them. */
  runs: Run[];
  /** Their bytes, one after another. */
  blob: Blob;
}

/** The changed file, as slices of the original and the patch, so that neither is copied. */
export function patched(original: Blob, { size, runs, blob }: Patch): Blob {
  const parts: Blob[] = [];
  let [done, taken] = [0, 0];
  for (const [start, end] of runs) {
    if (start > done) parts.push(original.slice(done, start));
    parts.push(blob.slice(taken, (taken += end - start)));
    done = end;
  }
  if (size > done) parts.push(original.slice(done, size));
  return new Blob(parts);
}

/** For a file of which nothing is left as it was. */
export function wholePatch(blob: Blob): Patch {
  return { size: blob.size, runs: [[0, blob.size]], blob };
}
