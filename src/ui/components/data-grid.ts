import { html, nothing, type TemplateResult } from "lit";
import { customElement, property } from "lit/decorators.js";
import { ifDefined } from "lit/directives/if-defined.js";
import { isNumber } from "../../core/formats/value-text";
import type { Grid, GridColumn, GridRow } from "../../core/pages/cells";
import { LightElement } from "../element";
import { link } from "../navigation";
import { session } from "../session";
import { cssClass } from "../text";
import { briefly, cellContent, typeClass, type CellOptions } from "./cell";
import "./data-grid.css";
import { icon } from "./icons";

/** Cells drawn in one go. The rest follow in later frames, so that a wide page never blocks the thread. */
const CELLS_PER_FRAME = 1500;

export interface ColumnMenuRequest {
  column: GridColumn;
  anchor: HTMLElement;
}

/** Rows as a real table. Fires `column-menu` when a header's menu is asked for. */
@customElement("loupe-data-grid")
export class DataGrid extends LightElement {
  @property({ attribute: false }) grid: Grid = { columns: [], rows: [] };
  /** Names the scrolling region for a screen reader. */
  @property() label = "Rows";
  /** What to mark in the text. */
  @property({ attribute: false }) pattern: RegExp | undefined;
  private drawn: { grid: Grid; rows: TemplateResult[] } | undefined;

  override render(): TemplateResult {
    const { columns, rows } = this.grid;
    const classes = columns.map(({ name }) => `col-${cssClass(name)}`);
    const keys = columns.flatMap((column, i) => (column.isKey ? [i] : []));
    // A lone key is the link to its row, unless it is a link to another row already.
    const linkedAt =
      keys.length === 1 && rows.every(({ cells }) => !cells[keys[0]!]!.href) ? keys[0] : undefined;
    const hasLinkColumn = linkedAt === undefined && rows.some(({ href }) => href);
    const options: CellOptions = { limit: session.settings.truncate_cells_html, pattern: this.pattern };

    const row = ({ cells, href }: GridRow): TemplateResult => {
      const opener =
        hasLinkColumn && href
          ? html`<td class="col-Link type-pk"><a href=${link(href)}>View</a></td>`
          : nothing;
      const data = cells.map((cell, i) => {
        const content =
          i === linkedAt && href
            ? html`<a href=${link(href)}>${briefly(cell.value)}</a>`
            : cellContent(cell, options);
        return html`<td class="${classes[i]} ${typeClass(cell)}">${content}</td>`;
      });
      return html`<tr>
        ${opener}${data}
      </tr>`;
    };
    if (this.drawn?.grid !== this.grid) this.drawn = { grid: this.grid, rows: [] };
    const done = this.drawn.rows.length;
    this.drawn.rows = [
      ...this.drawn.rows,
      ...rows.slice(done, done + Math.ceil(CELLS_PER_FRAME / columns.length)).map(row),
    ];

    return html`<div class="table-wrapper" role="region" aria-label=${this.label} tabindex="0">
      <table class="rows-and-columns">
        <thead>
          <tr>
            ${hasLinkColumn ? html`<th class="col-Link" scope="col"><span class="heading">Link</span></th>` : nothing}
            ${columns.map((column, i) => this.header(column, i, classes[i]!))}
          </tr>
        </thead>
        <tbody>
          ${this.drawn.rows}
        </tbody>
      </table>
    </div>`;
  }

  override updated(): void {
    if (this.drawn!.rows.length < this.grid.rows.length)
      requestAnimationFrame(() => setTimeout(() => this.requestUpdate()));
  }

  private header(column: GridColumn, index: number, className: string): TemplateResult {
    const { name, actions, sorted, type, description } = column;
    const sample = this.grid.rows.find(({ cells }) => cells[index]!.value !== null)?.cells[index];
    const isNumeric = sample && isNumber(sample.value) && typeClass(sample) !== "type-dict";
    const sortHref = sorted === "ascending" ? actions?.descending : actions?.ascending;
    const text = html`${name || html`<span class="visually-hidden">No name</span>`}${sorted ? icon(sorted) : nothing}`;
    const openMenu = ({ currentTarget }: Event): void => {
      const detail: ColumnMenuRequest = { column, anchor: currentTarget as HTMLElement };
      this.dispatchEvent(new CustomEvent("column-menu", { detail }));
    };
    return html`<th
      class="${className} ${isNumeric ? "numeric" : ""}"
      scope="col"
      data-column=${name}
      aria-sort=${ifDefined(sorted)}
    >
      <span
        class="heading ${description ? "described" : ""}"
        title=${ifDefined(description || type || undefined)}
      >
        ${sortHref ? html`<a href=${link(sortHref)}>${text}</a>` : html`<span>${text}</span>`}
        ${actions ? html`<button class="plain" aria-label="Options for ${name}" aria-haspopup="dialog" @click=${openMenu}>${icon("more")}</button>` : nothing}
      </span>
    </th>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-data-grid": DataGrid;
  }
}
