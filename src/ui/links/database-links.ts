import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import type { Outcome } from "../../core/errors";
import type { LinkOverview, LinkReport } from "../../core/links/overview";
import { endWords } from "../../core/links/spelling";
import type { Suggestion } from "../../core/links/suggest";
import type { DatabasePage } from "../../core/pages/catalog-pages";
import { link } from "../navigation";
import { session } from "../session/session";
import { LatestWork, LightElement } from "../widgets/element";
import { diagram } from "./diagram";
import { refusalText, removeLink, suggestionLine, unmatchedLink } from "./link-actions";
import { suggestedLinks, unmatchedCount } from "./link-facts";
import "./link-form";
import "./links.css";

/** On a database's page: its diagram, its links and how well they match, suggestions, and a form for any other. */
@customElement("loupe-database-links")
export class DatabaseLinks extends LightElement {
  @property({ attribute: false }) page!: DatabasePage;
  @state() private overview: LinkOverview | undefined;
  @state() private suggestions: Suggestion[] = [];
  @state() private unmatched = new Map<string, Outcome<number>>();
  @state() private isFormOpen = false;
  private readonly work = new LatestWork(this);

  override willUpdate(changed: PropertyValues): void {
    if (changed.has("page")) void this.load();
  }

  private async load(): Promise<void> {
    const { name } = this.page;
    const signal = this.work.begin();
    [this.suggestions, this.unmatched] = [[], new Map<string, Outcome<number>>()];
    const { value } = await (await session.whenOpen()).runner.call("linkOverview", [name], { signal });
    if (signal.aborted) return;
    this.overview = value;
    if (!value) return;
    void suggestedLinks().then((all) => {
      if (!signal.aborted)
        this.suggestions = all.filter(({ from, to }) => [from.database, to.database].includes(name));
    });
    for (const href of value.links.flatMap(({ unmatchedHref }) => unmatchedHref ?? [])) {
      const count = await unmatchedCount(href);
      if (signal.aborted) return;
      this.unmatched = new Map(this.unmatched).set(href, count);
    }
  }

  override render(): unknown {
    const { overview, page } = this;
    if (!overview || page.attached) return nothing;
    const { tables, declared, links } = overview;
    if (tables.length < 2 && declared.length + links.length === 0) return nothing;
    const onToggle = ({ target }: Event): void =>
      void (this.isFormOpen = (target as HTMLDetailsElement).open);
    return html`<section class="stack" aria-labelledby="links-heading">
      <h2 id="links-heading">Keys and links</h2>
      ${links.map((report) => this.line(report))}
      ${this.suggestions.map((suggestion) => html`<div class="notice"><div class="notice-text">${suggestionLine(suggestion)}</div></div>`)}
      ${diagram(overview, page.name)}
      <details @toggle=${onToggle}>
        <summary>Link two tables</summary>
        ${this.isFormOpen ? html`<loupe-link-form .tables=${tables} .database=${page.name}></loupe-link-form>` : nothing}
      </details>
    </section>`;
  }

  private line({ text, ends, refusal, unmatchedHref, isConfigured }: LinkReport): TemplateResult {
    const remove = html`<button aria-label="Remove the link ${text}" @click=${() => removeLink(text)}>
      Remove
    </button>`;
    const body = refusal
      ? refusalText(refusal)
      : html`<p>
          <strong>${endWords(ends!.from)}</strong> is linked to <strong>${endWords(ends!.to)}</strong>.
          ${this.matchWords(unmatchedHref!)}
        </p>`;
    return html`<div
      class="cluster link-line ${refusal ? "notice error" : ""}"
      role=${refusal ? "alert" : "group"}
    >
      ${body}${isConfigured ? nothing : remove}
    </div>`;
  }

  private matchWords(href: string): unknown {
    const count = this.unmatched.get(href);
    if (!count) return html`<span class="soft">Counting the rows that find no match…</span>`;
    if (count.problem) return html`<a href=${link(href)}>Show any rows that find no match</a>.`;
    return count.value === 0 ? "Every value finds its match." : html`${unmatchedLink(count.value, href)}.`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-database-links": DatabaseLinks;
  }
}
