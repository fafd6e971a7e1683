import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import type { Choice, ImportReport } from "../../importers/types";
import { choiceParameter } from "../../sources/address";
import { dismissButton } from "../components/notice";
import { LightElement } from "../components/element";
import { currentHref, navigate, searchWith } from "../navigation";
import { plural } from "../components/text";
import "./import-reports.css";

/** What was detected in each imported file, with the controls to read it another way. */
@customElement("loupe-import-reports")
export class ImportReports extends LightElement {
  @property({ attribute: false }) reports: ImportReport[] = [];
  @state() private dismissed: ImportReport[] = [];

  override render(): unknown {
    return this.reports
      .filter((report) => !this.dismissed.includes(report))
      .map((report) => this.report(report));
  }

  private report(report: ImportReport): TemplateResult {
    const { fileName, error, choices, notes } = report;
    const doubts = choices.flatMap(({ doubt }) => doubt ?? []);
    const controls = html`<div class="cluster">
      ${choices.map((choice) => choiceControl(report, choice))}
    </div>`;
    const body = error
      ? html`<p>Could not open ${fileName}. ${error}</p>
          ${controls}`
      : html`<details ?open=${doubts.length > 0}>
          <summary>${headline(report)}</summary>
          ${doubts.map((doubt) => html`<p><strong>${doubt}</strong></p>`)} ${controls}
          ${
            notes.length > 0
              ? html`<ul tabindex="0">
                  ${notes.map((note) => html`<li>${note}</li>`)}
                </ul>`
              : nothing
          }
          ${report.tables.map(({ name, columns }) => html`<p class="soft">${name}: ${columns.map((one) => `${one.name} (${one.type.toLowerCase() || "any"})`).join(", ")}</p>`)}
        </details>`;
    return html`<div
      class="notice ${error ? "error" : doubts.length > 0 ? "warning" : "info"}"
      role=${error ? "alert" : "status"}
    >
      <div class="notice-text">${body}</div>
      ${dismissButton(() => (this.dismissed = [...this.dismissed, report]))}
    </div>`;
  }
}

function headline({ fileName, tables, choices, notes, format }: ImportReport): string {
  const rows = plural(
    tables.reduce((sum, table) => sum + table.rows, 0),
    "row",
  );
  const detected = choices.map(
    ({ options, value }) => options.find((option) => option.value === value)?.label ?? value,
  );
  const into = tables.length === 1 ? "" : ` in ${plural(tables.length, "table")}`;
  const noted =
    notes.length === 1 ? ` ${notes[0]}` : notes.length > 1 ? ` ${plural(notes.length, "note")}.` : "";
  return `${fileName}: ${rows}${into} (${[format?.toUpperCase(), ...detected].join("; ")}).${noted}`;
}

function choiceControl({ table }: ImportReport, { key, label, value, options }: Choice): TemplateResult {
  const choose = ({ target }: Event): void => {
    const search = searchWith((params) =>
      params.set(choiceParameter(table, key), (target as HTMLSelectElement).value),
    );
    navigate(currentHref().split("?")[0]!, { search });
  };
  return html`<label
    >${label}
    <select @change=${choose}>
      ${options.map((option) => html`<option value=${option.value} .selected=${option.value === value}>${option.label}</option>`)}
    </select></label
  >`;
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-import-reports": ImportReports;
  }
}
