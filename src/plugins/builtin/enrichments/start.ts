import { foldName } from "../../../common/fold-name";
import type { OutputColumn, PluginApi, Statement, Values } from "../../public";
import type { Task } from "./enrichment";
import { CREATE_TABLES, snapshotOf } from "./jobs";
import { readColumns, requirePermission, type Place } from "./table";
import { valueText } from "./wording";

export type Selection = Awaited<ReturnType<PluginApi["selection"]>> & { filters: string };

/** What a task would do to the table's columns. */
export interface ColumnPlan {
  added: OutputColumn[];
  overwritten: string[];
}

/** The rows that a table's page shows with these arguments, on all of its pages. */
export async function readSelection(
  { loupe, database, table }: Place,
  args: URLSearchParams,
): Promise<Selection> {
  const filters = new URLSearchParams([...args].filter(([name]) => name !== "_next")).toString();
  const selection = await loupe.selection(`${loupe.urls.table(database, table)}?${filters}`);
  if (selection.primaryKeys.length === 0)
    throw new Error(
      `The rows of ${table} have no key, so they cannot be changed. Choose a table rather than a view.`,
    );
  return { ...selection, filters };
}

export async function firstRows(
  { loupe, database }: Place,
  { sql, params }: Selection,
  limit: number,
): Promise<Values[]> {
  return (await loupe.query(database, `select * from (${sql}) limit ${limit}`, params)).rows;
}

/** Throws if the outputs cannot be written, or the visitor may not write them. */
export async function planColumns(
  place: Place,
  { outputs }: Task,
  { primaryKeys }: Selection,
): Promise<ColumnPlan> {
  await requirePermission(place, "enrichments");
  const existing = new Map((await readColumns(place)).map((column) => [foldName(column.name), column]));
  const plan: ColumnPlan = { added: [], overwritten: [] };
  const seen = new Set<string>();
  for (const output of outputs) {
    const name = foldName(output.name);
    const column = existing.get(name);
    if (!name.trim()) throw new Error("A column needs a name. Fill one in.");
    if (seen.has(name)) throw new Error(`The column ${output.name} is named twice. Give each its own name.`);
    if (primaryKeys.map(foldName).includes(name) || (!column && /^(rowid|_rowid_|oid)$/.test(name)))
      throw new Error(`${output.name} identifies the row, so it cannot be written. Choose another column.`);
    if (column?.isGenerated) throw new Error(`${column.name} is a generated column. Choose another.`);
    seen.add(name);
    if (column) plan.overwritten.push(column.name);
    else plan.added.push(output);
  }
  if (plan.added.length > 0) await requirePermission(place, "alter-table");
  return plan;
}

/** Stores a new job, with the keys of its rows and its new columns, in one write. Gives its id. */
export async function createJob(
  place: Place,
  task: Task,
  selection: Selection,
  { added }: ColumnPlan,
): Promise<string> {
  const { loupe, database, table } = place;
  const { enrichment, context } = task;
  const id = valueText(crypto.getRandomValues(new Uint8Array(6)));
  const snapshot = snapshotOf({ loupe, id });
  const keys = selection.primaryKeys.map((_, i) => `key_${i}`).join(", ");
  const addColumn = ({ name, type = "text" }: OutputColumn): Statement => ({
    sql: `alter table ${loupe.quoteName(table)} add column ${loupe.quoteName(name)} ${/^(integer|real|blob)$/i.test(type) ? type : "text"}`,
  });
  await loupe.write(database, [
    ...CREATE_TABLES,
    { sql: `create table ${snapshot} (position integer primary key, ${keys})` },
    {
      sql: `insert into ${snapshot} (${keys})
        select ${selection.primaryKeys.map((name) => `selected.${loupe.quoteName(name)}`).join(", ")} from (${selection.sql}) as selected`,
      params: selection.params,
    },
    {
      sql: `insert into _enrichment_jobs (id, table_name, enrichment, name, config, filters, key_columns, status, row_count, done_count, started_at)
        select :id, :table, :slug, :name, :config, :filters, :keys, 'running', count(*), 0, datetime('now') from ${snapshot}`,
      params: {
        id,
        table,
        slug: enrichment.slug,
        name: enrichment.name,
        config: JSON.stringify(context.config),
        filters: selection.filters,
        keys: JSON.stringify(selection.primaryKeys),
      },
    },
    ...added.map(addColumn),
    ...((await enrichment.initialize?.(context)) ?? []),
  ]);
  return id;
}
