import { html, nothing, type ReactiveControllerHost } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { Href } from "../../core/addresses/href";
import type { TablePage } from "../../core/pages/table-page";
import { afterPaint } from "../widgets/element";
import { Screen } from "../widgets/screen";
import { session } from "../session/session";
import "./table-sidebar.css";
import type { FacetLoader } from "../sidebar/facet-loader";

/** What stands beside a table's rows. On a phone it is above them, once its button has been pressed. */
export class TableSidebar {
  private isOpen = false;
  private isAskedFor = false;
  private hasFailed = false;
  private last: TablePage | undefined;
  private readonly screen: Screen;

  constructor(
    private readonly host: ReactiveControllerHost,
    private readonly loader: FacetLoader,
  ) {
    this.screen = new Screen(host);
  }

  /** For the page's toolbar. */
  button({ facets }: TablePage): unknown {
    if (this.screen.isWide) return nothing;
    const toggle = (): void => {
      this.isOpen = !this.isOpen;
      this.host.requestUpdate();
    };
    return html`<button aria-expanded=${this.isOpen} @click=${toggle}>
      Facets${facets.length > 0 ? ` (${facets.length})` : ""}
    </button>`;
  }

  body(page: TablePage, waits: boolean): unknown {
    const { path } = Href.parse(page.href);
    // A facet that was asked for from a column's menu must be seen.
    const hasGained = this.last?.href.startsWith(path) && page.facets.length > this.last.facets.length;
    if (hasGained && !this.screen.isWide) {
      this.isOpen = true;
      this.host.requestUpdate();
    }
    this.last = page;
    const list = html`<loupe-column-list
      .page=${page}
      .loader=${this.loader}
      .waits=${waits}
    ></loupe-column-list>`;
    return html`<aside
      class="table-facets"
      aria-label="Facets"
      ?hidden=${!this.screen.isWide && !this.isOpen}
    >
      ${customElements.get("loupe-column-list") ? keyed(session.running, keyed(path, list)) : this.standIn()}
    </aside>`;
  }

  /** Its code comes after the first rows, into a place that is kept for it. */
  private standIn(): unknown {
    if (!this.isAskedFor)
      void afterPaint()
        .then(() => import("../sidebar/column-list"))
        .catch(() => (this.hasFailed = true))
        .then(() => this.host.requestUpdate());
    this.isAskedFor = true;
    return this.hasFailed
      ? html`<p class="soft">The columns did not load. Check your connection, and reload the page.</p>`
      : html`<div class="facet-info" aria-busy="true"></div>`;
  }
}
