import type { Grid } from "../../core/pages/cells";
import { ColumnLayout } from "./column-layout";
import { actionOfKey, type Spot } from "./range";
import { CellSelection } from "./selection";
import "./tools.css";

const WIDTH_KEYS = new Map([
  ["+", 1.25],
  ["=", 1.25],
  ["-", 0.8],
]);
/** How far a drag scrolls in a frame, for each pixel that it has gone past the edge. */
const SCROLL_RATE = 0.4;
const CONTROLS = "a, button, input, select, summary";

type Drag =
  | { kind: "width"; column: number; startX: number; startWidth: number }
  /** Until it leaves its first cell, it is a click or selects text. */
  | { kind: "cells"; start: Spot; extend: boolean; hasLeft: boolean; x: number; y: number }
  | { kind: "tap"; at: Spot };

/** Turns the pointer and the keys on a grid into a selection of cells and the widths of columns. */
export class GridTools {
  private readonly wrapper: HTMLElement;
  private readonly selection: CellSelection;
  private readonly layout: ColumnLayout;
  private drag: Drag | undefined;
  /** The cell that is being saved, which stays selected when the changed rows arrive. */
  private edited: { at: Spot; row: string } | undefined;

  constructor(
    host: HTMLElement,
    private grid: Grid,
    private table: string | undefined,
  ) {
    this.wrapper = host.querySelector(".table-wrapper")!;
    this.selection = new CellSelection(this.wrapper, grid, () => this.editor());
    this.layout = new ColumnLayout(this.wrapper, grid);
  }

  show(grid: Grid, table: string | undefined): void {
    this.endDrag();
    this.selection.show((this.grid = grid));
    this.layout.show(grid, table === this.table);
    this.table = table;
    const { at, row } = this.edited ?? {};
    if (at && grid.rows[at.row]?.href === row) this.selection.apply({ kind: "point", at, extend: false });
    this.edited = undefined;
  }

  release(): void {
    this.endDrag();
    this.selection.release();
    this.layout.release();
  }

  scaleColumn(column: number, factor: number): void {
    this.layout.resize(column, this.layout.widthOf(column) * factor);
  }

  handle(event: Event): void {
    this.layout.stick();
    if (event instanceof KeyboardEvent) return this.press(event);
    const pointer = event as PointerEvent;
    if (event.type === "pointerdown") this.down(pointer);
    if (event.type === "pointermove") this.move(pointer);
    if (event.type === "pointerup") this.up();
    if (event.type === "pointercancel") this.endDrag();
    const resized = event.type === "dblclick" ? this.resizedBy(event) : undefined;
    if (resized !== undefined) this.layout.resize(resized);
    else if (event.type === "dblclick" && this.isOnCell(event.target as Element)) this.editor()?.();
  }

  private isOnCell(target: Element): boolean {
    return this.selection.spotOf(target) !== undefined && !target.closest(CONTROLS);
  }

  /** Opens the editor of the one selected cell. Undefined unless that is in a real table's row. */
  private editor(): (() => void) | undefined {
    const { selection, grid } = this;
    const at = selection.range?.focus;
    const [row, column] = at ? [grid.rows[at.row]?.href, grid.columns[at.column]] : [];
    if (!at || !selection.isOneCell || !row || !column || column.isKey || this.table === undefined)
      return undefined;
    const onSaving = (): void => void (this.edited = { at, row });
    const onClose = (): void => this.wrapper.focus({ preventScroll: true });
    const cell = { row, column: column.name, element: selection.focusedCell!, onSaving, onClose };
    return () => void import("../writing/cell-editor").then(({ CellEditor }) => CellEditor.open(cell));
  }

  private resizedBy({ target }: Event): number | undefined {
    const header = (target as Element).closest(".column-resizer")?.parentElement;
    return header ? this.layout.columnOf(header) : undefined;
  }

  private down(event: PointerEvent): void {
    if (event.button !== 0) return;
    const { clientX: x, clientY: y, shiftKey: extend } = event;
    const target = event.target as Element;
    const column = this.resizedBy(event);
    if (column !== undefined) {
      this.drag = { kind: "width", column, startX: x, startWidth: this.layout.widthOf(column) };
      return this.capture(event, target);
    }
    const at = this.selection.spotOf(target);
    const isControl = target.closest(CONTROLS) !== null;
    if (!at) return;
    // A finger that moves is scrolling, so a range is two taps.
    if (event.pointerType === "touch") return void (this.drag = isControl ? undefined : { kind: "tap", at });
    const drag: Drag = { kind: "cells", start: at, extend, hasLeft: false, x, y };
    this.drag = drag;
    if (extend && this.selection.range) this.beginRange(drag, event);
    else if (!isControl) this.selection.apply({ kind: "point", at, extend: false });
  }

