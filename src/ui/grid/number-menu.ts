import { nothing } from "lit";
import { groupDigits } from "../../common/counts";
import { Href } from "../../core/addresses/href";
import { isNumber, valueText } from "../../core/formats/value-text";
import type { Grid, GridColumn } from "../../core/pages/cells";
import { menuLink } from "../widgets/popover";

/** The item of a column's menu that corrects a code which was taken for a quantity, or the reverse. */
export function numberMenu(page: { href: string; grid: Grid }, column: GridColumn): unknown {
  const { name, isQuantity, isKey, timeFormat } = column;
  const index = page.grid.columns.findIndex((one) => one.name === name);
  // A link, or a number with a unit, is written in a way of its own.
  const example = page.grid.rows
    .flatMap(({ cells }) => cells[index] ?? [])
    .find(
      ({ value, label, href }) =>
        isNumber(value) && Math.abs(Number(value)) >= 1000 && label === undefined && !href,
    );
  if (!example || isKey || timeFormat) return nothing;
  const others = Href.parse(page.href).keeping(
    ([key, value]) => key !== "_number" || value.replace(/:\w*$/, "") !== name,
  );
  const digits = valueText(example.value).replace(/\.\d+$/, "");
  return isQuantity
    ? menuLink(`Show as a code or year: ${digits}`, others.add("_number", `${name}:code`).toString())
    : menuLink(
        `Show as a quantity: ${groupDigits(digits)}`,
        others.add("_number", `${name}:quantity`).toString(),
      );
}
