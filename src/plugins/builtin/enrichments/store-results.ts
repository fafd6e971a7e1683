import { messageOf } from "../../../common/errors";
import type { RowOutcome, Statement, Value } from "../../public";
import { changeStatus, isExactly, sameRow, snapshotOf, type Job } from "./jobs";

/** A row of the snapshot that has been worked on. */
export interface Result {
  position: number;
  key: Value[];
  outcome: RowOutcome;
}

const LONGEST_MESSAGE = 500;

/** Whether a write failed because the job was paused, advanced, ended or discarded meanwhile. */
export const isOvertaken = (error: unknown): boolean =>
  /_enrichment_jobs\.done_count|no such table: _enrichment_/.test(messageOf(error));

/** As against a full disk or a closed site, which no row should be blamed for. */
const mayBeRowsFault = (error: unknown): boolean =>
  (error as { status?: number }).status === 400 && !isOvertaken(error);

function recordFailure(job: Job, { position, key }: Result, message: string, condition = "true"): Statement {
  const path = job.loupe.urls.row(job.database, job.table, key);
  return {
    sql: `insert or ignore into _enrichment_errors select :id, :position, :key, :message where ${condition}`,
    params: {
      id: job.id,
      position,
      key: path.slice(path.lastIndexOf("/") + 1),
      message: message.slice(0, LONGEST_MESSAGE),
    },
  };
}

/** @param refusal If given, a row that breaks a constraint is passed over, and fails with this message. */
function statementsFor(job: Job, result: Result, refusal?: string): Statement[] {
  const { outcome, position } = result;
  if (!outcome) return [];
  if ("error" in outcome) return [recordFailure(job, result, outcome.error)];
  const { values = {}, statements = [] } = outcome;
  const names = Object.keys(values).map(job.loupe.quoteName);
  if (names.length === 0) return statements;
  const isChosen = job.keyColumns.map((name, i) =>
    isExactly(
      job.loupe.quoteName(name),
      `(select key_${i} from ${snapshotOf(job)} as chosen where chosen.position = :position)`,
    ),
  );
  const update = {
    sql: `update ${refusal ? "or ignore " : ""}${job.loupe.quoteName(job.table)}
      set ${names.map((name, i) => `${name} = :v${i}`).join(", ")} where ${isChosen.join(" and ")}`,
    params: { position, ...Object.fromEntries(Object.values(values).map((value, i) => [`v${i}`, value])) },
  };
  return [update, ...(refusal ? [recordFailure(job, result, refusal, "changes() = 0")] : []), ...statements];
}

async function write(job: Job, results: Result[], refusal?: string): Promise<void> {
  const range = { id: job.id, before: job.doneCount, last: results.at(-1)?.position ?? job.rowCount };
  const hasNullKey = job.keyColumns.map((_, i) => `key_${i} is null`).join(" or ");
  await job.loupe.write(job.database, [
    {
      // NULL is refused, which undoes the write: so no row is ever stored twice, even without Web Locks.
      sql: "update _enrichment_jobs set done_count = iif(status = 'running' and done_count = :before, :last, null) where id = :id",
      params: range,
    },
    {
      sql: `insert or ignore into _enrichment_errors
        select :id, position, null, iif(${hasNullKey}, 'Its primary key holds NULL, so it cannot be told from other rows.', 'The row was deleted, or its key was changed, after the job began.')
        from ${snapshotOf(job)} as chosen where position > :before and position <= :last
        and not exists (select 1 from ${job.loupe.quoteName(job.table)} as target where ${sameRow(job, "target")})`,
      params: range,
    },
    ...results.flatMap((result) => statementsFor(job, result, refusal)),
    ...(range.last >= job.rowCount ? changeStatus(job, "finished") : []),
  ]);
  job.doneCount = range.last;
}

/** OR IGNORE would also change what triggers do, and would not undo an enrichment's own statements. */
async function mayIgnoreConflicts({ loupe, database, table }: Job, results: Result[]): Promise<boolean> {
  if (results.some(({ outcome }) => outcome && "statements" in outcome)) return false;
  const sql = "select 1 from sqlite_master where type = 'trigger' and tbl_name = :table collate nocase";
  return (await loupe.query(database, sql, { table })).rows.length === 0;
}

/**
 * Stores the results with the job's progress, and moves `job.doneCount` on. A write is all or nothing, so one
 * that SQLite refuses is tried again in halves until the rows at fault are alone.
 */
export async function storeResults(
  job: Job,
  results: Result[],
  signal: AbortSignal,
  refusal?: string,
): Promise<void> {
  try {
    await write(job, results, refusal);
  } catch (error) {
    const [first] = results;
    if (!first || !mayBeRowsFault(error)) throw error;
    const message = messageOf(error);
    if (results.length === 1) return write(job, [{ ...first, outcome: { error: message } }]);
    signal.throwIfAborted();
    if (!refusal && /constraint failed/.test(message) && (await mayIgnoreConflicts(job, results)))
      return storeResults(
        job,
        results,
        signal,
        `A constraint refused its new values. The first such error was: ${message}`,
      );
    const half = Math.ceil(results.length / 2);
    await storeResults(job, results.slice(0, half), signal, refusal);
    await storeResults(job, results.slice(half), signal, refusal);
  }
}
