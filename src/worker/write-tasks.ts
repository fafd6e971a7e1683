import type { Instance } from "../core/databases/instance";
import type { Asked } from "../core/requests/asked";
import { Request } from "../core/requests/request";
import { performChanges, performPost } from "../core/write/perform";
import type { Change } from "../sqlite/writing/editable-database";
import type { TaskContext } from "./task-context";

async function onCopy<T>(
  { instanceWith }: TaskContext,
  database: string,
  blob: Blob,
  work: (copy: Instance) => Promise<T>,
): Promise<T> {
  const copy = instanceWith(database, blob);
  try {
    return await work(copy);
  } finally {
    copy.close();
  }
}

/** A write keeps its indexes and triggers up, so it takes longer than a query of the same rows. */
const WRITE_TIME_FACTOR = 6;

export function post(
  context: TaskContext,
  asked: Asked,
  body: string,
  database: string,
  blob: Blob,
): ReturnType<typeof performPost> {
  context.job.watch(context.instance.settings.sql_time_limit_ms * WRITE_TIME_FACTOR);
  // Its reads would otherwise put the clock back to their own, shorter limit.
  const job = { ...context.job, watch() {} };
  return onCopy(context, database, blob, (instance) =>
    performPost(context.engines, new Request(instance, asked, job), body),
  );
}

export function change(
  context: TaskContext,
  changes: Change[],
  database: string,
  blob: Blob,
): ReturnType<typeof performChanges> {
  return onCopy(context, database, blob, (instance) =>
    performChanges(context.engines, instance.database(database), changes),
  );
}
