import { html, type TemplateResult } from "lit";
import { plural } from "../../../common/counts";
import type { RowOutcome, Value } from "../../public";
import { enrichRows, type Task } from "./enrichment";
import { grid } from "./page";
import { firstRows, type Selection } from "./start";
import { valueText } from "./wording";

const PREVIEW_ROWS = 5;
const LONGEST_CELL = 200;

function shortened(value: Value | undefined): unknown {
  if (value === null) return html`<span class="soft">null</span>`;
  const text = valueText(value);
  return text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text;
}

function outcomeCells(outcome: RowOutcome, columns: string[]): unknown {
  const span = Math.max(1, columns.length);
  if (!outcome) return html`<td colspan=${span} class="soft">No change</td>`;
  if ("error" in outcome)
    return html`<td colspan=${span} class="enrichment-text enrichment-error">${outcome.error}</td>`;
  if (columns.length === 0) return html`<td class="soft">Runs SQL of its own</td>`;
  return columns.map(
    (name) => html`<td class="enrichment-text enrichment-result">${shortened(outcome.values?.[name])}</td>`,
  );
}

/** What the task makes of the first few rows. Nothing is written. */
export async function preview(
  task: Task,
  selection: Selection,
  signal: AbortSignal,
): Promise<TemplateResult> {
  const rows = await firstRows(task.context, selection, PREVIEW_ROWS);
  if (rows.length === 0)
    throw new Error("No rows are selected. Go back to the table and change its filters.");
  const outcomes: RowOutcome[] = [];
  while (outcomes.length < rows.length)
    outcomes.push(
      ...(await enrichRows(
        task,
        rows.slice(outcomes.length, outcomes.length + task.batchSize),
        signal,
        true,
      )),
    );

  const words = Object.values(task.context.config).map(String);
  const isMentioned = (name: string): boolean =>
    words.some(
      (text) => text === name || (text.includes("{") && text.split(/[^\p{L}\p{N}_]+/u).includes(name)),
    );
  const inputs = selection.columns.filter(
    (name) => selection.primaryKeys.includes(name) || isMentioned(name),
  );
  const outputs = task.outputs.map(({ name }) => name);
  const lines = rows.map(
    (row, i) =>
      html`${inputs.map((name) => html`<td class="enrichment-text">${shortened(row[name])}</td>`)}${outcomeCells(outcomes[i]!, outputs)}`,
  );
  const results = outputs.length > 0 ? outputs.map((name) => `→ ${name}`) : ["Outcome"];
  return html`<h2>Preview of ${plural(rows.length, "row")}</h2>
    ${grid("Preview", [...inputs, ...results], lines)}
    <p class="soft">Nothing has been changed yet.</p>`;
}
