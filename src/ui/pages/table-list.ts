import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { plural } from "../../common/counts";
import type { Listing, TableFacts } from "../../core/catalog/catalog";
import { LISTING_SECTIONS } from "../../core/pages/listing-sections";
import { LatestWork, LightElement } from "../widgets/element";
import { link } from "../navigation";
import { session } from "../session/session";
import { padlock } from "../widgets/icons";
import { shortfallText } from "../widgets/shortfall";
import "./table-list.css";

const FILTER_FROM = 16;

/** A database's tables, views and canned queries. Their columns and counts arrive late. */
@customElement("loupe-table-list")
export class TableList extends LightElement {
  @property({ attribute: false }) database = "";
  @property({ attribute: false }) listings: Listing[] = [];
  @state() private filter = "";
  @state() private showsHidden = false;
  private facts = new Map<string, TableFacts>();
  private readonly work = new LatestWork(this);
  private frame = 0;

  override willUpdate(changed: PropertyValues): void {
    if (changed.has("listings")) this.facts = new Map();
    if (changed.has("listings") || changed.has("showsHidden")) void this.describe();
  }

  private async describe(): Promise<void> {
    const signal = this.work.begin();
    const dispatcher = await session.whenOpen();
    const missing = (): string[] =>
      this.listings
        .filter(
          (one) => one.kind !== "query" && (this.showsHidden || !one.hidden) && !this.facts.has(one.name),
        )
        .map(({ name }) => name);
    const onPart = (facts: TableFacts): void => {
      this.facts.set(facts.name, facts);
      cancelAnimationFrame(this.frame);
      this.frame = requestAnimationFrame(() => this.requestUpdate());
    };
    while (missing().length > 0) {
      const { problem } = await dispatcher.runner.call("describeTables", [this.database, missing()], {
        signal,
        onPart,
      });
      if (!problem || problem.cause === "cancelled") return;
      // The table that the worker was stopped on is given up, and the rest go on.
      onPart({ name: missing()[0]!, columns: { value: [] }, count: { problem } });
    }
  }

  override render(): TemplateResult {
    const words = this.filter.toLowerCase();
    const matching = this.listings.filter(({ name, title }) =>
      `${name} ${title ?? ""}`.toLowerCase().includes(words),
    );
    const [shown, hidden] = [matching.filter((one) => !one.hidden), matching.filter((one) => one.hidden)];
    const onInput = ({ target }: Event): void => void (this.filter = (target as HTMLInputElement).value);
    const onToggle = ({ target }: Event): void =>
      void (this.showsHidden = (target as HTMLDetailsElement).open);
    return html`${
      this.listings.filter((one) => !one.hidden).length >= FILTER_FROM
        ? html`<input
            type="search"
            aria-label="Find a table in ${this.database}"
            placeholder="Find a table"
            @input=${onInput}
          />`
        : nothing
    }
    ${LISTING_SECTIONS.map(([kind, heading]) => {
      const items = shown.filter((one) => one.kind === kind);
      return items.length > 0
        ? html`<section>
            <h2>${heading} <span class="soft">${items.length}</span></h2>
            ${this.list(items)}
          </section>`
        : nothing;
    })}
    ${matching.length === 0 ? html`<p class="soft">${this.filter ? "Nothing has that name." : "There are no tables here."}</p>` : nothing}
    ${
      hidden.length > 0
        ? html`<details @toggle=${onToggle}>
            <summary class="soft">${plural(hidden.length, "hidden table")}</summary>
            ${this.showsHidden ? this.list(hidden) : nothing}
          </details>`
        : nothing
    }`;
  }

  private list(items: Listing[]): TemplateResult {
    return html`<ul class="listings plain-list">
      ${items.map((item) => this.item(item))}
    </ul>`;
  }

  private item({ name, href, title, description, kind, isPrivate }: Listing): TemplateResult {
    const { columns, count } = (kind !== "query" && this.facts.get(name)) || {};
    const problem = columns?.problem ?? (count?.problem?.cause ? undefined : count?.problem);
    const counted = count?.problem
      ? html`<span title=${shortfallText(count.problem)}>not counted</span>`
      : count && plural(count.value, "row");
    return html`<li class="db-table">
      <a href=${link(href)}>${title ?? name}${padlock(isPrivate)}</a>
      <span class="listing-count soft">${counted ?? nothing}</span>
      ${
        problem
          ? html`<span class="listing-note unreadable">Cannot be read: ${problem.message}</span>`
          : html`<span class="listing-note soft">${description ?? columns?.value?.join(", ")}</span>`
      }
    </li>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-table-list": TableList;
  }
}
