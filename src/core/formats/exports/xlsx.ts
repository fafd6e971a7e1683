import writeXlsxFile from "write-excel-file/universal";
import { isTimeText } from "../../../common/iso-dates";
import { RequestError } from "../../errors";
import { downloadReply, type Reply } from "../reply";
import { valueText } from "../value-text";
import { tooLarge, WholeFileWriter, type ExportValue, type KnownColumn } from "./row-writer";
import { fitsSpreadsheet } from "./spreadsheet-text";
import { dateCell, isoTextOf, quantityCell, type FormattedNumber } from "./typed-cells";

// Excel's own limits.
const MOST_ROWS = 1_048_576;
const LONGEST_TEXT = 32_767;
const LONGEST_SHEET_NAME = 31;

const ROWS_MEASURED = 100;
const [NARROWEST, WIDEST] = [8, 50];

/** What XML cannot hold or the library drops, and text that already looks like the escape for it. */
const NEEDS_ESCAPE = /(?![\t\n])[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}\ufffd]|_(?=[xX][\da-fA-F]{4})/gu;

const escaped = (text: string): string =>
  text.replace(/[^]/g, (unit) => `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`);

function textCell(text: string): string {
  // The library looks text up in a plain object, where "constructor" is found already.
  return text in Object.prototype ? escaped(text[0]!) + text.slice(1) : text.replace(NEEDS_ESCAPE, escaped);
}

function toCell(
  value: ExportValue,
  { unit, timeText }: KnownColumn = {},
): string | number | FormattedNumber | null {
  if (value === null) return null;
  const time = timeText?.(value);
  const date = time === undefined ? undefined : dateCell(time);
  if (date) return date;
  if (typeof value === "string" || !fitsSpreadsheet(value)) return textCell(valueText(value));
  return unit?.cellFormat ? quantityCell(Number(value), unit.cellFormat) : Number(value);
}

/** Of a query's column nothing is known, so it holds times if all its values are such. */
function judgedByValues(values: ExportValue[]): KnownColumn {
  const areTimes = values.every((value) => !value || (typeof value === "string" && isTimeText(value)));
  return areTimes ? { timeText: (value) => isoTextOf(value) } : {};
}

/** A date or a formatted number that does not fit its column shows as hashes. */
function widthOf(cell: ReturnType<typeof toCell>): number {
  if (cell === null || typeof cell !== "object") return valueText(cell).length;
  return (
    cell.format.length + (cell.format.startsWith("y") ? 0 : Math.ceil(cell.value.toFixed(0).length * 1.4))
  );
}

function sheetName(name: string): string {
  const allowed = name.replace(/[[\]/\\:*?'\p{Cc}]/gu, " ").slice(0, LONGEST_SHEET_NAME);
  // Excel keeps "History" for itself.
  return /^\s*(history)?\s*$/i.test(allowed) ? "Rows" : allowed.trim();
}

/** Writes a workbook of one sheet, in which text is never a formula or a number, and is a date only in a column of times. */
export class XlsxWriter extends WholeFileWriter {
  protected override writeLine(cells: ExportValue[]): void {
    const long = cells.findIndex((cell) => typeof cell === "string" && cell.length > LONGEST_TEXT);
    if (long >= 0) {
      throw new RequestError(
        `Row ${this.lines.length + 1} of ${this.header![long]} is over the 32,767 characters that a workbook's cell holds. Hide that column, or export CSV.`,
      );
    }
    super.writeLine(cells);
    if (this.lines.length >= MOST_ROWS) throw tooLarge("1,048,575 rows");
  }

  protected async build(header: string[]): Promise<Reply> {
    const { lines, source } = this;
    const known = await source.knownColumns?.();
    const described = header.map((name, i) =>
      known ? known.get(name) : judgedByValues(lines.map((cells) => cells[i]!)),
    );
    const rows = lines.splice(0).map((cells) => cells.map((value, i) => toCell(value, described[i])));
    const measured = [header, ...rows.slice(0, ROWS_MEASURED), ...rows.slice(-1)];
    const columns = header.map((_, i) => {
      const longest = Math.max(...measured.map((cells) => widthOf(cells[i]!)));
      return { width: Math.min(Math.max(longest + 2, NARROWEST), WIDEST) };
    });
    const headings = header.map((name) => ({ value: textCell(name), fontWeight: "bold" as const }));
    const body = await writeXlsxFile([headings, ...rows], {
      sheet: sheetName(source.name),
      columns,
      stickyRowsCount: 1,
    }).toBlob();
    return downloadReply(body, body.type, `${source.name}.xlsx`);
  }
}
