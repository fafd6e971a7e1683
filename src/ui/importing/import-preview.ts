import { html, type TemplateResult } from "lit";
import { tableContent } from "../../common/plain-table";
import type { Preview } from "../../importers/types";
import "./import-preview.css";

/** Stands in for the page while a large file is imported. It has no count, since none is true yet. */
export function importPreview({ fileName, headings, rows }: Preview): TemplateResult {
  const lines = rows.map((row) => row.map((cell) => html`<td dir="auto">${cell}</td>`));
  return html`<div class="page import-preview">
    <header>
      <h1>${fileName} <span class="preview-mark">Preview</span></h1>
      <p class="soft" role="status">
        These are its first rows, as the file has them. You can count, sort and filter once all of it has been
        read.
      </p>
    </header>
    <div class="preview-rows" tabindex="0" role="region" aria-label="The first rows of ${fileName}">
      <table>
        ${tableContent(headings, lines)}
      </table>
    </div>
  </div>`;
}
