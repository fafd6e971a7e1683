import { html, nothing, type TemplateResult } from "lit";
import { customElement, property } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { plural } from "../../common/counts";
import type { TableFacts } from "../../core/catalog/catalog";
import { session } from "../session/session";
import { LatestWork, LightElement } from "../widgets/element";
import type { Item, Plan } from "./plan";

const HEADINGS: Record<Item["kind"], string> = {
  table: "Tables",
  view: "Views",
  index: "Indexes for searches and maps",
  link: "Links",
  formula: "Formulas",
  query: "Saved queries",
  report: "Reports",
};
/** A list this long gets a way to tick or untick it all. */
const MANY = 4;

/** All that a site would hold, each with a box to untick. Fires `tick`, with some keys and whether they are wanted. */
@customElement("loupe-public-list")
export class PublicList extends LightElement {
  @property({ attribute: false }) plan!: Plan;
  /** The keys of the items that the visitor has left out. */
  @property({ attribute: false }) unticked: ReadonlySet<string> = new Set();
  private readonly facts = new Map<string, TableFacts>();
  private readonly work = new LatestWork(this);

  override firstUpdated(): void {
    void this.describe(this.work.begin());
  }

  private async describe(signal: AbortSignal): Promise<void> {
    for (const { source } of session.opened.databases) {
      const tables = this.plan.items.filter(
        ({ database, kind }) => database === source.name && (kind === "table" || kind === "view"),
      );
      const onPart = (facts: TableFacts): void => {
        this.facts.set(tables.find(({ name }) => name === facts.name)!.key, facts);
        this.requestUpdate();
      };
      const names = tables.map(({ name }) => name);
      await session.running!.backend.call("describeTables", [source.name, names], { signal, onPart });
    }
  }

  override render(): TemplateResult {
    const { items, files } = this.plan;
    const groups = Object.entries(HEADINGS).map(([kind, heading]) => {
      const listed = items.filter((item) => item.kind === kind);
      return listed.length > 0 ? this.group(heading, listed) : nothing;
    });
    const own = html`<details>
      <summary>${plural(files.length, "file")} of templates, plugins and styles</summary>
      <ul>
        ${files.map(([name]) => html`<li>${name}</li>`)}
      </ul>
    </details>`;
    return html`${groups}${files.length > 0 ? own : nothing}`;
  }

  private tick(items: Item[], isTicked: boolean): void {
    this.dispatchEvent(new CustomEvent("tick", { detail: [items.map(({ key }) => key), isTicked] }));
  }

  private group(heading: string, items: Item[]): TemplateResult {
    const hasAll = items.every(({ key }) => !this.unticked.has(key));
    const all = html`<button type="button" class="as-link" @click=${() => this.tick(items, !hasAll)}>
      ${hasAll ? "Untick" : "Tick"} all <span class="visually-hidden">${heading}</span>
    </button>`;
    return html`<section>
      <div class="cluster">
        <h3>${heading}</h3>
        ${items.length >= MANY ? all : nothing}
      </div>
      <ul class="listings plain-list">
        ${items.map((item) => this.item(item))}
      </ul>
    </section>`;
  }

  private item(item: Item): TemplateResult {
    const { key, database, name, detail, isLost } = item;
    const { columns, count } = this.facts.get(key) ?? {};
    const note = isLost
      ? "Left out, since it needs something that is not published."
      : (detail ?? columns?.value?.join(", "));
    const prefix = database !== undefined && session.opened.databases.length > 1 ? `${database} / ` : "";
    const onChange = ({ target }: Event): void => this.tick([item], (target as HTMLInputElement).checked);
    return html`<li class="public-item">
      <label>
        <input
          type="checkbox"
          .checked=${live(!isLost && !this.unticked.has(key))}
          ?disabled=${isLost}
          @change=${onChange}
        />
        <span>${prefix}${name}</span>
      </label>
      <span class="soft public-note">${note}</span>
      <span class="soft public-count"
        >${count?.value === undefined ? nothing : plural(count.value, "row")}</span
      >
    </li>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-public-list": PublicList;
  }
}
