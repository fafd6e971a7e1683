import { isNumber, realText } from "../../core/formats/value-text";
import { keyColumnOf } from "../../core/pages/cell-text";
import type { Cell, Grid, GridRow } from "../../core/pages/cells";
import { customCells, type Place } from "../plugins/cells";
import { anchor, briefly, cellContent, typeClass, type CellOptions } from "./cell";
import { classOf } from "../widgets/class-names";
import { shortReal } from "../../core/formats/short-number";

/** There is a class for each number of missing decimals up to this. */
const MOST_PADDING = 9;
/** Longer text is clipped, so it is no wider. */
const LONGEST_SHOWN = 61;

function widestIn(rows: GridRow[], column: number): number {
  const lengths = rows.map(({ cells }) => {
    const { value, label } = cells[column]!;
    const shown = label ?? value;
    return shown instanceof Uint8Array ? 0 : Math.min(String(shown).length, LONGEST_SHOWN);
  });
  return lengths.indexOf(lengths.reduce((a, b) => Math.max(a, b), 0));
}

/** Makes a grid's rows with the DOM itself. A template for each cell is too slow for a thousand. */
export class RowBuilder {
  /** Each column's `col-NAME` class. */
  readonly classes: string[];
  readonly hasLinkColumn: boolean;
  /** The rows that seem to hold some column's longest content. */
  readonly widestRows: Set<number>;
  /** The column whose values link to their rows. */
  private readonly linkedAt: number | undefined;
  /** The most decimals that each column shows. */
  private readonly decimals: number[];

  private readonly custom: ReturnType<typeof customCells>;

  constructor(
    { columns, rows }: Grid,
    place: Place,
    private readonly options: CellOptions,
  ) {
    this.classes = columns.map(({ name }) => `col-${classOf(name)}`);
    this.custom = customCells(
      place,
      columns.map(({ name }) => name),
    );
    this.linkedAt = keyColumnOf({ columns, rows });
    this.hasLinkColumn = this.linkedAt === undefined && rows.some(({ href }) => href);
    this.widestRows = new Set(columns.map((_, i) => widestIn(rows, i)));
    this.decimals = columns.map((_, i) =>
      rows.reduce((most, { cells }) => Math.max(most, this.decimalsOf(cells[i]!)), 0),
    );
  }

  build({ cells, href, isTotal }: GridRow): HTMLElement {
    const row = document.createElement("tr");
    if (isTotal) row.className = "total";
    const add = (className: string, content: string | Node): void => {
      const cell = row.appendChild(document.createElement("td"));
      cell.className = className;
      if (typeof content === "string") cell.textContent = content;
      else cell.appendChild(content);
    };
    if (this.hasLinkColumn) add("col-Link type-pk", href ? anchor(href, "View") : "");
    const custom = this.custom?.(cells);
    cells.forEach((cell, i) => {
      const content =
        i === this.linkedAt && href
          ? anchor(href, briefly(cell.value))
          : (custom?.[i] ?? cellContent(cell, this.options));
      add(`${this.classes[i]} ${typeClass(cell)}${this.padding(cell, this.decimals[i]!)}`, content);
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

  private padding(cell: Cell, most: number): string {
    const own = most > 0 ? this.decimalsOf(cell) : -1;
    if (own < 0 || own === most) return "";
    return ` pad-${Math.min(most - own, MOST_PADDING)}${own === 0 ? " pointless" : ""}`;
  }
}
