import { html, nothing, type ReactiveControllerHost } from "lit";
import type { TablePage } from "../../core/pages/table-page";
import "../components/facet-panel";
import { Screen } from "../components/screen";
import "./table-sidebar.css";
import type { TableSummary } from "./table-summary";

/** What stands beside a table's rows. On a phone it is above them, once its button has been pressed. */
export class TableSidebar {
  private isOpen = false;
  private readonly screen: Screen;

  constructor(
    private readonly host: ReactiveControllerHost,
    private readonly summary: TableSummary,
  ) {
    this.screen = new Screen(host);
  }

  /** For the page's toolbar. */
  button({ hasSidebar, facets }: TablePage): unknown {
    if (!hasSidebar || this.screen.isWide) return nothing;
    const toggle = (): void => {
      this.isOpen = !this.isOpen;
      this.host.requestUpdate();
    };
    return html`<button aria-expanded=${this.isOpen} @click=${toggle}>
      Facets${facets.length > 0 ? ` (${facets.length})` : ""}
    </button>`;
  }

  body(page: TablePage): unknown {
    if (!page.hasSidebar) return nothing;
    const { facets, stale, suggestions } = this.summary;
    return html`<aside
      class="table-facets"
      aria-label="Facets"
      ?hidden=${!this.screen.isWide && !this.isOpen}
    >
      <loupe-facet-panel
        .facets=${page.facets}
        .results=${facets}
        .stale=${stale}
        .suggestions=${suggestions}
      ></loupe-facet-panel>
    </aside>`;
  }
}
