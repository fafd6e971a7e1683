import { RequestError } from "../errors";
import type { Request } from "../requests/request";
import { downloadReply, textReply, type Reply } from "./reply";
import { valueText } from "./value-text";
import { RowWriter, type ExportSource, type ExportValue } from "./exports/row-writer";
import { neverFormula } from "./exports/spreadsheet-text";

const CHARACTERS_PER_PART = 1 << 20;
const BYTE_ORDER_MARK = "\ufeff";

/** Writes CSV as Python's csv module does, into a Blob piece by piece. */
export class CsvWriter extends RowWriter {
  private readonly parts: Blob[] = [];
  /** For spreadsheets, which run text that starts like a formula, and guess the encoding without a mark. */
  private readonly safe: boolean;
  private pending: string;
  private bytes = 0;

  constructor(request: Request, source: ExportSource) {
    const safe = request.href.flag("_safe") ?? false;
    super(request, source, safe);
    this.safe = safe;
    this.pending = safe ? BYTE_ORDER_MARK : "";
  }

  protected writeHeader(names: string[]): void {
    if (this.request.href.flag("_header") !== false) this.writeLine(names);
  }

  protected writeLine(cells: ExportValue[]): void {
    // A line of one empty cell is quoted, so that it is not an empty line.
    this.pending += `${cells.map((cell) => this.cellText(cell)).join(",") || '""'}\r\n`;
    if (this.pending.length > CHARACTERS_PER_PART) this.flush();
  }

  protected reply(): Reply {
    this.flush();
    const body = new Blob(this.parts);
    if (!this.request.href.flag("_dl")) return textReply(body);
    return downloadReply(body, "text/csv; charset=utf-8", `${this.source.name}.csv`);
  }

  private cellText(cell: ExportValue): string {
    if (typeof cell !== "string") return valueText(cell);
    const text = this.safe ? neverFormula(cell) : cell;
    // Where the decimal mark is a comma, a spreadsheet splits at semicolons, and could find a formula there.
    const needsQuotes = (this.safe ? /[",\r\n;\t]/ : /[",\r\n]/).test(text);
    return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
  }

  private flush(): void {
    const part = new Blob([this.pending]);
    this.pending = "";
    this.parts.push(part);
    this.bytes += part.size;
    const limit = this.request.instance.settings.max_csv_mb;
    if (limit > 0 && this.bytes > limit * 1e6) {
      throw new RequestError(
        `The CSV is over ${limit} MB. Filter the rows, or raise the max_csv_mb setting.`,
      );
    }
  }
}
