import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { formatCount } from "../../common/counts";
import { EMPTY_TEXT } from "../../common/no-value";
import { sleep } from "../../common/sleep";
import { Href } from "../../core/addresses/href";
import { isJson } from "../../core/formats/is-json";
import { jsonTokens } from "../../core/formats/json-text";
import { looksNumeric } from "../../core/formats/value-text";
import { filterKey } from "../../core/table/filter-pairs";
import { ask } from "../session/api";
import { LatestWork, LightElement } from "../widgets/element";
import "./value-list.css";

const MOST_VALUES = 200;
const TYPING_PAUSE_MS = 250;

/** The facet whose values an operator takes, where that is not the column's own. */
const FACET_ARGUMENTS = new Map([
  ["date", "_facet_date"],
  ["arraycontains", "_facet_array"],
  ["arraynotcontains", "_facet_array"],
]);

interface Offer {
  value: string;
  label: string | null;
  count: string;
}

interface Offers {
  results: Offer[];
  truncated: boolean;
}

/** Numbers become text, so that none is rounded. */
function parseExactly(json: string): unknown {
  return JSON.parse(
    jsonTokens(json)
      .map((token) => (looksNumeric(token) ? `"${token}"` : token))
      .join(""),
  );
}

/** The items of `is one of`, in either way of writing them. The last is the one being typed. */
function itemsOf(text: string): string[] {
  if (!text.startsWith("[")) return text.split(",").map((item) => item.trim());
  return [...(isJson(text) ? (parseExactly(text) as unknown[]).map(String) : []), ""];
}

