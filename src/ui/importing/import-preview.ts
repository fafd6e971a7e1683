import { html, type TemplateResult } from "lit";
import type { Preview } from "../../importers/types";
import "./import-preview.css";

/** Stands in for the page while a large file is imported. It has no count, since none is true yet. */
export function importPreview({ fileName, headings, rows }: Preview): TemplateResult {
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
        <thead>
          <tr>
            ${headings.map((heading) => html`<th scope="col">${heading}</th>`)}
          </tr>
        </thead>
        <tbody>
          ${rows.map(
            (row) =>
              html`<tr>
                ${row.map((cell) => html`<td dir="auto">${cell}</td>`)}
              </tr>`,
          )}
        </tbody>
      </table>
    </div>
  </div>`;
}
