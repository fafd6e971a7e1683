import { html, nothing, render } from "lit";
import { plural } from "../../common/counts";
import { isNumber, valueText } from "../../core/formats/value-text";
import { briefly } from "../../core/pages/cell-text";
import type { Cell, Grid } from "../../core/pages/cells";
import { icon } from "../widgets/icons";
import { copyCells, type Copied } from "./clipboard";
import { covered, reduceRange, type Range, type RangeAction, type Spot } from "./range";

/** A grid's selected cells: their marks, the bar that describes them, and copying them. */
export class CellSelection {
  range: Range | undefined;
  private marked: Element[] = [];
  private readonly bar = Object.assign(document.createElement("div"), { className: "selection-bar" });

  constructor(
    private readonly wrapper: HTMLElement,
    private grid: Grid,
    /** What edits the selected cell, if it can be edited. */
    private readonly editor: () => (() => void) | undefined,
  ) {
    wrapper.after(this.bar);
    this.describe();
    // Safari fires no copy event without selected text, unless this is cancelled.
    for (const type of ["beforecopy", "copy"]) document.addEventListener(type, this.onCopy);
  }

  release(): void {
    this.apply({ kind: "clear" });
    this.bar.remove();
    for (const type of ["beforecopy", "copy"]) document.removeEventListener(type, this.onCopy);
  }

  show(grid: Grid): void {
    this.grid = grid;
    this.apply({ kind: "clear" });
  }

  get isOneCell(): boolean {
    const { anchor, focus } = this.range ?? {};
    return anchor !== undefined && anchor.row === focus?.row && anchor.column === focus.column;
  }

  /** A row's cells, less the link that may come before them. */
  private cellsOf(row: HTMLTableRowElement): HTMLElement[] {
    return [...row.cells].slice(-this.grid.columns.length);
  }

  private get rows(): HTMLCollectionOf<HTMLTableRowElement> {
    return this.wrapper.querySelector("tbody")!.rows;
  }

  spotOf(target: Element | null): Spot | undefined {
    const cell = target?.closest<HTMLElement>(".rows-and-columns > tbody > tr > td");
    if (!cell || !this.wrapper.contains(cell)) return undefined;
    const row = cell.parentElement as HTMLTableRowElement;
    return { row: row.sectionRowIndex, column: Math.max(0, this.cellsOf(row).indexOf(cell)) };
  }

  get focusedCell(): HTMLElement | undefined {
    const row = this.range && this.rows[this.range.focus.row];
    return row && this.cellsOf(row)[this.range!.focus.column];
  }

  apply(action: RangeAction): void {
    const size = { rows: this.grid.rows.length, columns: this.grid.columns.length };
    const range = reduceRange(this.range, action, size);
    if (JSON.stringify(range) === JSON.stringify(this.range)) return;
    this.range = range;
    for (const cell of this.marked) cell.classList.remove("selected", "focused");
    this.marked = range
      ? covered(this.rows, range, "row").flatMap((row) => covered(this.cellsOf(row), range, "column"))
      : [];
    for (const cell of this.marked) cell.classList.add("selected");
    this.focusedCell?.classList.add("focused");
    this.describe();
  }

  private get cells(): Cell[][] {
    const { range, grid } = this;
    return range ? covered(grid.rows, range, "row").map(({ cells }) => covered(cells, range, "column")) : [];
  }

  private summary(): string {
    const { cells, range, grid } = this;
    if (!range) return "";
    if (!this.isOneCell) return `${plural(cells.length, "row")} × ${plural(cells[0]!.length, "column")}`;
    const { value } = cells[0]![0]!;
    return `${grid.columns[range.focus.column]!.name}: ${isNumber(value) ? valueText(value) : briefly(value)}`;
  }

  private describe(news?: string): void {
    const clear = (): void => {
      this.apply({ kind: "clear" });
      this.wrapper.focus({ preventScroll: true });
    };
    const edit = this.range && this.editor();
    const buttons = html`${edit ? html`<button @click=${edit}>Edit</button>` : nothing}
      <button @click=${() => this.copyByButton(false)}>Copy</button>
      <button @click=${() => this.copyByButton(true)}>Copy with headings</button>
      <button class="plain" aria-label="Clear the selection" @click=${clear}>${icon("close")}</button>`;
    // The live region is there before its first words, or they would not be read out.
    render(
      html`<span aria-live="polite">${news ?? this.summary()}</span>${this.range ? buttons : nothing}`,
      this.bar,
    );
    this.bar.classList.toggle("visually-hidden", !this.range);
  }

  private copied(withHeadings: boolean): Copied {
    const headings = covered(this.grid.columns, this.range!, "column").map(({ name }) => ({ value: name }));
    return copyCells(withHeadings ? [headings, ...this.cells] : this.cells);
  }

  private confirmCopy(): void {
    const all = this.cells.flat();
    const cut = all.filter(({ value, fullLength }) => typeof value === "string" && fullLength).length;
    const warning = cut > 0 ? `, with ${plural(cut, "very long text")} cut short. Export has them whole` : "";
    this.describe(`Copied ${plural(all.length, "cell")}${warning}`);
  }

  /** Set while a button is copying by way of the copy event. */
  private pending: Copied | undefined;

  private readonly onCopy = (event: Event): void => {
    // A number that is selected as text is copied exactly too, and not as it is written.
    const text = getSelection()?.toString().trim();
    const isNumberCell = this.isOneCell && isNumber(this.cells[0]![0]!.value) && !this.cells[0]![0]!.href;
    const isMine =
      this.range &&
      document.activeElement === this.wrapper &&
      (!text || (isNumberCell && text === this.focusedCell?.textContent));
    if (!isMine && !this.pending) return;
    event.preventDefault();
    if (event.type !== "copy") return;
    for (const [type, text] of Object.entries(this.pending ?? this.copied(false)))
      (event as ClipboardEvent).clipboardData?.setData(type, text);
    this.confirmCopy();
  };

  /** Not `navigator.clipboard`, which a page served over plain HTTP lacks, and which rewrites HTML. */
  private copyByButton(withHeadings: boolean): void {
    this.pending = this.copied(withHeadings);
    if (!document.execCommand("copy")) this.describe("The browser did not allow copying. Try Ctrl+C.");
    this.pending = undefined;
  }
}
