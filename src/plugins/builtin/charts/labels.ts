import type { Value } from "../../public";

export const OTHER_SERIES = "(other)";

function labelOf(value: Value): string {
  if (value instanceof Uint8Array) return "(binary)";
  return value === null ? "(null)" : String(value) || "(empty)";
}

/** A different label for each value, though 1 and "1" read alike. */
export function labelsOf(values: Value[]): string[] {
  const taken = new Set([OTHER_SERIES]);
  return values.map(labelOf).map((wanted) => {
    let label = wanted;
    for (let n = 2; taken.has(label); n++) label = `${wanted} (${n})`;
    taken.add(label);
    return label;
  });
}
