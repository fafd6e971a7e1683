import type { Grid } from "../../core/pages/cells";

const NARROWEST = 44;
const WIDEST = 2000;
/** Pinned columns leave the rest of the width to those that scroll. */
const MOST_PINNED_SHARE = 0.45;
/** What a cell's padding and its "more" button take from its text. */
const ROOM_BESIDE_TEXT = 58;

let layouts = 0;

/** The widths that the visitor chose, and the key that stays in view. Both are style rules, so rows cost no more to make. */
export class ColumnLayout {
  /** By column name, so that they outlast a filter, a sort or a change of order. */
  private readonly widths = new Map<string, number>();
  private readonly sheet = new CSSStyleSheet();
  private readonly id = String(++layouts);
  private readonly observer = new ResizeObserver(() => this.pin());
  private isScrolled = false;
  private pinRules = "";
  private rules = "";

  constructor(
    private readonly wrapper: HTMLElement,
    private grid: Grid,
  ) {
    wrapper.dataset.layout = this.id;
    document.adoptedStyleSheets.push(this.sheet);
    wrapper.addEventListener("scroll", this.onScroll, { passive: true });
    this.show(grid, false);
    this.onScroll();
  }

  /** A sticky cell is a layer of its own, so cells stick only once they need to, or are about to. */
  stick(): void {
    this.wrapper.toggleAttribute("data-sticking", true);
  }

  private readonly onScroll = (): void => {
    this.isScrolled = this.wrapper.scrollLeft !== 0;
    if (this.isScrolled) this.stick();
  };

  release(): void {
    this.wrapper.removeEventListener("scroll", this.onScroll);
    this.observer.disconnect();
    document.adoptedStyleSheets = document.adoptedStyleSheets.filter((sheet) => sheet !== this.sheet);
  }

  show(grid: Grid, isSameTable: boolean): void {
    this.grid = grid;
    this.wrapper.toggleAttribute("data-sticking", this.isScrolled);
    if (!isSameTable) this.widths.clear();
    this.write();
    // Observing an element anew reports its size once it has been laid out.
    this.observer.disconnect();
    for (const element of [
      this.wrapper,
      ...this.headers.slice(0, this.keys.at(-1)! + 1),
      this.headers.at(-1),
    ])
      if (element) this.observer.observe(element);
  }

  private get headers(): HTMLElement[] {
    return [...this.wrapper.querySelector("tr")!.cells].slice(-this.grid.columns.length);
  }

  /** Rows with no key are known by their first column. */
  private get keys(): number[] {
    const keys = this.grid.columns.flatMap(({ isKey }, i) => (isKey ? [i] : []));
    return keys.length > 0 ? keys : [0];
  }

  columnOf(header: Element): number {
    return this.headers.indexOf(header as HTMLElement);
  }

  widthOf(column: number): number {
    return this.headers[column]!.getBoundingClientRect().width;
  }

  /** With no width, the column fits its content again. */
  resize(column: number, width?: number): void {
    const { name } = this.grid.columns[column]!;
    if (width === undefined) this.widths.delete(name);
    else this.widths.set(name, Math.round(Math.max(NARROWEST, Math.min(width, WIDEST))));
    this.write();
    this.pin();
  }

  private cellsIn(column: number, tag: "th" | "td"): string {
    const place = this.wrapper.querySelector("tr")!.cells.length - this.grid.columns.length + column + 1;
    return `[data-layout="${this.id}"]:not(.cards) > table > * > tr > ${tag}:nth-child(${place})`;
  }

  private widthRule(
    column: number,
    width: number,
    limit = `min-width: ${width}px; max-width: ${width}px`,
  ): string {
    const [heading, cells] = [this.cellsIn(column, "th"), this.cellsIn(column, "td")];
    return `${heading}, ${cells} { ${limit} }
      ${cells} { overflow: hidden; text-overflow: ellipsis; --clip-at: ${Math.max(width - ROOM_BESIDE_TEXT, 8)}px }
      ${heading} .heading > :first-child { overflow: hidden; min-width: 0; justify-content: safe flex-end }`;
  }

  private pin(): void {
    const { wrapper, headers } = this;
    const room = Math.floor(wrapper.clientWidth * MOST_PINNED_SHARE);
    const rules = [];
    let left = 0;
    for (const column of wrapper.scrollWidth > wrapper.clientWidth && headers.length > 1 ? this.keys : []) {
      const width = this.widthOf(column);
      const isChosen = this.widths.has(this.grid.columns[column]!.name);
      if (left + width > room && (left > 0 || isChosen)) break;
      const [heading, cells] = [this.cellsIn(column, "th"), this.cellsIn(column, "td")];
      if (width >= room) rules.push(this.widthRule(column, room, `max-width: ${room}px`));
      rules.push(`${heading}, ${cells} { box-shadow: inset -1px -1px var(--line) }
        ${heading} { position: sticky; left: ${left}px; z-index: 2; background: var(--panel) }
        [data-sticking]${cells} { position: sticky; left: ${left}px; z-index: 1; background: var(--cell, var(--page)) }`);
      left += Math.min(width, room);
    }
    this.pinRules = rules.join("\n");
    wrapper.style.scrollPaddingLeft = `${left}px`;
    // Sizes may not change again in the frame in which they are being reported.
    requestAnimationFrame(() => this.write());
  }

  private write(): void {
    const chosen = this.grid.columns.map(({ name }, i) =>
      this.widths.has(name) ? this.widthRule(i, this.widths.get(name)!) : "",
    );
    const rules = this.pinRules + chosen.join("");
    if (rules !== this.rules) this.sheet.replaceSync((this.rules = rules));
  }
}
