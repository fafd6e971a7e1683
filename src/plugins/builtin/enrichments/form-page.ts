import { html, nothing, type TemplateResult } from "lit";
import { findEnrichment, prepareTask, unagreedOrigins } from "./enrichment";
import { drawFields, readFields } from "./fields";
import { jobPath } from "./job-status";
import { readJob } from "./jobs";
import { hostRequest, notice, pathOf, View, type Page } from "./page";
import { preview } from "./preview";
import { runJob } from "./runs";
import { selectedRows } from "./selected-rows";
import { createJob, planColumns, readSelection } from "./start";

type Intent = "preview" | "run" | "overwrite";

export const formPage: Page = async (place, { request, params, signal }) => {
  const { loupe } = place;
  const enrichment = await findEnrichment(loupe, params.slug!);
  const selection = await readSelection(place, request.args);
  const summary = selectedRows(place, selection, signal);
  const fields = enrichment.fields ?? [];
  /** A question or a preview. It is about the form as it stood, so an edit removes it. */
  let answer: unknown = nothing;
  let edited = new AbortController();

  function overwriteWarning(columns: string[], action: unknown = nothing): TemplateResult {
    const text = html`The table already has <strong>${columns.join(", ")}</strong>. What the selected rows
      hold there will be overwritten.`;
    return notice("warning", text, action);
  }

  async function carryOut(intent: Intent): Promise<void> {
    const current = AbortSignal.any([signal, edited.signal]);
    const task = await prepareTask(
      place,
      enrichment,
      readFields(fields, view.element.querySelector("form")!),
    );
    const plan = await planColumns(place, task, selection);
    current.throwIfAborted();
    const { overwritten } = plan;
    const origins = unagreedOrigins(task);
    if (origins.length > 0) {
      answer = hostRequest(place, origins, () => ask(intent));
    } else if (intent === "preview") {
      answer = [
        overwritten.length > 0 ? overwriteWarning(overwritten) : nothing,
        await preview(task, selection, current),
      ];
    } else if (intent === "run" && overwritten.length > 0) {
      answer = overwriteWarning(
        overwritten,
        html`<button @click=${() => ask("overwrite")}>Overwrite and run</button>`,
      );
    } else {
      const job = (await readJob(place, await createJob(place, task, selection, plan)))!;
      await runJob(job);
      if (!signal.aborted) loupe.navigate(jobPath(job));
    }
  }

  function ask(intent: Intent): void {
    if (!view.busy) answer = nothing;
    void view.act(intent === "preview" ? "Previewing" : "Starting", () => carryOut(intent));
  }

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    ask(event.submitter?.getAttribute("value") === "run" ? "run" : "preview");
  }

  function edit(): void {
    edited.abort();
    edited = new AbortController();
    answer = nothing;
    view.draw();
  }

  const view: View = new View(
    () =>
      html`${summary}
        <form class="stack" @submit=${submit} @input=${edit}>
          ${enrichment.description ? html`<p class="soft">${enrichment.description}</p>` : nothing}
          ${drawFields(fields, selection.columns)}
          <div class="cluster">
            <button value="preview">Preview</button>
            <button value="run" class="primary">Run</button>
            <a class="button plain" href=${loupe.urls.link(pathOf(place, "/-/enrich", "", selection.filters))}
              >Back</a
            >
            ${view.busyNote()}
          </div>
        </form>
        ${view.problemNotice()} ${answer}`,
  );
  return { title: enrichment.name, content: view.draw() };
};
