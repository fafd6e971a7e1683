import { groupDigits } from "../../common/counts";
import { shortReal } from "../../core/formats/short-number";
import { isNumber } from "../../core/formats/value-text";
import { briefly } from "../../core/pages/cell-text";
import type { Cell } from "../../core/pages/cells";

/** A cell of a formula's first results, written as the grid will write it. */
export function previewText({ value, label, time, href }: Cell, isQuantity = false): string {
  // A foreign key's label is not the value that a formula works on.
  const written = time ?? (href || label === "" ? undefined : label);
  if (written !== undefined || !isNumber(value)) return briefly(written ?? value);
  const numeral = typeof value === "number" ? shortReal(value).replace(/\.0$/, "") : String(value);
  return isQuantity ? groupDigits(numeral) : numeral;
}
