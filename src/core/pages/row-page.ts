import { rowBlobHref } from "../addresses/href";
import { readableText } from "../../common/stray-bytes";
import { aboutOf, type About } from "../config/lookup";
import type { Request } from "../requests/request";
import { findColumn } from "../schema/table-info";
import { labelColumn } from "../table/labels";
import { findRow, keyText, referrersOf, rowPath, type FoundRow } from "../table/row";
import { unitOf } from "../table/table-request";
import { ON_ITS_OWN, toCell, type Cell, type GridColumn } from "./cells";
import { describeColumn, linkForeignKeys } from "./linked-cells";
import { markQuantities } from "./quantities";
import { showTimes } from "./time-cells";

export interface RowPage {
  kind: "row";
  href: string;
  database: string;
  table: string;
  about: About;
  key: string;
  label?: string;
  columns: GridColumn[];
  cells: Cell[];
  isPrivate: boolean;
  /** The columns that the actor may change, and whether they may delete the row. */
  editable: string[];
  canDelete: boolean;
  /** The tables whose rows may refer to this one. */
  referrers: { database: string; table: string; columns: string[]; href: string }[];
}

async function withFormulas(found: FoundRow): Promise<FoundRow> {
  return found.config.formulas ? (await import("../fields/row-formulas")).withFormulas(found) : found;
}

export async function rowPage(request: Request): Promise<RowPage> {
  const found = await withFormulas(await findRow(request));
  const { database, table, config, names, row } = found;
  const cells = names.map((name, i) =>
    toCell(
      row[i] ?? null,
      ON_ITS_OWN,
      () => rowBlobHref(rowPath(found), name),
      unitOf(found, findColumn(table, name)!),
    ),
  );
  const columns = table.shown.map((column) => describeColumn(found, column));
  await linkForeignKeys(found, names, [cells]);
  await showTimes(found, columns, [cells]);
  await markQuantities(found, table.shown, columns, [cells]);
  const label = row[names.indexOf((await labelColumn(database, table)) ?? "")];
  const key = readableText(keyText(found).join(", "));
  const referrers = await referrersOf(found);
  return {
    kind: "row",
    href: request.href.toString(),
    database: database.name,
    table: table.name,
    about: aboutOf(config, database.config, request.instance.config),
    key,
    label:
      typeof label === "string" && readableText(label) !== key
        ? readableText(label).slice(0, 200)
        : undefined,
    columns,
    cells,
    isPrivate: database.isPrivate("view-table", table.name),
    editable: database.allows("update-row", table.name)
      ? table.columns.filter((column) => !column.keyPosition && !column.hidden).map(({ name }) => name)
      : [],
    canDelete: database.allows("delete-row", table.name),
    referrers: referrers.map(({ key, href }) => ({
      database: key.database ?? database.name,
      table: key.table,
      columns: key.columns,
      href,
    })),
  };
}
