import { html, type TemplateResult } from "lit";
import type { PluginApi } from "../../public";
import { hasEnded, readJob, type Job, type Status } from "./jobs";
import type { Mark } from "./marks";
import { fixedContent, notice, pathOf } from "./page";
import { isActive, resumeJobs } from "./runs";
import { progressText } from "./wording";

export type State = Capitalize<Status> | "Waiting";

const STATES: Record<Status, State> = {
  running: "Waiting",
  paused: "Paused",
  cancelled: "Cancelled",
  finished: "Finished",
};

export const jobPath = (job: Job): string => pathOf(job, "/-/enrich-job", encodeURIComponent(job.id));

/** A job that is stored as running is only waiting unless some tab is at work on it. */
export async function stateOf(job: Job): Promise<State> {
  await resumeJobs(job.loupe);
  return (await isActive(job)) ? "Running" : STATES[job.status];
}

export function progressBar({ doneCount, rowCount, status }: Job): TemplateResult {
  const value = status === "finished" ? 1 : doneCount / (rowCount || 1);
  return html`<progress aria-label="Rows done" value=${value}></progress>`;
}

/** For the top of a table's page, which the app draws again after each write. */
export async function jobBanner(loupe: PluginApi, marks: Mark[]): Promise<HTMLElement | undefined> {
  const notices: TemplateResult[] = [];
  for (const { id, database, table } of marks) {
    const job = await readJob({ loupe, database, table }, id);
    if (!job || hasEnded(job)) continue;
    const state = await stateOf(job);
    const text = html`<strong>${state}:</strong> <a href=${loupe.urls.link(jobPath(job))}>${job.name}</a>,
      ${progressText(job)}`;
    notices.push(notice(state === "Waiting" ? "warning" : "info", text, progressBar(job)));
  }
  return notices.length > 0 ? fixedContent(html`${notices}`) : undefined;
}
