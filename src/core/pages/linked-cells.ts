import { own } from "../config/lookup";
import { Href, tablePath } from "../addresses/href";
import { headingOf, type Column } from "../schema/table-info";
import { pairFor } from "../table/filter-pairs";
import { labelRows } from "../table/labels";
import type { TableRequest } from "../table/table-request";
import type { Cell, GridColumn } from "./cells";

export function describeColumn({ table, config, request }: TableRequest, column: Column): GridColumn {
  const isKey = table.key.some((part) => part.column === column);
  const { name, type, field } = column;
  const description = own(config.columns, name) ?? (field?.formula && `= ${field.formula}`);
  const isAskedFor = request.href.pairs.some(
    ([key, value]) => /^_(col|sort|then)/.test(key) && value === name,
  );
  const isRowNumber = isKey && column === table.rowid && !isAskedFor;
  return { name, heading: field && headingOf(column), type, description, isKey, isRowNumber };
}

/** Turns the cells of foreign keys into labelled links. */
export async function linkForeignKeys(
  resolved: TableRequest,
  names: string[],
  rows: Cell[][],
): Promise<void> {
  const { request, schema, table, database } = resolved;
  const values = rows.map((cells) => cells.map((cell) => cell.value));
  const labels = await labelRows(resolved, names, values, true);
  for (const cells of rows) {
    cells.forEach((cell, i) => Object.assign(cell, labels.find(names[i]!, cell.value)));
  }
  if (request.href.flag("_labels") === false) return;

  // A compound key has no label. Its last column leads to the row.
  for (const key of await schema.foreignKeysFrom(table)) {
    const positions = key.columns.map((column) => names.indexOf(column));
    if (positions.length < 2 || positions.includes(-1)) continue;
    rows.forEach((cells, row) => {
      const parts = positions.map((position) => values[row]![position] ?? null);
      if (parts.includes(null)) return;
      const pairs = key.otherColumns.map((column, i) => pairFor(column, parts[i] ?? null));
      cells[positions.at(-1)!]!.href ??= new Href(tablePath(database.name, key.otherTable), pairs).toString();
    });
  }
}
