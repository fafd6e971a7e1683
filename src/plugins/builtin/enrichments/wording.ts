import { formatCount, plural } from "../../../common/counts";
import type { Value } from "../../public";
import type { Job } from "./jobs";

export function progressText({ doneCount, rowCount, errorCount }: Job): string {
  return `${formatCount(doneCount)} of ${plural(rowCount, "row")}${errorCount > 0 ? `, ${formatCount(errorCount)} failed` : ""}`;
}

/** Bytes are written in hex, and NULL as nothing. */
export function valueText(value: Value | undefined): string {
  if (!(value instanceof Uint8Array)) return String(value ?? "");
  return Array.from(value, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
