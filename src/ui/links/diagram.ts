import { html, nothing, svg, type SVGTemplateResult, type TemplateResult } from "lit";
import { plural } from "../../common/counts";
import { tablePath } from "../../core/addresses/href";
import type { LinkOverview } from "../../core/links/overview";
import { navigate } from "../navigation";
import { BOX, layOut, rowMiddle, type Box, type Line } from "./diagram-layout";

const TEXT_INSET = 10;
const MOST_LETTERS = 20;

const clipped = (text: string): string =>
  text.length > MOST_LETTERS ? `${text.slice(0, MOST_LETTERS - 1)}…` : text;

const lineWords = ({ key }: Line): string =>
  `${key.table}.${key.columns.join(", ")} ${key.link ? "is linked" : "refers"} to ${key.otherTable}.${key.otherColumns.join(", ")}`;

function drawBox(box: Box, home: string): SVGTemplateResult {
  const { table, rows, x, y, height } = box;
  const name = table.database === home ? table.name : `${table.database}: ${table.name}`;
  const others = table.columns.filter((column) => !rows.includes(column)).length;
  const rest = others > 0 ? plural(others, rows.length > 0 ? "more column" : "column") : "";
  return svg`<g class="diagram-table" @click=${() => navigate(tablePath(table.database, table.name))}>
    <title>${name}</title>
    <rect x=${x} y=${y} width=${BOX.width} height=${height} rx="6"></rect>
    <text class="diagram-name" x=${x + TEXT_INSET} y=${y + BOX.heading / 2 + 1}>${clipped(name)}</text>
    ${rows.map(
      (column, row) => svg`<text x=${x + TEXT_INSET} y=${rowMiddle(box, row)}>${clipped(column)}
        ${table.primaryKey.includes(column) ? svg`<tspan class="diagram-soft">key</tspan>` : nothing}</text>`,
    )}
    <text class="diagram-soft" x=${x + TEXT_INSET} y=${rowMiddle(box, rows.length)}>${rest}</text>
  </g>`;
}

/** The tables of a database, with a solid line for each foreign key and a dashed one for each link. */
export function diagram(overview: LinkOverview, home: string): TemplateResult | typeof nothing {
  const { width, height, boxes, lines } = layOut(overview, home);
  if (boxes.length === 0) return nothing;
  const words = lines.map(lineWords).join(". ") || "No table refers to another";
  return html`<div class="diagram" tabindex="0" role="img" aria-label="A diagram of the tables. ${words}.">
    <svg width=${width} height=${height} aria-hidden="true">
      <marker id="diagram-arrow" markerWidth="6" markerHeight="6" refX="6" refY="3" orient="auto">
        <path d="M0 0L6 3L0 6z"></path>
      </marker>
      ${lines.map(
        (line) =>
          svg`<path class="diagram-line ${line.key.link ? "is-link" : ""}" d=${line.path} marker-end="url(#diagram-arrow)">
            <title>${lineWords(line)}</title>
          </path>`,
      )}
      ${boxes.map((box) => drawBox(box, home))}
    </svg>
  </div>`;
}
