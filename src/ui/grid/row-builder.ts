import { shortReal } from "../../core/formats/short-number";
import { isNumber, realText } from "../../core/formats/value-text";
import { briefly, keyColumnOf, typeClass } from "../../core/pages/cell-text";
import type { Cell, Grid, GridRow } from "../../core/pages/cells";
import { alignmentOf, isNumbered, readsLeftwards, widestIn } from "../../core/pages/grid-shape";
import { customCells, type Place } from "../plugins/cells";
import { isCustomised } from "../session/customised";
import { session } from "../session/session";
import { classOf } from "../widgets/class-names";
import { anchor, cellContent, type CellOptions } from "./cell";
import { isSketch, setContent, type Content } from "./sketch";

/** There is a class for each number of missing decimals up to this. */
const MOST_PADDING = 9;

/** What all of a column's cells share. */
interface Look {
  className: string;
  heading: string;
  options: CellOptions;
  alignment: ReturnType<typeof alignmentOf>;
  /** The most decimals that it shows. */
  decimals: number;
}

function setAttribute(element: Element, name: string, value: string | null): void {
  if (element.getAttribute(name) === value) return;
  if (value === null) element.removeAttribute(name);
  else element.setAttribute(name, value);
}

/** Draws a grid's rows with the DOM itself. A template for each cell is too slow for a thousand. */
export class RowBuilder {
  readonly isNumbered: boolean;
  /** The grid without the column that only numbers its rows. */
  readonly data: Grid;
  readonly hasLinkColumn: boolean;
  /** The rows that seem to hold some column's longest content. */
  readonly widestRows: Set<number>;
  /** The column whose values link to their rows. */
  private readonly linkedAt: number | undefined;
  private readonly looks: Look[];
  private readonly custom: ReturnType<typeof customCells>;
  /** A plugin or a site's script may give a cell's elements listeners, which must go when its value does. */
  private readonly keepsElements: boolean;

  constructor(
    grid: Grid,
    place: Place,
    private readonly options: CellOptions,
  ) {
    const { columns, rows } = grid;
    this.isNumbered = isNumbered(grid);
    this.data = this.isNumbered
      ? { columns: columns.slice(1), rows: rows.map((row) => ({ ...row, cells: row.cells.slice(1) })) }
      : grid;
    this.custom = customCells(
      place,
      columns.map(({ name }) => name),
    );
    this.keepsElements = !this.custom && !isCustomised(session.running!);
    this.linkedAt = keyColumnOf(grid);
    this.hasLinkColumn = this.isNumbered || (this.linkedAt === undefined && rows.some(({ href }) => href));
    this.looks = columns.map(({ name, heading = name, isQuantity }, i) => {
      return {
        className: `col-${classOf(name)}`,
        heading,
        options: { ...options, isQuantity },
        alignment: alignmentOf(grid, i),
        decimals: rows.reduce((most, { cells }) => Math.max(most, this.decimalsOf(cells[i]!)), 0),
      };
    });
    this.widestRows = new Set(columns.map((_, i) => widestIn(grid, i).row));
  }

  /** The same for two grids whose rows can be written over each other's. */
  get shape(): string {
    return JSON.stringify([this.hasLinkColumn, this.isNumbered, this.looks.map(({ heading }) => heading)]);
  }

  /** @param index Among the columns of `data`. */
  headingClass(index: number): string {
    const { className, alignment } = this.looks[index + Number(this.isNumbered)]!;
    return `${className} ${alignment}`;
  }

  /** @param row One to write over, of the same `shape`. */
  draw({ cells, href, isTotal }: GridRow, isCard: boolean, row = document.createElement("tr")): HTMLElement {
    setAttribute(row, "class", isTotal ? "total" : null);
    let next = row.firstElementChild;
    const put = (className: string, content: Content, heading: string, ownDirection = false): void => {
      const cell = next ?? row.appendChild(document.createElement("td"));
      next = cell.nextElementSibling;
      setAttribute(cell, "class", className);
      setAttribute(cell, "dir", ownDirection ? "auto" : null);
      // A card's cell runs left to right, for its label's sake.
      if (ownDirection && content instanceof HTMLElement) content.dir ||= "auto";
      if (ownDirection && isSketch(content)) content.attributes.dir = "auto";
      if (isCard) setAttribute(cell, "data-heading", heading);
      setContent(cell, content, this.keepsElements);
    };
    if (this.hasLinkColumn && !this.isNumbered)
      put("col-Link type-pk", href ? anchor(href, "View") : "", "Row");
    const custom = this.custom?.(cells);
    cells.forEach((cell, i) => {
      const look = this.looks[i]!;
      const content =
        i === this.linkedAt && href
          ? anchor(href, briefly(cell.value))
          : (custom?.[i] ?? cellContent(cell, look.options));
      if (i === 0 && this.isNumbered) put(`col-Link row-number ${look.className}`, content, "Row");
      else
        put(
          `${look.className} ${typeClass(cell)}${this.alignment(cell, look)}`,
          content,
          look.heading,
          readsLeftwards(cell),
        );
    });
    return row;
  }

  /** -1 for a cell that shows no plain number. */
  private decimalsOf({ value, label }: Cell): number {
    if (!isNumber(value) || label !== undefined) return -1;
    if (typeof value === "bigint") return 0;
    const text = this.options.limit > 0 ? shortReal(value) : realText(value);
    return /\.(\d+)$/.exec(text)?.[1]!.length ?? -1;
  }

  /** The classes that line a cell up with the numbers of its column. */
  private alignment(cell: Cell, { decimals: most, alignment }: Look): string {
    if (cell.value === null) return alignment ? " numeric" : "";
    const own = most > 0 ? this.decimalsOf(cell) : -1;
    if (own < 0 || own === most) return "";
    return ` pad-${Math.min(most - own, MOST_PADDING)}${own === 0 ? " pointless" : ""}`;
  }
}
