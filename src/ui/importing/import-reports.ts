import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { plural } from "../../common/counts";
import { doubtsOf, sourceName } from "../../importers/reports";
import type { ImportedTable, ImportReport } from "../../importers/types";
import type { Notice } from "../../sources/notices";
import { shownOf } from "../../sources/open-database";
import { SessionElement } from "../widgets/element";
import { noticeAround } from "../widgets/notice";
import { currentHref, onNavigation } from "../navigation";
import { session } from "../session/session";
import { choiceControl, doubtLine, earlierReleaseLine, importDetails } from "./import-controls";
import { placeOf, type Place } from "./import-place";
import "./import-reports.css";

/** The others are in the details. */
const DOUBTS_IN_VIEW = 3;
/** More files than this, with nothing to ask, are folded into one line. */
const QUIET_FILES_IN_VIEW = 4;

onNavigation(() => document.querySelector("loupe-import-reports")?.requestUpdate());

/** What each imported file came to and what is in doubt, with the controls to read it another way. */
@customElement("loupe-import-reports")
export class ImportReports extends SessionElement {
  @property({ attribute: false }) reports: ImportReport[] = [];
  @state() private dismissed: ImportReport[] = [];
  /** By table, so that it stays open while a choice is applied. */
  private static readonly unfolded = new Set<string>();

  override render(): unknown {
    const database = session.opened.databases.find((one) => shownOf(one)?.madeFrom);
    const lineOf = (report: ImportReport): unknown => {
      if (report.error) return this.refusal(report);
      const place = database && placeOf(currentHref(), database.source.name, report, this.reports);
      return place ? this.line(report, place, !database.copy) : nothing;
    };
    const shown = this.reports
      .filter((report) => !this.dismissed.includes(report))
      .map((report) => ({ report, line: lineOf(report) }))
      .filter(({ line }) => line !== nothing);
    const quiet = shown.filter(
      ({ report }) => !report.error && !report.isOutdated && doubtsOf(report).length === 0,
    );
    if (quiet.length <= QUIET_FILES_IN_VIEW) return shown.map(({ line }) => line);
    const notes = quiet.reduce((sum, { report }) => sum + report.notes.length, 0);
    return html`<details class="import-folder">
        <summary>
          How ${plural(quiet.length, "file")} were read${notes > 0 ? ` · ${plural(notes, "note")}` : ""}
        </summary>
        ${quiet.map(({ line }) => line)}
      </details>
      ${shown.flatMap((one) => (quiet.includes(one) ? [] : [one.line]))}`;
  }

  private refusal(report: ImportReport): TemplateResult {
    const body = html`<p>Could not open ${sourceName(report)}. ${report.error}</p>
      <div class="cluster">${report.choices.map((choice) => choiceControl(report, choice))}</div>
      ${earlierReleaseLine(report)}`;
    return this.box(report, "error", body);
  }

  private line(
    report: ImportReport,
    { tables, isHome }: Place,
    isUnchanged: boolean,
  ): TemplateResult | typeof nothing {
    const doubts = doubtsOf(report, tables);
    if (!isHome && doubts.length === 0) return nothing;
    const { unfolded } = ImportReports;
    const isOpen = unfolded.has(report.table);
    const toggle = ({ target }: Event): void => {
      unfolded[(target as HTMLDetailsElement).open ? "add" : "delete"](report.table);
      this.requestUpdate();
    };
    const hidden = isOpen ? 0 : Math.max(0, doubts.length - DOUBTS_IN_VIEW);
    const more = [
      hidden && plural(hidden, "more doubt"),
      report.notes.length && plural(report.notes.length, "note"),
    ];
    const body = html`<details .open=${isOpen} @toggle=${toggle}>
        <summary>
          <span class="import-source">${report.member ?? report.fileName}:</span>
          <span>${[sizeOf(tables), ...more].filter(Boolean).join(" · ")}</span>
        </summary>
        ${isOpen ? importDetails(report, tables) : nothing}
      </details>
      ${doubts.slice(0, doubts.length - hidden).map((doubt) => doubtLine(report, doubt))}
      ${isUnchanged ? earlierReleaseLine(report) : nothing}`;
    return this.box(report, doubts.length > 0 ? "warning" : "info", body);
  }

  private box(report: ImportReport, level: Notice["level"], body: TemplateResult): TemplateResult {
    return noticeAround(level, body, () => (this.dismissed = [...this.dismissed, report]));
  }
}

function sizeOf(tables: ImportedTable[]): string {
  const rows = plural(
    tables.reduce((sum, table) => sum + table.rows, 0),
    "row",
  );
  const [only, second] = tables;
  return only && !second
    ? `${rows}, ${plural(only.columns.length, "column")}`
    : `${rows} in ${plural(tables.length, "table")}`;
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-import-reports": ImportReports;
  }
}
