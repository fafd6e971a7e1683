// The stored form of a job. docs/stored-format.md describes it, and earlier releases' jobs must still be read.
import type { EnrichmentConfig, PluginApi, Statement, Values } from "../../public";
import type { Place } from "./table";

export type Status = "running" | "paused" | "cancelled" | "finished";

export interface Job extends Place {
  id: string;
  slug: string;
  name: string;
  config: EnrichmentConfig;
  /** The query string that selected its rows. */
  filters: string;
  keyColumns: string[];
  status: Status;
  rowCount: number;
  /** Rows are numbered from 1, so this is also the last one whose outcome is stored. */
  doneCount: number;
  errorCount: number;
  startedAt: string;
}

export interface Failure {
  position: number;
  /** The last segment of the row's path. Null if the row has no page. */
  key: string | null;
  message: string;
}

export const CREATE_TABLES: Statement[] = [
  {
    sql: `create table if not exists _enrichment_jobs (
  id text primary key, table_name text not null, enrichment text not null, name text not null,
  config text not null, filters text not null, key_columns text not null, status text not null,
  row_count integer not null, done_count integer not null, started_at text not null, ended_at text
)`,
  },
  {
    sql: `create table if not exists _enrichment_errors (
  job_id text not null, position integer not null, row_key text, message text not null,
  primary key (job_id, position)
) without rowid`,
  },
];

export const hasEnded = ({ status }: Job): boolean => status === "finished" || status === "cancelled";

/** The table of the job's keys, as SQL. The keys never leave SQLite, so each stays exactly what it was. */
export const snapshotOf = ({ loupe, id }: { loupe: PluginApi; id: string }): string =>
  loupe.quoteName(`_enrichment_rows_${id}`);

/** The first test can use the key's index. The second is for a column whose collation is looser than its key's. */
export const isExactly = (column: string, value: string): string =>
  `${column} = ${value} and ${column} = ${value} collate binary`;

/** The condition that a row of the job's table is the one that the snapshot's row `chosen` names. */
export function sameRow({ loupe, keyColumns }: Job, alias: string): string {
  return keyColumns
    .map((name, i) => isExactly(`${alias}.${loupe.quoteName(name)}`, `chosen.key_${i}`))
    .join(" and ");
}

/** Naming the snapshot makes a write fail once the copy is discarded, where it would otherwise make a new one. */
export function changeStatus(job: Job, status: Status): Statement[] {
  const isEnd = hasEnded({ ...job, status });
  const update = {
    sql: `update _enrichment_jobs set status = :status, ended_at = ${isEnd ? "datetime('now')" : "null"}
      where id = :id and (select count(*) from ${snapshotOf(job)} where 0) = 0`,
    params: { status, id: job.id },
  };
  return isEnd ? [update, { sql: `drop table ${snapshotOf(job)}` }] : [update];
}

function toJob(place: Place, row: Values): Job {
  return {
    loupe: place.loupe,
    database: place.database,
    table: place.table,
    id: String(row.id),
    slug: String(row.enrichment),
    name: String(row.name),
    config: { ...(JSON.parse(String(row.config)) as EnrichmentConfig) },
    filters: String(row.filters),
    keyColumns: JSON.parse(String(row.key_columns)) as string[],
    status: row.status as Status,
    rowCount: Number(row.row_count),
    doneCount: Number(row.done_count),
    errorCount: Number(row.error_count),
    startedAt: String(row.started_at),
  };
}

/** The table's jobs, the latest first, or only the one with that id. */
export async function readJobs(place: Place, id: string | null = null): Promise<Job[]> {
  const { loupe, database, table } = place;
  const found = await loupe.query(database, "select 1 from sqlite_master where name = '_enrichment_jobs'");
  if (found.rows.length === 0) return [];
  const { rows } = await loupe.query(
    database,
    `select *, (select count(*) from _enrichment_errors where job_id = id) as error_count from _enrichment_jobs
      where table_name = :table and (:id is null or id = :id) order by rowid desc`,
    { table, id },
  );
  return rows.map((row) => toJob(place, row));
}

export const readJob = async (place: Place, id: string): Promise<Job | undefined> =>
  (await readJobs(place, id))[0];

export async function readFailures({ loupe, database, id }: Job, limit: number): Promise<Failure[]> {
  const sql =
    "select position, row_key as key, message from _enrichment_errors where job_id = :id order by position";
  return (await loupe.query(database, sql, { id }, { limit })).rows as unknown as Failure[];
}