  private move(event: PointerEvent): void {
    const { drag } = this;
    if (!drag || drag.kind === "tap") return;
    if (event.buttons === 0) return this.endDrag();
    if (drag.kind === "width")
      return this.layout.resize(drag.column, drag.startWidth + event.clientX - drag.startX);
    [drag.x, drag.y] = [event.clientX, event.clientY];
    const at = this.spotNear(drag);
    if (!at || (!drag.hasLeft && at.row === drag.start.row && at.column === drag.start.column)) return;
    if (!drag.hasLeft) this.beginRange(drag, event);
    this.selection.apply({ kind: "point", at, extend: true });
  }

  private up(): void {
    if (this.drag?.kind === "tap")
      this.selection.apply({ kind: "point", at: this.drag.at, extend: this.selection.isOneCell });
    this.endDrag();
  }

  private beginRange(drag: Drag & { kind: "cells" }, event: PointerEvent): void {
    drag.hasLeft = true;
    // The click then goes to the wrapper, and not to a link in the cell.
    this.capture(event, this.wrapper);
    this.selection.apply({ kind: "point", at: drag.start, extend: drag.extend });
    const scroll = (): void => {
      if (this.drag !== drag) return;
      const { left, right, top, bottom } = this.cellArea();
      const [x, y] = [overshoot(drag.x, left, right), overshoot(drag.y, top, bottom)];
      this.wrapper.scrollBy(x * SCROLL_RATE, y * SCROLL_RATE);
      const at = (x || y) && this.spotNear(drag);
      if (at) this.selection.apply({ kind: "point", at, extend: true });
      requestAnimationFrame(scroll);
    };
    scroll();
  }

  private capture({ pointerId }: PointerEvent, holder: Element): void {
    this.wrapper.classList.add("dragging");
    getSelection()?.removeAllRanges();
    try {
      holder.setPointerCapture(pointerId);
    } catch {
      // The pointer was lifted while this module was loading.
    }
  }

  private endDrag(): void {
    if (this.drag?.kind === "cells" && this.drag.hasLeft) {
      getSelection()?.removeAllRanges();
      this.wrapper.focus({ preventScroll: true });
    }
    this.drag = undefined;
    this.wrapper.classList.remove("dragging");
  }

  /** The part of the window in which cells show. */
  private cellArea(): { left: number; right: number; top: number; bottom: number } {
    const { wrapper } = this;
    const box = wrapper.getBoundingClientRect();
    const heading = wrapper.querySelector("tr")!.lastElementChild!.getBoundingClientRect();
    return {
      left: box.left + 2,
      right: Math.min(box.left + wrapper.clientWidth, heading.right) - 2,
      top: Math.max(heading.bottom, 0) + 2,
      bottom: Math.min(box.top + wrapper.clientHeight, innerHeight) - 2,
    };
  }

  private spotNear({ x, y }: { x: number; y: number }): Spot | undefined {
    const { left, right, top, bottom } = this.cellArea();
    const stack = document.elementsFromPoint(x - overshoot(x, left, right), y - overshoot(y, top, bottom));
    return this.selection.spotOf(stack.find((element) => element.matches("td")) ?? null);
  }

  private press(event: KeyboardEvent): void {
    if (event.target !== this.wrapper) return;
    const { selection } = this;
    const action = actionOfKey(event);
    const control = selection.focusedCell?.querySelector<HTMLElement>(CONTROLS);
    const factor = event.ctrlKey || event.metaKey ? undefined : WIDTH_KEYS.get(event.key);
    if (action) {
      getSelection()?.removeAllRanges();
      selection.apply(action);
      if (action.kind === "move")
        selection.focusedCell?.scrollIntoView({ block: "nearest", inline: "nearest" });
    } else if (factor && selection.range) this.scaleColumn(selection.range.focus.column, factor);
    else if (event.key === "Enter" && control) control.click();
    else if (event.key === "Enter" || event.key === "F2") this.editor()?.();
    else return;
    event.preventDefault();
  }
}

/** How far a position lies outside an interval, and on which side. */
function overshoot(position: number, start: number, end: number): number {
  return position < start ? position - start : Math.max(0, position - end);
}
