import { html, nothing, type TemplateResult } from "lit";
import { formatCount } from "../../../common/counts";
import { messageOf } from "../../../common/errors";
import { sleep } from "../../../common/sleep";
import { unagreedOrigins } from "./enrichment";
import { progressBar, stateOf, type State } from "./job-status";
import { hasEnded, readFailures, readJob, type Failure, type Job } from "./jobs";
import { grid, hostRequest, notice, pathOf, tableLink, View, type Page } from "./page";
import { problemOf, runJob, stopJob, taskOf } from "./runs";
import { filtersNote } from "./selected-rows";
import { type Place } from "./table";
import { progressText } from "./wording";

/** The job may be running in another tab, so its page reads what is stored. */
const REFRESH_MS = 400;
const FAILURES_SHOWN = 100;

interface Report {
  job: Job;
  state: State;
  failures: Failure[];
  /** The hosts that must be agreed to before it can go on. */
  origins: string[];
  problem: string | undefined;
}

async function readReport(place: Place, id: string): Promise<Report> {
  const job = await readJob(place, id);
  if (!job)
    throw new Error(
      `${place.table} has no such job. It goes when the changes to ${place.database} are discarded.`,
    );
  const state = await stateOf(job);
  const failures = job.errorCount > 0 ? await readFailures(job, FAILURES_SHOWN) : [];
  const report = { job, state, failures, origins: [], problem: problemOf(job) };
  if (state !== "Waiting" && state !== "Paused") return report;
  try {
    return { ...report, origins: unagreedOrigins(await taskOf(job)) };
  } catch (error) {
    return { ...report, problem: messageOf(error) };
  }
}

/** A key as its row's address has it, made readable. */
function keyText(key: string): string {
  try {
    return decodeURIComponent(key.replaceAll("+", " ").replaceAll("~", "%"));
  } catch {
    return key;
  }
}

function failureList({ job, failures }: Report): unknown {
  if (failures.length === 0) return nothing;
  const { urls } = job.loupe;
  const lines = failures.map(
    ({ key, position, message }) =>
      html`<td>
          ${key === null ? html`<span class="soft">No. ${formatCount(position)} of the selection</span>` : html`<a href=${urls.link(pathOf(job, "", key))}>${keyText(key)}</a>`}
        </td>
        <td class="enrichment-text">${message}</td>`,
  );
  const all = pathOf({ ...job, table: "_enrichment_errors" }, "", "", `job_id=${encodeURIComponent(job.id)}`);
  return html`<h2>Rows that failed</h2>
    ${grid("Rows that failed", ["Row", "Why"], lines)}
    ${job.errorCount > failures.length ? html`<p>These are the first ${failures.length}. <a href=${urls.link(all)}>See all ${formatCount(job.errorCount)}</a></p>` : nothing}`;
}

function settings({ config }: Job): unknown {
  const given = Object.entries(config).filter(([, value]) => value !== "" && value !== null);
  if (given.length === 0) return nothing;
  return html`<h2>Settings</h2>
    <dl class="enrichment-settings">
      ${given.map(
        ([name, value]) =>
          html`<dt class="soft">${name}</dt>
            <dd><pre>${String(value)}</pre></dd>`,
      )}
    </dl>`;
}

export const jobPage: Page = async (place, { params, signal }) => {
  let report = await readReport(place, params.job!);
  let latestRead = 0;

  async function refresh(): Promise<void> {
    const read = ++latestRead;
    const next = await readReport(place, params.job!);
    if (read === latestRead) report = next;
    view.draw();
  }

  const act = (label: string, action: (job: Job) => Promise<void>) => (): Promise<void> =>
    view.act(label, () => action(report.job).then(refresh));
  const resume = act("Resuming", runJob);
  const pause = act("Pausing", (job) => stopJob(job, "paused"));
  const cancel = act("Cancelling", (job) => stopJob(job, "cancelled"));

  function controls({ state, origins }: Report): TemplateResult {
    const isRunning = state === "Running";
    return html`${origins.length > 0 ? hostRequest(place, origins, resume) : nothing}
      <div class="cluster">
        <button
          ?hidden=${origins.length > 0}
          class=${isRunning ? "" : "primary"}
          @click=${isRunning ? pause : resume}
        >
          ${isRunning ? "Pause" : "Resume"}
        </button>
        <button @click=${cancel}>Cancel job</button>
        ${view.busyNote()}
      </div>
      <p class="soft">
        A job goes on while you browse, and after a reload. Cancelling keeps the rows that are done.
      </p>`;
  }

  const view: View = new View(() => {
    const { job, state, problem } = report;
    return html`<p>On ${tableLink(job, job.filters)}${filtersNote(job.filters)}</p>
      <div class="enrichment-progress">
        <p><strong role="status">${state}</strong>: ${progressText(job)}</p>
        ${progressBar(job)}
      </div>
      ${problem ? notice("error", problem) : nothing} ${view.problemNotice()}
      ${hasEnded(job) ? html`<div class="cluster"><a class="button primary" href=${job.loupe.urls.link(pathOf(job, "", "", job.filters))}>View the table</a></div>` : controls(report)}
      ${failureList(report)} ${settings(job)}`;
  });

  async function follow(): Promise<void> {
    while (!signal.aborted && !hasEnded(report.job)) {
      await sleep(REFRESH_MS);
      // A read that fails is made again, and if the job has gone, the app loads this page afresh.
      await refresh().catch(() => undefined);
    }
  }
  void follow();
  return { title: report.job.name, content: view.draw() };
};
