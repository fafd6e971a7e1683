import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { plural } from "../../common/counts";
import { Href } from "../../core/addresses/href";
import type { TablePage } from "../../core/pages/table-page";
import { viewButtons } from "../reports/view-buttons";
import { session } from "../session/session";
import { credits } from "../widgets/about";
import { busyBox } from "../widgets/busy";
import "../grid/data-grid";
import type { ColumnMenuRequest } from "../grid/data-grid";
import "../exporting/export-dialog";
import "../filters/filter-bar";
import { icon, padlock } from "../widgets/icons";
import { later } from "../widgets/later";
import { noticeBox } from "../widgets/notice";
import { Screen } from "../widgets/screen";
import { shortfallText } from "../widgets/shortfall";
import { afterPaint, LightElement } from "../widgets/element";
import { Panels } from "../plugins/panels";
import { summariseButton } from "../summarise/summarise-button";
import { sourceButtons, tableNotes, tableTitle } from "./table-header";
import "./table-page.css";
import { TableSidebar } from "./table-sidebar";
import { FacetLoader } from "../sidebar/facet-loader";

/** A table, a view or a query's result. */
@customElement("loupe-table-page")
export class TablePageElement extends LightElement {
  @property({ attribute: false }) page!: TablePage;
  /** What a search matched, to mark in the text. */
  @property({ attribute: false }) pattern: RegExp | undefined;
  /** Where there is no room for them, the forms wait behind a button. */
  @state() private isFiltering = false;
  private countIsFiltered = false;
  private readonly screen = new Screen(this);
  private readonly loader = new FacetLoader(this);
  private readonly sidebar = new TableSidebar(this, this.loader);
  private readonly panels = new Panels(this);

  /** Told of the next address before its page has loaded. */
  anticipate(address: string): void {
    const href = Href.parse(address);
    if (href.path === Href.parse(this.page.href).path) this.loader.anticipate(href.toString());
  }

  override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has("page")) return;
    const before = changed.get("page");
    const isSameTable =
      before !== undefined && Href.parse(before.href).path === Href.parse(this.page.href).path;
    const { href, database, grid, everyRow, grouping } = this.page;
    const drawn = this.panels.load(
      href,
      { database, table: this.realTable },
      grouping?.panelGrid ?? grid,
      everyRow,
    );
    // A chart reads the filter's columns with its own, and so spares the count a pass over a new table.
    void this.loader.load(this.page, isSameTable, isSameTable ? undefined : drawn);
    // Scrolling now would lay out the page that is going.
    if (before && before.href !== href)
      requestAnimationFrame(() =>
        this.querySelector(".table-wrapper")?.scrollTo({ top: 0, left: isSameTable ? undefined : 0 }),
      );
  }

  override firstUpdated(): void {
    void afterPaint().then(() => Promise.all([import("../filters/filter-form"), import("./table-pager")]));
  }

  override updated(): void {
    if (!this.panels.isDrawing) void this.loader.suggest();
  }

  /** Plugins know tables by name, and a query's result or a summary has none. */
  private get realTable(): string | undefined {
    return this.page.query || this.page.grouping ? undefined : this.page.table;
  }

  /** On a phone, or above a summary and its chart, they would push the answer down. */
  private get hasRoomForForms(): boolean {
    const { grouping, href } = this.page;
    return this.screen.isWide && !(grouping && Href.parse(href).get("_panel"));
  }

  override render(): TemplateResult {
    const { page, loader } = this;
    const showsForms = this.hasRoomForForms || this.isFiltering;
    return html`<header class="stack">
        <div class="cluster table-title">
          <h1>${tableTitle(page)}${padlock(page.isPrivate)}</h1>
          <span class="row-count soft" role="status" aria-busy=${loader.isCounting}>${this.countText()}</span>
          ${this.toolbar()}
        </div>
        ${tableNotes(page)}
      </header>
      <div class="table-body">
        ${this.sidebar.body(page, this.panels.isDrawing)}
        <div class="table-rows">
          <loupe-filter-bar
            .page=${page}
            .showsForms=${showsForms}
            ?hidden=${!showsForms && page.chips.length === 0}
          ></loupe-filter-bar>
          ${page.grouping ? html`<loupe-summary-bar .page=${page}></loupe-summary-bar>` : nothing}
          ${page.warnings.map((text) => noticeBox({ level: "error", text }))} ${this.panels.body()}
          <loupe-data-grid
            .grid=${page.grid}
            .pattern=${this.pattern}
            label="${page.grouping ? "Summary" : "Rows"} of ${page.table}"
            .database=${page.database}
            .table=${this.realTable}
            @column-menu=${this.showMenu}
          ></loupe-data-grid>
          ${page.grid.rows.length === 0 && !page.grouping?.hasFailed ? html`<p class="zero-results soft">${page.isFiltered ? "No rows match. Remove a filter to see more." : "No rows."}</p>` : nothing}
          ${this.footer()}
        </div>
      </div>
      <loupe-column-menu .page=${page}></loupe-column-menu>`;
  }

  private async showMenu({ detail }: CustomEvent<ColumnMenuRequest>): Promise<void> {
    await import("../grid/column-menu");
    await this.querySelector("loupe-column-menu")!.show(detail);
  }

  private countText(): string {
    const { count, isCounting } = this.loader;
    const kind = this.page.isView && !this.page.query ? "View · " : "";
    if (!count) return kind + (isCounting ? "Counting…" : "");
    if (count.problem) return `${kind}Not counted. ${shortfallText(count.problem)}`;
    // The count that is still in view keeps its own words, so that it cannot pass for the new filter's.
    if (!isCounting) this.countIsFiltered = this.page.isFiltered;
    return kind + plural(count.value, this.countIsFiltered ? "matching row" : "row");
  }

  private toolbar(): TemplateResult {
    const { page, loader, isFiltering } = this;
    const filter = html`<button
      aria-expanded=${isFiltering}
      @click=${() => (this.isFiltering = !isFiltering)}
    >
      ${icon("search")}Filter
    </button>`;
    return html`<div class="cluster push table-tools">
      ${this.hasRoomForForms ? nothing : filter} ${this.sidebar.button(page)}
      ${summariseButton(page.href, Boolean(page.grouping))} ${this.panels.tabs()}
      <loupe-export-dialog
        .href=${page.exportHref}
        .hasLabels=${page.hasLabels}
        .total=${page.grouping?.total ?? loader.count?.value}
      ></loupe-export-dialog>
      ${viewButtons(page)} ${sourceButtons(page)}
    </div>`;
  }

  private addRowButton(): unknown {
    const { database, table } = this.page;
    const open = async (): Promise<void> =>
      (await import("../writing/row-adder")).RowAdder.open({ database, table }, this);
    const button = html`<button aria-haspopup="dialog" @click=${open}>Add a row</button>`;
    return later(
      [database, table, session.dispatcher],
      async () => session.dispatcher?.gatekeeper.allowed("insert-row", { database, table }),
      (isAllowed) => (isAllowed ? button : nothing),
    );
  }

  private footer(): TemplateResult {
    const { count, isCounting } = this.loader;
    return html`<footer class="cluster">
      <loupe-table-pager
        .page=${this.page}
        .total=${this.page.grouping?.total ?? (isCounting ? undefined : count?.value)}
      ></loupe-table-pager>
      ${this.realTable !== undefined && !this.page.isView ? this.addRowButton() : nothing}
      ${this.loader.isBusy ? busyBox({ label: "Counting" }, () => this.loader.cancel()) : nothing}
      <div class="push">${credits(this.page.about)}</div>
    </footer>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-table-page": TablePageElement;
  }
}
