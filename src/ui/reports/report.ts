import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { guard } from "lit/directives/guard.js";
import { repeat } from "lit/directives/repeat.js";
import { Href } from "../../core/addresses/href";
import { aboutOf, type About } from "../../core/config/lookup";
import { afterClick, filtersIn, isChosenIn, withoutFilters } from "../../core/reports/address";
import { partsOf, type Part, type ReportView } from "../../core/reports/body";
import type { Reach } from "../../core/reports/reach";
import { link } from "../navigation";
import { session } from "../session/session";
import { credits, description } from "../widgets/about";
import { LatestWork, LightElement } from "../widgets/element";
import { icon } from "../widgets/icons";
import { sanitize } from "../widgets/safe-html";
import { filteringOf, type FilterWords, type Filtering } from "../../core/reports/filtering";
import { titleOf, type Report } from "./kept-reports";
import "./report-facet";
import "./report-view";
import type { ViewLinks } from "./report-view";
import "./report.css";

/** Anyone can write a report into a link, so its text is never trusted. */
function cleaned(markup: string): DocumentFragment {
  const { contacts } = session.running!.dispatcher;
  return sanitize(markup, { trusted: false, mayLoad: (url) => contacts.mayContact(url) });
}

/** A report's title, filters, text and views. The page, the editor's preview and an embed all show this. */
@customElement("loupe-report")
export class ReportElement extends LightElement {
  @property({ attribute: false }) report!: Report;
  /** The report's own address, which has its filters. */
  @property({ attribute: false }) href = new Href("/");
  /** What stands under the title. */
  @property({ attribute: false }) actions: unknown = nothing;
  /** Gives the editor's controls for a view, by its place in the report. */
  @property({ attribute: false }) toolsFor: ((index: number) => unknown) | undefined;
  /** It follows `href` once each view has said which of the filters reach it. */
  @state() private filtering: Filtering | undefined;
  private parts: Part[] = [];
  private views: ReportView[] = [];
  private addresses: string[] = [];
  private readonly work = new LatestWork(this);

  override willUpdate(changed: PropertyValues<this>): void {
    const before = this.addresses;
    if (changed.has("report") && changed.get("report")?.config.body !== this.report.config.body) {
      this.parts = partsOf(this.report.config.body);
      this.views = this.parts.flatMap((part) => ("views" in part ? part.views : []));
      this.addresses = this.views.map(({ address }) => address);
    }
    const hasOtherViews = before.join("\n") !== this.addresses.join("\n");
    if (hasOtherViews) this.filtering = undefined;
    if (hasOtherViews || changed.has("href")) void this.filter();
  }

  private async filter(): Promise<void> {
    const { href, addresses } = this;
    const signal = this.work.begin();
    const filters = filtersIn(href);
    const reach = async (address: string): Promise<Reach | undefined> =>
      (await (await session.whenOpen()).ask("reportReach", address, { signal }, filters)).value;
    const reaches = filters.length > 0 ? await Promise.all(addresses.map(reach)) : [];
    if (!signal.aborted) this.filtering = filteringOf(href, addresses, reaches);
  }

  /** Loads the views that are out of sight too. */
  async loadAll(): Promise<void> {
    await Promise.all([...this.querySelectorAll("loupe-report-view")].map((view) => view.catchUp()));
  }

  override render(): TemplateResult {
    const { report, parts } = this;
    const about = aboutOf(report.config, session.running!.dispatcher.config);
    // Typing in the editor must not load the views again, so each row is known by its first address.
    const keys = parts.map((part) => ("views" in part ? part.views[0]!.address : ""));
    const keyOf = (_: Part, i: number): string =>
      `${keys.slice(0, i).filter((key) => key === keys[i]).length} ${keys[i]}`;
    return html`<article class="report" aria-busy=${this.filtering?.href !== this.href}>
      <header class="report-head">
        <h1>${titleOf(report)}</h1>
        ${about.description || about.descriptionHtml ? html`<div class="report-lede">${description(about)}</div>` : nothing}
        ${this.actions}
      </header>
      ${this.filterBar()} ${repeat(parts, keyOf, (part) => this.drawPart(part, about))} ${credits(about)}
    </article>`;
  }

  private drawPart(part: Part, about: About): TemplateResult {
    if ("html" in part)
      return html`<div class="report-text prose">${guard([part.html], () => cleaned(part.html))}</div>`;
    const view = (one: ReportView): TemplateResult => {
      const index = this.views.indexOf(one);
      return html`<loupe-report-view
        .view=${this.filtering?.views[index]}
        .caption=${one.title}
        .links=${this.linksOf(index)}
        .credited=${about.credits}
        .tools=${this.toolsFor?.(index) ?? nothing}
      ></loupe-report-view>`;
    };
    return html`<div class="report-row">${part.views.map(view)}</div>`;
  }

  private linksOf(index: number): ViewLinks {
    const href = this.filtering?.href ?? this.href;
    return {
      state: `${index} ${href.toString()}`,
      linkTo: (filters) => link(afterClick(href, index, filters)),
      isChosen: (filters) => isChosenIn(href, index, filters),
    };
  }

  private filterBar(): unknown {
    const { href, addresses } = this;
    const { facets = [] } = this.report.config;
    const filters = this.filtering?.filters ?? [];
    if (facets.length + filters.length === 0) return nothing;
    const chip = ({ pair, words, reachesAny }: FilterWords): TemplateResult =>
      html`<li class="chip ${reachesAny ? "" : "is-idle"}">
        <span>${words}${reachesAny ? "" : " (reaches no view)"}</span>
        <a href=${link(withoutFilters(href, [pair]))} aria-label="Remove: ${words}">${icon("close")}</a>
      </li>`;
    return html`<div
      class="report-filters cluster ${filters.length > 0 ? "is-filtered" : ""}"
      role="group"
      aria-label="Filter the report"
    >
      <span class="soft">${filters.length > 0 ? "Filtered by" : "Filter by"}</span>
      ${facets.map((field) => html`<loupe-report-facet .field=${field} .addresses=${addresses} .href=${href}></loupe-report-facet>`)}
      <ul class="chips plain-list cluster" aria-label="Filters" ?hidden=${filters.length === 0}>
        ${filters.map(chip)}
      </ul>
      ${filters.length > 1 ? html`<a class="report-clear" href=${link(withoutFilters(href, filtersIn(href)))}>Clear all</a>` : nothing}
    </div>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-report": ReportElement;
  }
}
