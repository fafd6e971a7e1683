import { render } from "lit";
import { cssClass } from "../../core/formats/css-class";
import type { Grid, GridRow } from "../../core/pages/cells";
import { customCells, type Place } from "../plugins/cells";
import { anchor, briefly, cellContent, typeClass, type CellOptions } from "./cell";

/** Makes a grid's rows with the DOM itself. A template for each cell is too slow for a thousand. */
export class RowBuilder {
  /** Each column's `col-NAME` class. */
  readonly classes: string[];
  readonly hasLinkColumn: boolean;
  /** The column whose values link to their rows. */
  private readonly linkedAt: number | undefined;

  private readonly custom: ReturnType<typeof customCells>;

  constructor(
    { columns, rows }: Grid,
    place: Place,
    private readonly options: CellOptions,
  ) {
    this.classes = columns.map(({ name }) => `col-${cssClass(name)}`);
    this.custom = customCells(
      place,
      columns.map(({ name }) => name),
    );
    const keys = columns.flatMap((column, i) => (column.isKey ? [i] : []));
    // A lone key is the link to its row, unless it is a link to another row already.
    this.linkedAt =
      keys.length === 1 && rows.every(({ cells }) => !cells[keys[0]!]!.href) ? keys[0] : undefined;
    this.hasLinkColumn = this.linkedAt === undefined && rows.some(({ href }) => href);
  }

  build({ cells, href }: GridRow): HTMLElement {
    const row = document.createElement("tr");
    const add = (className: string, content: unknown): void => {
      const cell = row.appendChild(document.createElement("td"));
      cell.className = className;
      if (typeof content === "string" || content instanceof Node) cell.append(content);
      else render(content, cell);
    };
    if (this.hasLinkColumn) add("col-Link type-pk", href ? anchor(href, "View") : "");
    const custom = this.custom?.(cells);
    cells.forEach((cell, i) => {
      const content =
        i === this.linkedAt && href
          ? anchor(href, briefly(cell.value))
          : (custom?.[i] ?? cellContent(cell, this.options));
      add(`${this.classes[i]} ${typeClass(cell)}`, content);
    });
    return row;
  }
}
