import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import { NO_VALUE } from "../../common/no-value";
import { styled } from "../../common/number-style";
import { isNumber } from "../../core/formats/value-text";
import { briefly } from "../../core/pages/cell-text";
import type { Cell, Grid } from "../../core/pages/cells";
import "../grid/data-grid";
import type { ViewData } from "./read-view";

function figureText({ value, label, time }: Cell, isQuantity = false): string {
  if (value === null) return NO_VALUE;
  if (time !== undefined || label !== undefined) return time ?? briefly(label!);
  return isNumber(value) ? styled(String(value), { isBare: !isQuantity }) : briefly(value);
}

function figures({ columns, rows }: Grid): TemplateResult {
  const figure = (cell: Cell, i: number): TemplateResult => {
    const text = figureText(cell, columns[i]!.isQuantity);
    return html`<div>
      <dt class=${columns.length > 1 ? "soft" : "visually-hidden"}>
        ${columns[i]!.heading ?? columns[i]!.name}
      </dt>
      <dd class=${cell.value === null ? "soft" : ""} style="--length: ${text.length}">${text}</dd>
    </div>`;
  };
  return html`<dl class="report-figures">${rows[0]!.cells.map(figure)}</dl>`;
}

/** Sorting and a column's menu would lead away from the report. */
function withPlainHeadings({ columns, rows }: Grid): Grid {
  const plain = { actions: undefined, sortHref: undefined, thenHref: undefined };
  return { rows, columns: columns.map((column) => ({ ...column, ...plain })) };
}

/** A view that is not a chart or a map: large numbers, or rows. */
export function rowsOrFigures({ grid, place, isFigures }: ViewData, title: string): unknown {
  if (grid.rows.length === 0) return html`<p class="report-empty soft">No rows match.</p>`;
  if (isFigures) return figures(grid);
  return html`<loupe-data-grid
    .grid=${guard([grid], () => withPlainHeadings(grid))}
    .database=${place.database}
    .table=${place.table}
    .isReadOnly=${true}
    label=${title || nothing}
  ></loupe-data-grid>`;
}
