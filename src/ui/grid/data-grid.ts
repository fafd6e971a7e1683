import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { ifDefined } from "lit/directives/if-defined.js";
import type { Grid, GridColumn } from "../../core/pages/cells";
import { seemsWiderThan, suitsCards } from "../../core/pages/grid-shape";
import { LightElement } from "../widgets/element";
import { link, navigate } from "../navigation";
import { session } from "../session/session";
import "./data-grid.css";
import "./cards.css";
import { RowFiller } from "./row-filler";
import type { GridTools } from "./tools";
import { icon } from "../widgets/icons";
import { Screen } from "../widgets/screen";
import { RowBuilder } from "./row-builder";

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
  private filler: RowFiller | undefined;
  private tools: GridTools | undefined;
  private toolsLoading: Promise<{ GridTools: typeof GridTools }> | undefined;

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
        <div></div>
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
    void this.fill();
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
    // One promise keeps the events in order. A second import() would not wait for the stylesheet, and overtake the first.
    (this.toolsLoading ??= import("./tools")).then(
      ({ GridTools }) =>
        this.isConnected && use((this.tools ??= new GridTools(this, this.builder.data, this.editedTable))),
      // Without them, the rows can still be read.
      () => (this.toolsLoading = undefined),
    );
  }

  private async fill(): Promise<void> {
    const wrapper = this.firstElementChild as HTMLElement;
    // The first rows have a task of their own, which comes before the next frame.
    // eslint-disable-next-line loupe/older-browsers -- The condition checks.
    if (!this.filler && "scheduler" in globalThis) await scheduler.yield?.();
    this.filler ??= new RowFiller(
      wrapper,
      this.querySelector("tbody")!,
      wrapper.lastElementChild as HTMLElement,
    );
    const isCurrent = await this.filler.fill(this.builder, this.grid.rows, this.isCards);
    if (isCurrent && !this.tools && wrapper.scrollWidth > wrapper.clientWidth)
      this.withTools(() => undefined);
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