function listText(items: string[]): string {
  const isPlain = items.every((item) => item === item.trim() && !/^\[|,|^$/.test(item));
  return isPlain ? items.join(", ") : JSON.stringify(items);
}

/** Offers a column's values, most common first, under the filter form's field. The field keeps the focus. */
@customElement("loupe-value-list")
export class ValueList extends LightElement {
  /** The rows whose values are offered. */
  @property({ attribute: false }) href = "";
  @property({ attribute: false }) column = "";
  /** The key of the chosen operator. */
  @property({ attribute: false }) operator = "";
  @state() private offers: Offers | undefined;
  @state() private isOpen = false;
  @state() private active = -1;
  @state() private sought = "";
  /** The most common values, once they have been asked for. */
  private common: Promise<Offers | undefined> | undefined;
  private readonly commonWork = new LatestWork(this);
  private readonly searchWork = new LatestWork(this);

  private get input(): HTMLInputElement {
    return this.parentElement!.querySelector("input")!;
  }

  private get takesList(): boolean {
    return this.operator === "in" || this.operator === "notin";
  }

  override firstUpdated(): void {
    const { input } = this;
    input.setAttribute("role", "combobox");
    input.setAttribute("aria-autocomplete", "list");
    input.setAttribute("aria-controls", "filter-values");
    for (const type of ["focus", "click", "input"]) input.addEventListener(type, () => void this.open());
    input.addEventListener("blur", () => this.close());
    input.form!.addEventListener("submit", () => this.close());
    input.addEventListener("keydown", (event) => this.press(event));
    if (document.activeElement === input) queueMicrotask(() => void this.open());
  }

  override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has("href") && !changed.has("column") && !changed.has("operator")) return;
    this.commonWork.cancel();
    this.searchWork.cancel();
    this.common = this.offers = undefined;
    if (this.isOpen) void this.open();
  }

  private close(): void {
    this.searchWork.cancel();
    this.isOpen = false;
  }

  private async open(): Promise<void> {
    const signal = this.searchWork.begin();
    const typed = this.takesList ? itemsOf(this.input.value).at(-1)! : this.input.value;
    [this.isOpen, this.active, this.sought] = [true, -1, typed];
    const common = await (this.common ??= this.fetch("", this.commonWork.begin()));
    if (signal.aborted) return;
    this.offers = common;
    // An item that is complete leaves the others in view, to be added to it.
    if (this.takesList && common?.results.some(({ value }) => value === typed)) this.sought = "";
    if (!common?.truncated || !this.sought) return;
    await sleep(TYPING_PAUSE_MS);
    const found = signal.aborted ? undefined : await this.fetch(typed, signal);
    if (!found || signal.aborted) return;
    // A foreign key's label is not searched in the database, so the common values stay on offer.
    const rare = found.results.filter(({ value }) => !common.results.some((one) => one.value === value));
    this.offers = { results: [...common.results, ...rare], truncated: found.truncated };
  }

  /** Undefined where the site allows no facets, or they cost too much. The field still takes any value. */
  private async fetch(typed: string, signal: AbortSignal): Promise<Offers | undefined> {
    const { column, operator } = this;
    const argument = FACET_ARGUMENTS.get(operator) ?? "_facet";
    const rows = Href.parse(this.href).keeping(
      ([key]) =>
        !/^_(facet(_[a-z]+)?|nofacet|next|size|sort|sort_desc|then|then_desc|group|agg|pivot|shape|extra)$/.test(
          key,
        ),
    );
    const narrowed = typed ? rows.add(filterKey(column, "contains"), typed) : rows;
    const href = narrowed.add(argument, column).add("_facet_size", String(MOST_VALUES)).add("_size", "0");
    const { value: reply } = await ask(href.withFormat("json").toString(), { signal });
    if (!reply) return undefined;
    const json = parseExactly(await new Response(reply.body).text()) as {
      facet_results?: { results: Record<string, Offers & { hideable: boolean }> };
    };
    // The configured facets come too, and cannot be hidden.
    const facet = Object.values(json.facet_results?.results ?? {}).find(({ hideable }) => hideable);
    // Neither a BLOB nor text with unreadable bytes can be put in the field.
    const isTypable = ({ value }: Offer): boolean => typeof value === "string" && !value.includes("\ufffd");
    return facet && { ...facet, results: facet.results.filter(isTypable) };
  }

  private get shown(): Offer[] {
    const sought = this.sought.toLowerCase();
    const chosen = this.takesList ? itemsOf(this.input.value) : [];
    const fits = ({ value, label }: Offer): boolean =>
      !chosen.includes(value) && `${value}\n${label ?? ""}`.toLowerCase().includes(sought);
    return this.isOpen ? (this.offers?.results.filter(fits) ?? []) : [];
  }

  private choose({ value }: Offer): void {
    const { input } = this;
    if (!this.takesList) {
      input.value = value;
      return this.close();
    }
    const items = itemsOf(input.value);
    const last = items.pop()!;
    input.value = listText([...items, ...(last && !this.sought ? [last] : []), value]);
    [this.sought, this.active] = ["", -1];
    this.requestUpdate();
  }

  private press(event: KeyboardEvent): void {
    const { shown, active } = this;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && !this.isOpen) void this.open();
    else if (step) this.active = Math.max(-1, Math.min(active + step, shown.length - 1));
    else if (event.key === "Enter" && shown[active]) this.choose(shown[active]);
    else if (event.key === "Escape" && shown.length > 0) this.close();
    else return;
    event.preventDefault();
  }

  override render(): TemplateResult {
    const { shown, active } = this;
    const option = (offer: Offer, i: number): TemplateResult => {
      const { value, label, count } = offer;
      const isLabelled = typeof label === "string" && label !== value;
      return html`<div
        id="filter-value-${i}"
        role="option"
        aria-selected=${i === active}
        @click=${() => this.choose(offer)}
      >
        <span dir="auto"
          >${isLabelled ? html`${label} <em class="key">${value}</em>` : value || EMPTY_TEXT}</span
        >
        <span class="soft">${formatCount(Number(count))}</span>
      </div>`;
    };
    return html`<div
      class="value-list"
      ?hidden=${shown.length === 0}
      @mousedown=${(event: Event) => event.preventDefault()}
    >
      <div id="filter-values" role="listbox" aria-label="Suggestions" tabindex="-1">${shown.map(option)}</div>
      ${this.offers?.truncated ? html`<p class="soft">The most common. Type to find others.</p>` : nothing}
    </div>`;
  }

  override updated(): void {
    const option = this.querySelector("[aria-selected=true]");
    this.input.setAttribute("aria-expanded", String(this.shown.length > 0));
    if (option) this.input.setAttribute("aria-activedescendant", option.id);
    else this.input.removeAttribute("aria-activedescendant");
    option?.scrollIntoView({ block: "nearest" });
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-value-list": ValueList;
  }
}
