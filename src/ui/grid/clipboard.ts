import { readableText } from "../../common/stray-bytes";
import { fitsSpreadsheet, neverFormula } from "../../core/formats/exports/spreadsheet-text";
import { isNumber, valueText } from "../../core/formats/value-text";
import type { Cell } from "../../core/pages/cells";

/** Some cells, in each form that a spreadsheet reads. */
export type Copied = Record<"text/plain" | "text/html", string>;

/** How Excel, LibreOffice and Google Sheets are each told to leave `007` and `1-2` as they are. */
const asText = (text: string): string =>
  ` style="mso-number-format:'\\@';white-space:pre-wrap" sdnum="1033;0;@" data-sheets-value="${escapeHtml(JSON.stringify({ 1: 2, 2: text }))}"`;

function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A foreign key copies as the label that it shows, and all else as its exact value. */
function copiedValue({ value, label, href, fullLength }: Cell): { text: string; isText: boolean } {
  const copied = href && label !== undefined && label !== null && label !== "" ? label : value;
  if (copied instanceof Uint8Array)
    return { text: `Binary: ${fullLength ?? copied.length} bytes`, isText: true };
  if (typeof copied === "string") return { text: neverFormula(readableText(copied)), isText: true };
  return { text: valueText(copied), isText: isNumber(copied) && !fitsSpreadsheet(copied) };
}

export function copyCells(rows: Cell[][]): Copied {
  const values = rows.map((cells) => cells.map(copiedValue));
  const isAlone = values.length === 1 && values[0]!.length === 1;
  // One cell is as often pasted into a text box, where quotes would be in the way.
  const needsQuotes = isAlone ? /[\t\r\n]|^"/ : /[\t\r\n"]/;
  const field = ({ text }: { text: string }): string =>
    needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  const markup = values.map((cells) => {
    const tags = cells.map(({ text, isText }) => {
      const content = escapeHtml(text).replace(/\r\n?|\n/g, '<br style="mso-data-placement:same-cell">');
      return `<td${isText ? asText(text) : ""}>${content}</td>`;
    });
    return `<tr>${tags.join("")}</tr>`;
  });
  return {
    "text/plain": values.map((cells) => cells.map(field).join("\t")).join("\n"),
    "text/html": `<meta charset="utf-8"><table>${markup.join("")}</table>`,
  };
}
