import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { Href } from "../../core/addresses/href";
import { operatorOn } from "../../core/facets/filter-keys";
import { filtersIn } from "../../core/reports/address";
import type { ReportFacet } from "../../core/reports/reach";
import { session } from "../session/session";
import { facetCounts } from "../sidebar/column-entry";
import "../sidebar/column-list.css";
import { FacetLoader } from "../sidebar/facet-loader";
import { LatestWork, LightElement } from "../widgets/element";
import { icon } from "../widgets/icons";
import { showUnder } from "../widgets/popover";

/** A view's table and its fields, with only those of its filters that all the views of that table share. */
function sharedRows(view: Href, views: Href[]): Href {
  const alike = views.filter(({ path }) => path === view.path);
  const shared = filtersIn(view).filter((pair) => alike.every((other) => other.has(...pair)));
  return new Href(view.path, [...view.pairs.filter(([key]) => /^_(add|time)$/.test(key)), ...shared]);
}

/** One of a report's `facets`: a button, and the sidebar's own control in the menu that it opens. */
@customElement("loupe-report-facet")
export class ReportFacetElement extends LightElement {
  @property({ attribute: false }) field = "";
  /** The addresses of the report's views. The first that has the field is counted. */
  @property({ attribute: false, hasChanged: (a, b) => String(a) !== String(b) }) addresses: string[] = [];
  /** The report's address. */
  @property({ attribute: false }) href = new Href("/");
  /** Null once no view is known to have the field. */
  @state() private found: (ReportFacet & { rows: Href }) | null | undefined;
  @state() private isOpen = false;
  /** The databases that were searched. A new link or a write may bring the field. */
  private spec: unknown;
  private readonly work = new LatestWork(this);
  private readonly loader = new FacetLoader(this, (address) => this.rowsAt(address));

  override willUpdate(changed: PropertyValues): void {
    const spec = session.dispatcher?.runner.spec;
    if (changed.has("field") || changed.has("addresses") || spec !== this.spec) void this.find();
    this.spec = spec;
    const { found, href } = this;
    // Nobody sees its counts while it is shut, and the views have more need of the worker.
    if (!found || !this.isOpen || !["href", "isOpen", "found"].some((name) => changed.has(name))) return;
    void this.loader.load({ database: found.database, href: href.toString(), facets: [found.facet] }, true);
  }

  private async find(): Promise<void> {
    const signal = this.work.begin();
    const dispatcher = await session.whenOpen();
    const views = this.addresses.map((address) => Href.parse(address));
    const isResult = ({ path }: Href): number => Number(path.includes("/-/"));
    for (const view of views.toSorted((a, b) => isResult(a) - isResult(b))) {
      const rows = sharedRows(view, views);
      const { value } = await dispatcher.ask("reportFacet", rows.toString(), { signal }, this.field);
      if (signal.aborted) return;
      if (value) return void (this.found = { ...value, rows });
    }
    this.found = null;
  }

  private rowsAt(address: string): string {
    const [href, { rows, argument }] = [Href.parse(address), this.found!];
    const size = href.pairs.filter(([key]) => key === "_facet_size");
    return new Href(rows.path, [...rows.pairs, ...filtersIn(href), ...size, argument]).toString();
  }

  override render(): TemplateResult {
    const { found, field, loader } = this;
    const heading = found?.heading ?? field;
    const column = found?.facet.column ?? field;
    const isActive = this.href.pairs.some(([key]) => operatorOn(column, key) !== undefined);
    const open = ({ currentTarget }: Event): void =>
      showUnder(this.querySelector("[popover]")!, currentTarget as HTMLElement);
    const counts = found
      ? html`${loader.href ? facetCounts(found.facet, loader) : nothing}
          <p class="facet-note">The counts are of ${found.table}.</p>`
      : html`<p class="facet-note">
          ${found === null ? `No view has a field called ${field}.` : "Counting…"}
        </p>`;
    return html`<button
        class=${isActive ? "is-active" : ""}
        aria-haspopup="dialog"
        aria-expanded=${this.isOpen}
        @click=${open}
      >
        <span>${heading.replaceAll("_", " ")}</span>${icon("down")}
      </button>
      <div
        class="menu facet-menu facet-info ${loader.isBusy ? "stale" : ""}"
        popover
        role="dialog"
        aria-label="Filter by ${heading}"
        aria-busy=${loader.isBusy}
        @toggle=${({ newState }: ToggleEvent) => (this.isOpen = newState === "open")}
      >
        <div class="facet-body">${this.isOpen ? counts : nothing}</div>
      </div>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-report-facet": ReportFacetElement;
  }
}
