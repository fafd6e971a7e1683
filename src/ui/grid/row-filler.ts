import { sleep } from "../../common/sleep";
import type { GridRow } from "../../core/pages/cells";
import { afterPaint } from "../widgets/element";
import type { RowBuilder } from "./row-builder";

/** Cells that are made in one go. The rest follow in later frames, so that a wide page never blocks the thread. */
const CELLS_AT_FIRST = 1500;
const CELLS_PER_FRAME = 300;
/** In pixels. */
const LEAST_HEIGHT = { row: 29, cardLine: 22, aboveRows: 130 };
/** The rows out of view wait while counts, a chart or a drag have more need of the thread, but not for long. */
const WAIT_MS = { least: 120, most: 1000 };
const AT_WORK = "main [aria-busy=true], main progress";
/** Each of these may be about to need the other rows. Ctrl+F is a key like any other. */
const WANTS_ROWS = ["wheel", "scroll", "keydown", "beforeprint"];

/** Puts rows into a grid's table: those in view at once, and the rest when the page has time for them. */
export class RowFiller {
  /** What the rows in the table were drawn for. */
  private shape = "";
  /** Where the rows began in the window when last seen. Asking before they are drawn would lay out those that are going. */
  private top = LEAST_HEIGHT.aboveRows;
  private isScrolled = false;
  private work = new AbortController();

  /** @param spacer Stands in for the rows that are yet to come, so that the scroll bar stays as it is. */
  constructor(
    private readonly wrapper: HTMLElement,
    private readonly body: HTMLTableSectionElement,
    private readonly spacer: HTMLElement,
  ) {
    wrapper.addEventListener("scroll", () => (this.isScrolled = wrapper.scrollTop > 0), { passive: true });
  }

  /** Settles with whether these are still the rows to show, once the first of them are laid out. */
  async fill(builder: RowBuilder, rows: GridRow[], isCards: boolean): Promise<boolean> {
    this.work.abort();
    const { signal } = (this.work = new AbortController());
    const { body } = this;
    const columns = builder.data.columns.length;
    const height = isCards ? LEAST_HEIGHT.cardLine * columns : LEAST_HEIGHT.row;
    const keepRoomFor = (count: number): void => void (this.spacer.style.height = `${count * height}px`);

    // The rows of the page before are written over, so that a cell which stays the same is left alone.
    const shape = `${isCards} ${builder.shape}`;
    if (shape !== this.shape) body.replaceChildren();
    this.shape = shape;
    const old = [...body.rows];
    const count = Math.min(rows.length, Math.ceil(CELLS_AT_FIRST / columns));
    const fitting = (): number => Math.max(1, Math.ceil((innerHeight - this.top) / height));
    let inView = this.isScrolled ? count : Math.min(count, fitting());
    // Rows that will be out of view are written over apart, where nothing that was laid out need be told.
    for (const row of old.slice(inView)) row.remove();
    const first = rows.slice(0, count).map((row, i) => builder.draw(row, isCards, old[i]));
    // The widest are laid out too, or the columns would jump when they came.
    first.forEach((row, i) => (row.hidden = i >= inView && (isCards || !builder.widestRows.has(i))));
    body.append(...first.slice(Math.min(old.length, inView)));
    const [hidden, unmade] = [first.filter((row) => row.hidden), rows.slice(first.length)];
    keepRoomFor(hidden.length + unmade.length);

    const drawMore = (count: number): void => {
      const shown = hidden.splice(0, count);
      for (const row of shown) row.hidden = false;
      body.append(...unmade.splice(0, count - shown.length).map((row) => builder.draw(row, isCards)));
      keepRoomFor(hidden.length + unmade.length);
    };
    const fillWindow = (): void => {
      this.top = Math.max(0, this.wrapper.getBoundingClientRect().top);
      if (fitting() > inView) drawMore(fitting() - inView);
      inView = Math.max(inView, fitting());
    };
    const fillRest = async (): Promise<void> => {
      await this.turnOfTheRest(fillWindow, signal);
      while (hidden.length + unmade.length > 0 && !signal.aborted && body.isConnected) {
        drawMore(Math.ceil(CELLS_PER_FRAME / columns));
        await afterPaint();
      }
    };
    await afterPaint();
    if (!signal.aborted && hidden.length + unmade.length > 0) void fillRest();
    return !signal.aborted;
  }

  /** @param meanwhile Called now and then, since what stands above the rows may change its height. */
  private async turnOfTheRest(meanwhile: () => void, replaced: AbortSignal): Promise<void> {
    const over = new AbortController();
    const ended = new Promise((resolve) => (over.signal.onabort = resolve));
    const end = (): void => over.abort();
    const options = { signal: over.signal, passive: true, capture: true };
    replaced.addEventListener("abort", end, options);
    for (const type of WANTS_ROWS) addEventListener(type, end, options);
    this.wrapper.addEventListener("pointerdown", end, options);
    for (let waited = 0; !over.signal.aborted; waited += WAIT_MS.least) {
      meanwhile();
      if (waited >= WAIT_MS.most || (waited > 0 && !document.querySelector(AT_WORK))) end();
      else await Promise.race([ended, sleep(WAIT_MS.least)]);
    }
  }
}
