const MB = 1024 ** 2;
const SHARE_OF_DEVICE = 1 / 8;
const [LEAST, MOST] = [128 * MB, 640 * MB];
/** The rest is for the workers that run hand-written SQL, which cannot see the store's memory. */
const STORE_SHARE = 0.6;

export interface MemoryBudget {
  /** For the store's worker: its columns first, and its files in what they leave. */
  store: number;
  /** For the files that all other workers keep, together. */
  others: number;
  /** The part of that which goes to the worker that reads views, once there is one. */
  views: number;
}

/** What the tab may keep of its files and their columns. */
export function memoryBudget(): MemoryBudget {
  // Only Chromium tells. Elsewhere, a device that is touched is taken to be a phone.
  const deviceMemory =
    (navigator as { deviceMemory?: number }).deviceMemory ?? (navigator.maxTouchPoints > 0 ? 2 : 4);
  const total = Math.max(LEAST, Math.min(MOST, deviceMemory * 1024 * MB * SHARE_OF_DEVICE));
  const others = total * (1 - STORE_SHARE);
  return { store: total * STORE_SHARE, others, views: others * STORE_SHARE };
}

/** The sizes of the files that are kept whole: as many as fit, smallest first. */
export function keptWhole(sizes: number[], bytes: number): number[] {
  return sizes.toSorted((a, b) => a - b).filter((size) => (bytes -= size) >= 0);
}
