import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { formatCount, plural } from "../../common/counts";
import { Href } from "../../core/addresses/href";
import type { TablePage } from "../../core/pages/table-page";
import type { Position } from "../../core/table/position";
import { LatestWork, LightElement } from "../widgets/element";
import { link, navigate } from "../navigation";
import { session } from "../session/session";

const SIZES = [10, 25, 50, 100, 250, 500, 1000];

export type Paged = Pick<TablePage, "href" | "grid" | "pageSize" | "firstHref" | "nextHref" | "grouping">;

/** Where a page is among its rows, the ways to the pages around it, and its size. */
@customElement("loupe-table-pager")
export class TablePager extends LightElement {
  @property({ attribute: false }) page!: Paged;
  /** How many rows there are in all, once that is known. */
  @property({ attribute: false }) total: number | undefined;
  @state() private position: Partial<Position> = {};
  /** The places of the pages that Next has led to, or would. */
  private readonly trail = new Map<string, Partial<Position>>();
  private readonly work = new LatestWork(this);

  override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has("page")) return;
    // The same address comes again when its rows have changed.
    if (changed.get("page")?.href === this.page.href) this.trail.clear();
    void this.locate();
  }

  /** A page is found by its token, so the rows before it must be counted, unless the visitor has paged past them. */
  private async locate(): Promise<void> {
    const signal = this.work.begin();
    const { href, grouping, firstHref } = this.page;
    this.arrive(grouping?.position ?? (firstHref ? (this.trail.get(href) ?? {}) : { before: 0 }));
    if (this.position.before !== undefined) return;
    const outcome = await session.dispatcher?.ask("position", href, { signal });
    if (outcome?.value && !signal.aborted) this.arrive(outcome.value);
  }

  private arrive(position: Partial<Position>): void {
    const { href, nextHref, grid } = this.page;
    const before = position.before === undefined ? undefined : position.before + grid.rows.length;
    this.position = position;
    if (nextHref) this.trail.set(nextHref, { before, previousHref: href });
  }

  override render(): TemplateResult {
    const { href, firstHref, nextHref, pageSize, grid } = this.page;
    const sizes = [...new Set([...SIZES, pageSize])]
      .filter((size) => size <= session.settings.max_returned_rows)
      .sort((a, b) => a - b);
    const resize = ({ target }: Event): void =>
      navigate(Href.parse(href).set("_size", (target as HTMLSelectElement).value));
    // One element for both states keeps the focus, and the others' places, while the next page loads.
    const step = (name: string, to: string | undefined, rel?: string): TemplateResult =>
      html`<a
        class="button"
        rel=${rel ?? nothing}
        href=${to ? link(to) : nothing}
        aria-disabled=${to ? nothing : "true"}
        >${name}<span class="wide-only"> page</span></a
      >`;
    const isPaged = Boolean(firstHref ?? nextHref);
    return html`<nav class="cluster" aria-label="Pages" ?hidden=${grid.rows.length === 0 && !isPaged}>
      ${isPaged ? [step("First", firstHref), step("Previous", this.position.previousHref, "prev"), step("Next", nextHref, "next")] : nothing}
      <span class="page-place soft">${this.place()}</span>
      <select
        aria-label="Rows per page"
        ?hidden=${!isPaged && grid.rows.length <= SIZES[0]!}
        @change=${resize}
      >
        ${sizes.map((size) => html`<option value=${size} .selected=${live(size === pageSize)}>${formatCount(size)} per page</option>`)}
      </select>
    </nav>`;
  }

  private place(): string {
    const { length } = this.page.grid.rows.filter(({ isTotal }) => !isTotal);
    const { before } = this.position;
    if (before === undefined || length === 0) return `${plural(length, "row")} on this page`;
    const total = this.page.nextHref ? this.total : before + length;
    const span =
      length === 1
        ? `Row ${formatCount(before + 1)}`
        : `Rows ${formatCount(before + 1)} to ${formatCount(before + length)}`;
    return total === undefined ? span : `${span} of ${formatCount(total)}`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-table-pager": TablePager;
  }
}
