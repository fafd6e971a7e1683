import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property } from "lit/decorators.js";
import { Href } from "../../core/addresses/href";
import type { TablePage } from "../../core/pages/table-page";
import { credits, description } from "../components/about";
import { busyBox } from "../components/busy";
import "../components/data-grid";
import type { ColumnMenuRequest } from "../components/data-grid";
import { dialogButton } from "../components/dialog";
import "../components/export-dialog";
import "../components/filter-bar";
import { highlightPattern } from "../components/highlight";
import { padlock } from "../components/icons";
import { noticeBox } from "../components/notice";
import { shortfallText } from "../components/shortfall";
import { LightElement } from "../components/element";
import { link } from "../navigation";
import { Panels } from "../plugins/panels";
import { actionMenu, topSlot } from "../plugins/slots";
import { plural } from "../components/text";
import "./table-page.css";
import { TableSidebar } from "./table-sidebar";
import { TableSummary } from "./table-summary";

/** A table or a view. */
@customElement("loupe-table-page")
export class TablePageElement extends LightElement {
  @property({ attribute: false }) page!: TablePage;
  private readonly summary = new TableSummary(this);
  private readonly sidebar = new TableSidebar(this, this.summary);
  private readonly panels = new Panels(this);
  private pattern: RegExp | undefined;

  /** Told of the next address before its page has loaded. */
  anticipate(address: string): void {
    const href = Href.parse(address);
    if (href.path === Href.parse(this.page.href).path) this.summary.anticipate(href.toString());
  }

  override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has("page")) return;
    const before = changed.get("page");
    const isSameTable = before?.table === this.page.table && before.database === this.page.database;
    this.pattern = highlightPattern(this.page.search.highlight);
    void this.summary.load(this.page, isSameTable);
    const { href, database, table, grid, everyRow } = this.page;
    void this.panels.load(href, { database, table }, grid, everyRow);
    if (before?.href !== href)
      this.querySelector(".table-wrapper")?.scrollTo({ top: 0, left: isSameTable ? undefined : 0 });
  }

  override render(): TemplateResult {
    const { page, summary } = this;
    const place = { database: page.database, table: page.table };
    return html`<header class="stack">
        <div class="cluster">
          <h1>${page.about.title ?? page.table}${padlock(page.isPrivate)}</h1>
          <span class="row-count soft" role="status" aria-busy=${summary.isCounting}
            >${this.countText()}</span
          >
          <div class="cluster push">
            ${this.sidebar.button(page)} ${this.panels.tabs()}
            ${actionMenu(page, page.isView ? "viewActions" : "tableActions", place)}
            ${page.sqlHref ? html`<a class="button" href=${link(page.sqlHref)}>View and edit SQL</a>` : nothing}
            ${dialogButton("Schema", `Schema of ${page.table}`, html`<pre class="code-block">${page.definition}</pre>`)}
            <loupe-export-dialog
              .href=${page.href}
              .hasLabels=${page.hasLabels}
              .total=${summary.count?.value}
            ></loupe-export-dialog>
          </div>
        </div>
        ${description(page.about)} ${topSlot(page, "topTable", place)}
      </header>
      <loupe-filter-bar .page=${page}></loupe-filter-bar>
      ${page.warnings.map((text) => noticeBox({ level: "error", text }))}
      <div class="table-body">
        ${this.sidebar.body(page)}
        <div class="table-rows">
          ${this.panels.body()}
          <loupe-data-grid
            .grid=${page.grid}
            .pattern=${this.pattern}
            label="Rows of ${page.table}"
            .database=${page.database}
            .table=${page.table}
            @column-menu=${this.showMenu}
          ></loupe-data-grid>
          ${page.grid.rows.length === 0 ? html`<p class="zero-results soft">${page.isFiltered ? "No rows match. Remove a filter to see more." : "No rows."}</p>` : nothing}
          ${this.footer()}
        </div>
      </div>
      <loupe-column-menu .page=${page}></loupe-column-menu>`;
  }

  private async showMenu({ detail }: CustomEvent<ColumnMenuRequest>): Promise<void> {
    await import("../components/column-menu");
    await this.querySelector("loupe-column-menu")!.show(detail);
  }

  private countText(): string {
    const { count, isCounting } = this.summary;
    const kind = this.page.isView ? "View · " : "";
    if (!count) return kind + (isCounting ? "Counting…" : "");
    if (count.problem) return `${kind}Not counted. ${shortfallText(count.problem)}`;
    return kind + plural(count.value, this.page.isFiltered ? "matching row" : "row");
  }

  private footer(): TemplateResult {
    const { nextHref, firstHref, grid, about } = this.page;
    return html`<footer class="cluster">
      <nav class="cluster" aria-label="Pages">
        ${firstHref ? html`<a class="button" href=${link(firstHref)}>First page</a>` : nothing}
        ${nextHref ? html`<a class="button" rel="next" href=${link(nextHref)}>Next page</a>` : nothing}
        ${firstHref || nextHref ? html`<span class="soft">${plural(grid.rows.length, "row")} on this page${nextHref ? "" : ", the last"}</span>` : nothing}
      </nav>
      ${this.summary.isBusy ? busyBox({ label: "Counting" }, () => this.summary.cancel()) : nothing}
      <div class="push">${credits(about)}</div>
    </footer>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-table-page": TablePageElement;
  }
}
