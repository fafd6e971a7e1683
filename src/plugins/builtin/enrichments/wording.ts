import type { Value } from "../../public";
import type { Job } from "./jobs";

export const numberText = (count: number): string => count.toLocaleString("en-US");
export const rowsText = (count: number): string => `${numberText(count)} ${count === 1 ? "row" : "rows"}`;

export function progressText({ doneCount, rowCount, errorCount }: Job): string {
  return `${numberText(doneCount)} of ${rowsText(rowCount)}${errorCount > 0 ? `, ${numberText(errorCount)} failed` : ""}`;
}

/** Bytes are written in hex, and NULL as nothing. */
export function valueText(value: Value | undefined): string {
  if (!(value instanceof Uint8Array)) return String(value ?? "");
  return Array.from(value, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
