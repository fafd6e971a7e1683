import { html, nothing, type TemplateResult } from "lit";
import { EDITION } from "../../importers/reports";
import type { Choice, ImportedTable, ImportReport } from "../../importers/types";
import { choiceParameter } from "../../sources/address";
import { currentHref, navigate, searchWith } from "../navigation";

/** A choice is part of the address, so it survives a reload and goes with a link. */
function choose({ table }: ImportReport, key: string, value: string): void {
  const search = searchWith((params) => params.set(choiceParameter(table, key), value));
  // Another header or delimiter renames the columns that the page's arguments name.
  const keepsColumns = /^(column|century|total|footnotes|comments|merged)\b/.test(key);
  const [path, query] = currentHref().split("?") as [string, string?];
  const kept =
    keepsColumns &&
    query
      ?.split("&")
      .filter((pair) => !pair.startsWith("_next="))
      .join("&");
  navigate(kept ? `${path}?${kept}` : path, { search });
}

export function choiceControl(report: ImportReport, { key, label, value, options }: Choice): TemplateResult {
  return html`<label
    ><span>${label}</span>
    <select @change=${({ target }: Event) => choose(report, key, (target as HTMLSelectElement).value)}>
      ${options.map((option) => html`<option value=${option.value} .selected=${option.value === value}>${option.label}</option>`)}
    </select></label
  >`;
}

/** A doubt, with a button for each reading where there are only a few. */
export function doubtLine(report: ImportReport, choice: Choice): TemplateResult {
  const buttons = choice.options
    .filter(({ outcome }) => outcome)
    .map(
      ({ value, outcome }) =>
        html`<button @click=${() => choose(report, choice.key, value)}>${outcome}</button>`,
    );
  return html`<div class="cluster import-doubt" role="group" aria-label="Doubt about ${choice.label}">
    <p>${choice.doubt}</p>
    ${buttons.length > 0 ? buttons : choiceControl(report, choice)}
  </div>`;
}

/** A stored import is never replaced unasked. It is found by its choices, so one more choice makes a new one. */
export function earlierReleaseLine(report: ImportReport): TemplateResult | typeof nothing {
  if (!report.isOutdated) return nothing;
  return html`<div class="cluster import-doubt">
    <p>
      This is as an earlier release stored it. Loupe
      ${report.isOutdated === "yes" ? "now reads" : "may now read"} the file differently.
    </p>
    <button @click=${() => choose(report, "again", String(EDITION))}>Read it again</button>
  </div>`;
}

export function importDetails(report: ImportReport, tables: ImportedTable[]): TemplateResult {
  const notes = report.notes.map((note) => html`<li>${note}</li>`);
  return html`${
      notes.length > 0
        ? html`<ul tabindex="0" aria-label="Notes">
            ${notes}
          </ul>`
        : nothing
    }
    <fieldset class="import-choices">
      <legend>The file (${report.format?.toUpperCase()})</legend>
      ${report.choices.map((choice) => choiceControl(report, choice))}
    </fieldset>
    ${tables.map((table) => columnsOf(report, table))}`;
}

function columnsOf(report: ImportReport, { name, columns, readings }: ImportedTable): TemplateResult {
  if (!readings) {
    const types = columns.map((column) => `${column.name} (${column.type.toLowerCase() || "any"})`);
    return html`<p class="soft">${name}: ${types.join(", ")}</p>`;
  }
  return html`<fieldset class="import-choices">
    <legend>The columns of ${name}</legend>
    ${readings.map((choice) => choiceControl(report, choice))}
  </fieldset>`;
}
