import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { ifDefined } from "lit/directives/if-defined.js";
import type { Grid, GridColumn } from "../../core/pages/cells";
import { seemsWiderThan, suitsCards } from "../../core/pages/grid-shape";
import { afterPaint, LightElement } from "../widgets/element";
import { link, navigate } from "../navigation";
import { session } from "../session/session";
import "./data-grid.css";
import "./cards.css";
import type { GridTools } from "./tools";
import { icon } from "../widgets/icons";
import { Screen } from "../widgets/screen";
import { RowBuilder } from "./row-builder";

/** Cells drawn in one go. The rest follow in later frames, so that a wide page never blocks the thread. */
const CELLS_PER_FRAME = 1500;
const LEAST_ROW_HEIGHT = 29;
const CARD_LINE_HEIGHT = 22;
/** What always stands above the rows, and takes from the window's height. */
const LEAST_ABOVE = 130;
/** The rows out of view wait this long, so that the counts beside the rows are painted before them. */
const OUT_OF_VIEW_WAIT_MS = 120;
const TOOL_EVENTS = [
  "pointerdown",
  "pointermove",
  "pointerup",
  "pointercancel",
  "dblclick",
  "focusin",
  "keydown",
];

export interface ColumnMenuRequest {
  column: GridColumn;
  anchor: HTMLElement;
  /** Multiplies the column's width. */
  resize: (factor: number) => void;
}

/** Rows as a real table. Fires `column-menu` when a header's menu is asked for. */
@customElement("loupe-data-grid")
export class DataGrid extends LightElement {
  @property({ attribute: false }) grid: Grid = { columns: [], rows: [] };
  /** Names the scrolling region for a screen reader. */
  @property() label = "Rows";
  /** What to mark in the text. */
  @property({ attribute: false }) pattern: RegExp | undefined;
  /** Where the rows are from, for plugins. */
  @property({ attribute: false }) database = "";
  @property({ attribute: false }) table: string | undefined;
  /** Keeps a real table's cells from being edited. */
  @property({ attribute: false }) isReadOnly = false;
  /** What the visitor chose for a phone, if they did. */
  @state() private wantsCards: boolean | undefined;
  private builder!: RowBuilder;
  private readonly screen = new Screen(this);
  /** What the rows in the table were drawn for. */
  private shape = "";
  private tools: GridTools | undefined;

  private get editedTable(): string | undefined {
    return this.isReadOnly ? undefined : this.table;
  }

  private get mayBeCards(): boolean {
    return !this.screen.isWide && seemsWiderThan(this.grid, innerWidth);
  }

  private get isCards(): boolean {
    return this.mayBeCards && (this.wantsCards ?? suitsCards(this.grid));
  }

  override willUpdate(): void {
    this.builder = new RowBuilder(
      this.grid,
      { database: this.database, table: this.table },
      {
        limit: session.settings.truncate_cells_html,
        pattern: this.pattern,
      },
    );
  }

  override render(): TemplateResult {
    const { builder, isCards, mayBeCards } = this;
    const linkHeading = builder.isNumbered
      ? html`<th class="col-Link row-number" scope="col"><span class="visually-hidden">Row</span></th>`
      : html`<th class="col-Link" scope="col"><span class="heading">Link</span></th>`;
    const cardSwitch = html`<button
      class="card-switch"
      aria-label="Show as ${isCards ? "a table" : "cards"}"
      @click=${() => (this.wantsCards = !isCards)}
    >
      ${isCards ? "Table" : "Cards"}
    </button>`;
    const hasImages = this.grid.rows.some(({ cells }) => cells.some(({ imageType }) => imageType));
    return html`<div
        class="table-wrapper ${hasImages ? "with-images" : ""} ${isCards ? "cards" : ""} ${mayBeCards ? "with-switch" : ""}"
        role="region"
        aria-label=${this.label}
        aria-description="The arrow keys select cells${this.editedTable === undefined ? "" : ", and F2 edits one"}"
        tabindex="0"
      >
        <table class="rows-and-columns">
          <thead>
            <tr>
              ${builder.hasLinkColumn ? linkHeading : nothing}
              ${builder.data.columns.map((column, i) => this.header(column, i))}
            </tr>
          </thead>
          <tbody></tbody>
        </table>
      </div>
      ${mayBeCards ? cardSwitch : nothing}`;
  }

  override firstUpdated(): void {
    const wrapper = this.firstElementChild!;
    for (const type of TOOL_EVENTS)
      wrapper.addEventListener(type, (event) => this.withTools((tools) => tools.handle(event)));
    // A drag that starts on a link selects cells like any other.
    wrapper.addEventListener("dragstart", (event) => event.preventDefault());
  }

  override updated(): void {
    void this.fill(this.querySelector("tbody")!);
    this.tools?.show(this.builder.data, this.editedTable);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.tools?.release();
    this.tools = undefined;
  }

