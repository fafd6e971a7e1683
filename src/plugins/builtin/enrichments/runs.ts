// The jobs that this tab is running. They belong to the tab and not to a page, so browsing does not stop them.
import { isAbort, messageOf } from "../../../common/errors";
import { sleep } from "../../../common/sleep";
import type { PluginApi } from "../../public";
import { findEnrichment, prepareTask, unagreedOrigins, type Task } from "./enrichment";
import { changeStatus, hasEnded, readJob, type Job } from "./jobs";
import { readMarks, scopeOf, setMark, type Mark } from "./marks";
import { isOvertaken } from "./store-results";
import { requirePermission } from "./table";
import { work } from "./work";
import { progressText } from "./wording";

/** Long enough for this tab to hear of another's write. */
const CATCH_UP_MS = 500;
const MOST_CATCH_UPS = 20;

interface Run {
  loupe: PluginApi;
  controller: AbortController;
  ended: Promise<void>;
}

const runs = new Map<string, Run>();
const problems = new Map<string, string>();
const resumed = new WeakMap<PluginApi, Promise<unknown>>();

const lockOf = ({ loupe, id }: Job): string => `${scopeOf(loupe)}:${id}`;

/** Why the job last stopped in this tab, if it did not mean to. */
export const problemOf = ({ id }: Job): string | undefined => problems.get(id);

export async function taskOf(job: Job): Promise<Task> {
  return prepareTask(job, await findEnrichment(job.loupe, job.slug), job.config);
}

/** Whether this tab or another is at work on it. */
export async function isActive(job: Job): Promise<boolean> {
  if (job.status !== "running") return false;
  if (runs.has(job.id)) return true;
  const locks = await navigator.locks?.query();
  return locks?.held?.some(({ name }) => name === lockOf(job)) ?? false;
}

async function workToEnd(started: Job, task: Task, signal: AbortSignal): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    const job = await readJob(started, started.id);
    if (!job || hasEnded(job)) return setMark(started.loupe, started.id);
    if (job.status !== "running") return;
    try {
      await work(job, task, signal);
      setMark(job.loupe, job.id);
      const finished = (await readJob(job, job.id)) ?? job;
      return job.loupe.notify(
        `${job.name} has finished on ${job.table}: ${progressText(finished)}.`,
        finished.errorCount > 0 ? "warning" : "info",
      );
    } catch (error) {
      if (!isOvertaken(error) || attempt === MOST_CATCH_UPS) throw error;
      await sleep(CATCH_UP_MS);
    }
  }
}

function report(job: Job, error: unknown): void {
  if (isAbort(error)) return;
  problems.set(job.id, messageOf(error));
  job.loupe.notify(`${job.name} has stopped on ${job.table}: ${messageOf(error)}`, "error");
}

/** Returns once the job is under way, or is found to need the visitor's agreement. */
async function launch(job: Job): Promise<void> {
  await requirePermission(job, "enrichments");
  const task = await taskOf(job);
  if (unagreedOrigins(task).length > 0 || runs.has(job.id)) return;
  problems.delete(job.id);
  const controller = new AbortController();
  const { signal } = controller;
  const run = (): Promise<void> => workToEnd(job, task, signal);
  // A second tab queues here, and takes over if the first is closed. A plain-HTTP site has no locks.
  const ended = (navigator.locks ? navigator.locks.request(lockOf(job), { signal }, run) : run())
    .catch((error: unknown) => report(job, error))
    .finally(() => {
      controller.abort();
      runs.delete(job.id);
    });
  runs.set(job.id, { loupe: job.loupe, controller, ended });
}

async function halt(run: Run | undefined): Promise<void> {
  run?.controller.abort();
  await run?.ended;
}

/** For the visitor's click: it makes the job this browser's own. */
export async function runJob(job: Job): Promise<void> {
  const { loupe, id, database, table } = job;
  await requirePermission(job, "enrichments");
  setMark(loupe, id, { id, database, table, sources: location.search });
  if (job.status === "paused") {
    // Another tab may have paused it, unknown to the run here.
    await halt(runs.get(id));
    await loupe.write(database, changeStatus(job, "running"));
  }
  await launch(job);
}

export async function stopJob(job: Job, status: "paused" | "cancelled"): Promise<void> {
  await requirePermission(job, "enrichments");
  await halt(runs.get(job.id));
  try {
    await job.loupe.write(job.database, changeStatus(job, status));
  } catch (error) {
    // It may have finished while it was being stopped.
    if (!isOvertaken(error)) throw error;
  }
  problems.delete(job.id);
  if (status === "cancelled") setMark(job.loupe, job.id);
}

async function resume(loupe: PluginApi, { id, database, table, sources }: Mark): Promise<void> {
  if (!loupe.databases.includes(database)) return;
  const job = await readJob({ loupe, database, table }, id);
  if (job ? hasEnded(job) : sources === location.search) setMark(loupe, id);
  else if (job?.status === "running") await launch(job).catch((error: unknown) => report(job, error));
}

/** Takes up this browser's running jobs, once for each opening of the site. */
export function resumeJobs(loupe: PluginApi): Promise<unknown> {
  const resumeAll = async (): Promise<unknown> => {
    await Promise.all([...runs.values()].filter((run) => run.loupe !== loupe).map(halt));
    return Promise.allSettled(readMarks(loupe).map((mark) => resume(loupe, mark)));
  };
  if (!resumed.has(loupe)) resumed.set(loupe, resumeAll());
  return resumed.get(loupe)!;
}
