import { aboutOf, type About } from "../config/lookup";
import { attempt, type Outcome } from "../errors";
import { rowBlobHref } from "../formats/blobs";
import { valueText } from "../formats/value-text";
import { Href } from "../href";
import { Request } from "../request";
import { labelColumn } from "../table/labels";
import { keyText, referrersOf, type FoundRow } from "../table/row";
import { countAt, rowPath } from "../table/row-replies";
import { select } from "../table/selection";
import { ON_ITS_OWN, toCell, type Cell, type Grid, type GridColumn } from "./cells";
import { describeColumn, linkForeignKeys } from "./linked-cells";
import { tablePage } from "./table-page";

const PREVIEW_ROWS = 5;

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
  /** The tables whose rows may refer to this one. */
  referrers: { table: string; columns: string[]; href: string }[];
}

export async function rowPage(found: FoundRow): Promise<RowPage> {
  const { request, database, table, config, names, row, units } = found;
  const cells = names.map((name, i) =>
    toCell(row[i] ?? null, ON_ITS_OWN, () => rowBlobHref(rowPath(found), name), units.get(name)),
  );
  await linkForeignKeys(found, names, [cells]);
  const label = row[names.indexOf((await labelColumn(database, table)) ?? "")];
  const key = keyText(found).join(", ");
  const referrers = await referrersOf(found);
  return {
    kind: "row",
    href: request.href.toString(),
    database: database.name,
    table: table.name,
    about: aboutOf(config, database.config, request.instance.config),
    key,
    label: typeof label === "string" && label !== key ? valueText(label).slice(0, 200) : undefined,
    columns: table.shown.map((column) => describeColumn(found, column)),
    cells,
    referrers: referrers.map(({ key: { table: name, columns }, href }) => ({ table: name, columns, href })),
  };
}

/** The rows at one of a row page's `referrers`. */
export interface ReferringRows {
  href: string;
  count: Outcome<number>;
  first?: Grid;
}

export async function referringRows(request: Request, href: string): Promise<ReferringRows> {
  const count = await countAt(request, href);
  if (!count.value) return { href, count };
  const preview = new Request(
    request.instance,
    Href.parse(href).set("_size", String(PREVIEW_ROWS)).toString(),
    request.job,
  );
  const page = await attempt(async () => tablePage(await select(preview)));
  const columns = page.value?.grid.columns.map((column) => ({
    ...column,
    actions: undefined,
    sorted: undefined,
  }));
  return { href, count, first: columns && { columns, rows: page.value!.grid.rows } };
}
