import { followLinkSql, targetSql } from "../links/matching";
import type { Grid } from "../pages/cells";
import { sqlName } from "../schema/names";
import { findColumn } from "../schema/table-info";
import { labelColumn, otherDatabaseOf } from "../table/labels";
import type { EveryRow } from "../table/rows";
import type { Selection } from "../table/selection";
import { cellsOf } from "./cells";
import { foreignKeyOf } from "./key-labels";
import { layOut, type SummaryColumn } from "./layout";
import { compares, type Plan } from "./plan";
import { groupsSql } from "./statement";
import type { Summarised } from "./summarise";

/** What a chart is made from: a pivot's column is one more key, and a foreign key gives way to its label. */
export async function panelRows(
  selection: Selection,
  summary: Summarised,
): Promise<{ everyRow: EveryRow; panelGrid: Grid }> {
  const { keys, figures, having } = summary.plan;
  // A comparison or a test would mean something else with the pivot's column as a key, so such a pivot stays spread.
  const pivot = compares(summary.plan) || having?.length ? undefined : summary.plan.pivot;
  const plan: Plan = pivot
    ? { keys: [...keys, pivot], figures, pivot: undefined, hasTotals: false }
    : summary.plan;
  const columns = pivot ? layOut(plan, []) : summary.columns;
  const sql = groupsSql(selection, pivot ? { plan, columns, across: [], sorts: [] } : summary);
  const labelled = [];
  for (const column of columns) labelled.push(await labelSql(selection, column));
  const selected = labelled.map(
    (label, i) => `${label ? `${label} as ` : ""}${sqlName(columns[i]!.heading)}`,
  );

  const rows = pivot ? cellsOf(summary) : summary.rows.map((row) => row.slice(0, columns.length));
  return {
    everyRow: {
      sql: labelled.some(Boolean) ? `select ${selected.join(", ")} from (${sql}) as summary` : sql,
      params: selection.params,
      primaryKeys: columns.slice(0, plan.keys.length).map(({ heading }) => heading),
    },
    panelGrid: {
      columns: columns.map(({ heading }) => ({ name: heading })),
      rows: rows.map((row) => ({ cells: row.map((value) => ({ value })) })),
    },
  };
}

/** Groups that share a label keep their keys beside it, or a chart would take them for one. */
export async function labelSql(
  selection: Selection,
  { key, heading }: SummaryColumn,
): Promise<string | undefined> {
  const foreignKey =
    key && selection.request.href.flag("_labels") !== false && (await foreignKeyOf(selection, key));
  if (!foreignKey) return undefined;
  const database = otherDatabaseOf(selection, foreignKey);
  const other = await (await database.schema()).table(foreignKey.otherTable);
  const column = findColumn(other, (await labelColumn(database, other)) ?? "");
  if (!column) return undefined;
  const id = `summary.${sqlName(heading)}`;
  const where = `${sqlName(foreignKey.otherColumns[0]!)} = +${id}`;
  const [home, wanted] = [selection.database.name, sqlName(column.name)];
  const found = foreignKey.link
    ? followLinkSql(foreignKey, home, id, wanted)
    : `(select ${wanted} from ${targetSql(foreignKey, home)} as other where ${where})`;
  const label = `coalesce(${found}, ${id})`;
  const among = `over (partition by ${label})`;
  return `iif(min(${id}) ${among} is max(${id}) ${among}, ${label}, ${label} || ' ' || ${id})`;
}
