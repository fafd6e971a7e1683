import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { repeat } from "lit/directives/repeat.js";
import { foldText } from "../../common/fold-text";
import { Href, type Pair } from "../../core/addresses/href";
import type { ColumnKind } from "../../core/facets/columns/verdict";
import { operatorOn } from "../../core/facets/filter-keys";
import type { FacetHeading, TablePage } from "../../core/pages/table-page";
import { formatBytes } from "../../sources/notices";
import { LightElement } from "../widgets/element";
import { columnKinds, kindsKey } from "../filters/column-kinds";
import { link, navigate } from "../navigation";
import type { FacetLoader } from "./facet-loader";
import { session } from "../session/session";
import { Arrangement } from "./arrangement";
import "./column-arranger";
import { closedHref, columnEntry, facetArgument, typeNote, type Entry } from "./column-entry";
import "./column-list.css";
import { Pictures } from "./pictures";
import { SlowMark } from "./slow-mark";

/** Every column of one table, with a picture of its values. Opening one makes it a facet. */
@customElement("loupe-column-list")
export class ColumnList extends LightElement {
  @property({ attribute: false }) page!: TablePage;
  /** It changes in place, and is set again whenever it has. */
  @property({ attribute: false, hasChanged: () => true }) loader!: FacetLoader;
  /** Set while a chart or a map has more need of the worker. */
  @property({ attribute: false }) waits = false;
  @state() private sought = "";
  @state() private isArranging = false;
  @state() private kinds: ReadonlyMap<string, ColumnKind> = new Map();
  private kindsKnown: Promise<void> | undefined;
  /** The facets that a link, the config or a menu asked for come first. One that is opened here stays under the pointer. */
  private readonly leading = new Set<string>();
  private readonly openedHere = new Set<string>();
  private arrived: string | undefined;
  private readonly pictures = new Pictures(this);
  private readonly slowCounts = new SlowMark(this, "slow-counts");
  private readonly slowPictures = new SlowMark(this, "slow-pictures");

  private get href(): Href {
    return Href.parse(this.loader.href);
  }

  private get isPictured(): boolean {
    return session.settings.allow_facet && !this.href.flag("_nofacet");
  }

  override willUpdate(changed: PropertyValues<this>): void {
    const { page, loader } = this;
    if (changed.has("page")) this.notePage(changed.get("page"));
    const latest = loader.draggedTo ?? loader.href;
    // What could not even be counted in time, or was stopped, is not tried column by column.
    const wasGivenUp = /time|cancelled/.test(loader.count?.problem?.cause ?? "");
    const isFree = !loader.isBusy && !wasGivenUp && !this.waits;
    if (isFree) this.kindsKnown ??= this.loadKinds();
    this.pictures.follow(latest, latest === page.href && isFree && this.isPictured);
  }

  private notePage(before: TablePage | undefined): void {
    const { facets, fields } = this.page;
    // What the visitor added is what they are asking about.
    for (const { name, removeHref } of fields) if (removeHref) this.leading.add(name);
    if (!before || kindsKey(before) !== kindsKey(this.page)) this.kindsKnown = undefined;
    for (const { id, column } of facets) {
      if (
        before?.facets.some((facet) => facet.id === id) ||
        (this.openedHere.has(column) && column !== this.page.rowid)
      )
        continue;
      this.leading.add(column);
      if (before) [this.arrived, this.sought, this.isArranging] = [column, "", false];
    }
  }

  private async loadKinds(): Promise<void> {
    const kinds = await columnKinds(this.page);
    if (kinds.size > 0) this.kinds = kinds;
  }

  override updated(): void {
    this.slowCounts.follow(this.loader.stale.size > 0);
    this.slowPictures.follow(this.isPictured && this.pictures.stale.length > 0);
    const { arrived } = this;
    this.arrived = undefined;
    if (arrived === undefined) return;
    const entries = [...this.querySelectorAll<HTMLElement>(".facet-info")];
    entries.find(({ dataset }) => dataset.column === arrived)?.scrollIntoView({ block: "nearest" });
  }

  override render(): TemplateResult {
    const { page, href } = this;
    // A summary has columns of its own.
    const isArranging = this.isArranging && !page.grouping;
    const keys = page.grid.columns.filter(({ isKey }) => isKey).map(({ name }) => name);
    const unlisted = page.fields
      .filter(({ name, formula, removeHref }) => !formula && !removeHref && href.has("_col", name))
      .map(({ name }) => name);
    const arrangement = new Arrangement(href, page.allColumns, keys, unlisted);
    const sought = foldText(this.sought.trim());
    // The rows' own numbers say nothing about them, so those are listed only when asked for.
    const listed = arrangement.order
      .filter((name) => name !== page.rowid || sought)
      .flatMap((name) => [name, ...(this.kinds.get(name)?.keys ?? []).map((key) => key.name)]);
    // A field that has been removed leaves nothing behind.
    const leading = [...this.leading].filter(
      (name) => listed.includes(name) || page.facets.some(({ column }) => column === name),
    );
    const order = isArranging ? arrangement.order : [...new Set([...leading, ...listed])];
    const names = sought
      ? order.filter((name) => foldText(`${name} ${this.headingOf(name)}`).includes(sought))
      : order;
    const arrange = (): void => {
      this.isArranging = !isArranging;
      for (const column of this.leading)
        if (!page.facets.some((facet) => facet.column === column)) this.leading.delete(column);
    };
    return html`<div class="column-tools">
        <input
          type="text"
          aria-label="Find a column"
          placeholder="Find a column"
          autocomplete="off"
          .value=${this.sought}
          @input=${({ target }: InputEvent) => (this.sought = (target as HTMLInputElement).value)}
        />
        <button
          ?hidden=${Boolean(page.grouping)}
          aria-pressed=${isArranging}
          title="Show, hide and reorder columns"
          @click=${arrange}
        >
          Arrange
        </button>
      </div>
      <button class="as-link add-column" aria-haspopup="dialog" @click=${this.addColumn}>Add a column</button>
      ${isArranging ? html`<loupe-column-arranger .arrangement=${arrangement} .names=${names}></loupe-column-arranger>` : this.entries(names, arrangement, href)}
      <p class="facet-note" role="status" ?hidden=${names.length > 0}>
        ${names.length > 0 ? "" : "No column has that in its name."}
      </p>
      ${isArranging || sought ? nothing : this.suggestions()}${isArranging ? nothing : this.offer()}`;
  }