  /** Selecting, resizing and pinning load at their first use, and what was done meanwhile is not lost. */
  private withTools(use: (tools: GridTools) => void): void {
    if (this.tools) return use(this.tools);
    import("./tools").then(
      ({ GridTools }) =>
        this.isConnected && use((this.tools ??= new GridTools(this, this.builder.data, this.editedTable))),
      // Without them, the rows can still be read.
      () => undefined,
    );
  }

  private async fill(body: HTMLTableSectionElement): Promise<void> {
    const { builder, grid } = this;
    const isStale = (): boolean => builder !== this.builder || !this.isConnected;
    const rowsPerFrame = Math.ceil(CELLS_PER_FRAME / grid.columns.length);
    const { isCards } = this;
    const inWindow = Math.ceil(
      (innerHeight - LEAST_ABOVE) /
        (isCards ? CARD_LINE_HEIGHT * builder.data.columns.length : LEAST_ROW_HEIGHT),
    );
    const rowsFrom = (start: number, old: HTMLTableRowElement[] = []): HTMLElement[] =>
      grid.rows.slice(start, start + rowsPerFrame).map((row, i) => builder.draw(row, isCards, old[i]));
    // The rows of the page before are written over, so that a cell which stays the same is left alone.
    const shape = `${isCards} ${builder.shape}`;
    if (shape !== this.shape) body.replaceChildren();
    this.shape = shape;
    const old = [...body.rows];
    const first = rowsFrom(0, old);
    for (const row of old.slice(first.length)) row.remove();
    // Laying out the rows below the window can wait. The widest stay, or the columns would then jump.
    first.forEach((row, i) => (row.hidden = i >= inWindow && (isCards || !builder.widestRows.has(i))));
    const below = first.filter(({ hidden }) => hidden);
    body.append(...first.slice(old.length));
    await afterPaint();
    if (below.length > 0) await this.scrollOrPause();
    if (builder !== this.builder) return;
    for (const row of below) row.hidden = false;
    await afterPaint();
    const wrapper = this.firstElementChild!;
    if (!this.tools && wrapper.scrollWidth > wrapper.clientWidth) this.withTools(() => undefined);
    for (let start = rowsPerFrame; start < grid.rows.length && !isStale(); start += rowsPerFrame) {
      body.append(...rowsFrom(start));
      await afterPaint();
    }
  }

  private scrollOrPause(): Promise<unknown> {
    const signal = AbortSignal.timeout(OUT_OF_VIEW_WAIT_MS);
    return new Promise((resolve) => {
      for (const type of ["wheel", "keydown", "pointerdown"])
        this.addEventListener(type, resolve, { signal, passive: true });
      signal.onabort = resolve;
    });
  }

  private header(column: GridColumn, index: number): TemplateResult {
    const { name, heading = name, actions, sorted, sortRank, type, description } = column;
    const isFurther = (sortRank ?? 1) > 1;
    const isAscending = sorted === "ascending";
    const sortHref =
      (isAscending && !isFurther ? actions?.descending : actions?.ascending) ?? column.sortHref;
    const thenHref = (isAscending ? actions?.thenDescending : actions?.thenAscending) ?? column.thenHref;
    const sortFurther = (event: MouseEvent): void => {
      if (!event.shiftKey || !sortHref) return;
      event.preventDefault();
      navigate(thenHref ?? sortHref);
    };
    const rank = sortRank && html`<span class="sort-rank" aria-hidden="true" data-rank=${sortRank}></span>`;
    const text = html`${heading ? html`<bdi>${heading}</bdi>` : html`<span class="visually-hidden">No name</span>`}${sorted ? html`${icon(sorted)}${rank ?? nothing}` : nothing}`;
    const openMenu = ({ currentTarget }: Event): void => {
      const resize = (factor: number): void => this.withTools((tools) => tools.scaleColumn(index, factor));
      const detail: ColumnMenuRequest = { column, anchor: currentTarget as HTMLElement, resize };
      this.dispatchEvent(new CustomEvent("column-menu", { detail }));
    };
    return html`<th
      class="${this.builder.headingClass(index)} ${sorted ? "sorted" : ""}"
      scope="col"
      data-column=${name}
      aria-sort=${ifDefined(isFurther ? undefined : sorted)}
    >
      <span
        class="heading ${description ? "described" : ""}"
        title=${ifDefined(description || type || undefined)}
      >
        ${sortHref ? html`<a href=${link(sortHref)} @click=${sortFurther}>${text}</a>` : html`<span>${text}</span>`}
        ${actions ? html`<button class="plain" aria-label="Options for ${heading}" aria-haspopup="dialog" @click=${openMenu}>${icon("more")}</button>` : nothing}
      </span>
      <span class="column-resizer"></span>
    </th>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-data-grid": DataGrid;
  }
}
