import { numberRole } from "../facets/columns/number-role";
import { isNumber } from "../formats/value-text";
import type { Column } from "../schema/table-info";
import type { TableRequest } from "../table/table-request";
import type { Cell, GridColumn } from "./cells";

/** Says in each heading whether its digits are to be grouped. A column with no thousands in view is not judged. */
export async function markQuantities(
  resolved: TableRequest,
  columns: (Column | undefined)[],
  headings: GridColumn[],
  rows: Cell[][],
): Promise<void> {
  for (const [i, column] of columns.entries()) {
    const values = rows.map((cells) => cells[i]!.value);
    if (column && values.some((value) => isNumber(value) && (value >= 1000 || value <= -1000)))
      headings[i]!.isQuantity = (await numberRole(resolved, column, values)) === "quantity";
  }
}
