import { sleep } from "../../../common/sleep";
import type { Values } from "../../public";
import { enrichRows, type Task } from "./enrichment";
import { sameRow, snapshotOf, type Job } from "./jobs";
import { storeResults, type Result } from "./store-results";

/** Each write has the page drawn again, so results wait until this many times the last write's length has passed. */
const WORK_PER_WRITE = 3;
const LEAST_MS_BETWEEN_WRITES = 1000;
/** Roughly the bytes that waiting results may hold. */
const MOST_WAITING = 20e6;
const ROW_OVERHEAD = 500;

function weightOf({ outcome }: Result): number {
  const values = outcome && "values" in outcome ? Object.values(outcome.values ?? {}) : [];
  const lengths = values.map((value) =>
    typeof value === "string" || value instanceof Uint8Array ? value.length : 8,
  );
  return lengths.reduce((sum, length) => sum + length, ROW_OVERHEAD);
}

async function enrichNext(job: Job, task: Task, after: number, signal: AbortSignal): Promise<Result[]> {
  const { loupe, keyColumns } = job;
  const last = Math.min(after + task.batchSize, job.rowCount);
  // The key is named as well because `*` leaves out the rowid.
  const keys = keyColumns.map(loupe.quoteName).map((name) => `target.${name} as ${name}`);
  const { rows } = await loupe.query(
    job.database,
    `select ${keys.join(", ")}, target.*, chosen.position as _enrichment_position
      from ${snapshotOf(job)} as chosen cross join ${loupe.quoteName(job.table)} as target on ${sameRow(job, "target")}
      where chosen.position > :after and chosen.position <= :last order by chosen.position`,
    { after, last },
    { limit: task.batchSize },
  );
  const found = rows.map(({ _enrichment_position, ...row }): [number, Values] => [
    Number(_enrichment_position),
    row,
  ]);
  const outcomes = await enrichRows(
    task,
    found.map(([, row]) => row),
    signal,
  );
  const results = found.map(([position, row], i): Result => ({
    position,
    key: keyColumns.map((name) => row[name]!),
    outcome: outcomes[i]!,
  }));
  // Progress must pass deleted rows too. The write records them as failed.
  return results.at(-1)?.position === last
    ? results
    : [...results, { position: last, key: [], outcome: null }];
}

/** Takes a job from its stored progress to its end. If the signal aborts, the finished batches are still stored. */
export async function work(job: Job, task: Task, signal: AbortSignal): Promise<void> {
  const waiting: Result[] = [];
  let weight = 0;
  let dueAt = performance.now() + LEAST_MS_BETWEEN_WRITES;
  const store = async (): Promise<void> => {
    const began = performance.now();
    await storeResults(job, waiting.splice(0), signal);
    const now = performance.now();
    dueAt = now + Math.max(LEAST_MS_BETWEEN_WRITES, WORK_PER_WRITE * (now - began));
    weight = 0;
  };

  if (job.doneCount >= job.rowCount) return store();
  try {
    for (let after = job.doneCount; after < job.rowCount; after += task.batchSize) {
      const batch = enrichNext(job, task, after, signal);
      // A slow batch must not keep the earlier ones from being stored.
      const isLate = waiting.length > 0 && !(await Promise.race([batch, sleep(dueAt - performance.now())]));
      if (isLate) await store();
      for (const result of await batch) {
        waiting.push(result);
        weight += weightOf(result);
      }
      if (weight > MOST_WAITING || performance.now() > dueAt) await store();
    }
  } finally {
    if (waiting.length > 0) await store();
  }
}