  private entries(names: string[], { hidden }: Arrangement, href: Href): TemplateResult {
    const { page, pictures, loader, isPictured } = this;
    const { allow_facet: allowsFacets } = session.settings;
    const entries = names.flatMap((column): Entry[] => {
      const facets = page.facets.filter((facet) => facet.column === column);
      return (facets.length > 0 ? facets : [undefined]).map((facet, i) => ({
        column,
        heading: this.headingOf(column),
        isNested: !page.allColumns.includes(column) && facet === undefined,
        daysFacet: this.facetFor("date", column),
        facet,
        siblings: facets.filter((other) => other !== facet).map(({ type }) => type),
        isFirst: i === 0,
        kind: this.kindOf(column)?.kind,
        picture: isPictured ? pictures.of(column) : undefined,
        isPictureStale: isPictured && pictures.isStale(column),
        isHidden: hidden.has(column),
        isFiltered: href.pairs.some(([key]) => operatorOn(column, key) !== undefined),
        toggle: (facet ? facet.removeHref !== undefined : allowsFacets)
          ? () => void this.toggle(column, facet)
          : undefined,
      }));
    });
    const keyOf = ({ column, facet, isFirst }: Entry): string => `${isFirst ? "" : facet!.type}:${column}`;
    return html`<div class="facet-results">
      ${repeat(entries, keyOf, (entry) => columnEntry(entry, loader))}
    </div> `;
  }

  private async addColumn(): Promise<void> {
    (await import("../fields/field-dialog")).openFieldDialog(this.page);
  }

  private headingOf(name: string): string {
    const fields = [...this.page.fields, ...[...this.kinds.values()].flatMap(({ keys }) => keys ?? [])];
    return fields.find((field) => field.name === name)?.heading ?? name;
  }

  /** Datasette's facet of days is in UTC, where a cell may show another day. */
  private facetFor(type: string, column: string): Pair {
    const isMisled = type === "date" && this.kinds.get(column)?.clock?.misleadsDate;
    return isMisled ? ["_facet", `${column}:day`] : [facetArgument(type), column];
  }

  private offer(): unknown {
    const { unfetched } = this.pictures;
    if (unfetched.length === 0) return nothing;
    const bytes = unfetched.reduce((sum, one) => sum + (one.bytes ?? 0), 0);
    return html`<p class="facet-note picture-offer">
      ${bytes > 0 ? html`<button class="as-link" @click=${() => this.pictures.download()}>Load ${formatBytes(bytes)}</button> to picture these rows.` : "Some pictures need the whole file: choose Download all."}
    </p>`;
  }

  /** A picture knows better about a column whose first and last rows are blank. */
  private kindOf(column: string): ColumnKind | undefined {
    const picture = this.pictures.of(column)?.value;
    const known = this.kinds.get(column);
    return picture?.distinct && !known?.keys ? picture : known;
  }

  private async toggle(column: string, facet: FacetHeading | undefined): Promise<void> {
    this.openedHere.add(column);
    if (facet) return navigate(closedHref(this.href, facet.type, column, facet.removeHref!));
    this.kindsKnown ??= this.loadKinds();
    if (!this.kindOf(column)) await this.kindsKnown;
    const type = this.kindOf(column)?.opens ?? "column";
    if (this.isConnected) navigate(this.href.without("_nofacet").add(facetArgument(type), column));
  }

  private suggestions(): unknown {
    const { page, href } = this;
    const offered = (this.loader.suggestions ?? []).map(
      ({ column, type }) => [this.headingOf(column) + typeNote(type), { column, type }] as const,
    );
    const unopened = [...new Map(offered)].filter(
      ([, { column, type }]) => !page.facets.some((facet) => facet.column === column && facet.type === type),
    );
    if (unopened.length === 0) return nothing;
    return html`<section class="suggested-facets">
      <h2>Suggested facets</h2>
      <div class="cluster">
        ${unopened.map(([name, { column, type }]) => html`<a class="button" href=${link(href.add(...this.facetFor(type, column)))} @click=${() => this.openedHere.delete(column)}>${name}</a>`)}
      </div>
    </section>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-column-list": ColumnList;
  }
}
