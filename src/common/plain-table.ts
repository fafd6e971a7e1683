import { html, type TemplateResult } from "lit";

/** The inside of a `<table>`. Each row is its `<td>` elements. */
export function tableContent(headings: string[], rows: unknown[]): TemplateResult {
  const line = (cells: unknown): TemplateResult =>
    html`<tr>
      ${cells}
    </tr>`;
  return html`<thead>
      ${line(headings.map((heading) => html`<th scope="col">${heading}</th>`))}
    </thead>
    <tbody>
      ${rows.map(line)}
    </tbody>`;
}
