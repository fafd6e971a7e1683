import type { Row, SqlValue } from "../../sqlite/values";
import { RequestError } from "../errors";
import type { Request } from "../requests/request";
import type { Labels } from "../table/labels";
import { downloadReply, textReply, type Reply } from "./reply";
import { toBase64, valueText } from "./value-text";

const CHARACTERS_PER_PART = 1 << 20;
const MS_BETWEEN_REPORTS = 100;
const STARTS_LIKE_FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/;
const BYTE_ORDER_MARK = "\ufeff";

export interface CsvSource {
  /** The name of the download, without its extension. */
  name: string;
  labels?: Labels;
  /** Where a BLOB can be fetched, which is what Datasette writes in its place. */
  blobHref(row: Row, column: string, bytes: Uint8Array): string;
}

/** Writes CSV as Python's csv module does, into a Blob piece by piece. */
export class CsvWriter {
  private readonly parts: Blob[] = [];
  /** For spreadsheets, which run text that starts like a formula, and guess the encoding without a mark. */
  private readonly safe: boolean;
  private pending: string;
  private columns: string[] | undefined;
  private bytes = 0;
  private rows = 0;
  private reportedAt = performance.now();

  constructor(
    private readonly request: Request,
    private readonly source: CsvSource,
  ) {
    this.safe = request.href.flag("_safe") ?? false;
    this.pending = this.safe ? BYTE_ORDER_MARK : "";
  }

  /** @param row May run on past `columns`. */
  write(row: Row, columns: string[]): void {
    if (!this.columns) this.writeHeader(columns);
    const { labels } = this.source;
    const cells: SqlValue[] = [];
    columns.forEach((column, i) => {
      const value = row[i] ?? null;
      cells.push(value instanceof Uint8Array ? this.blobText(row, column, value) : value);
      if (labels?.covers(column)) cells.push(labels.find(column, value)?.label ?? null);
    });
    this.writeLine(cells);
    if (++this.rows % 64 === 0) this.report();
  }

  finish(columns: string[]): Reply {
    if (!this.columns) this.writeHeader(columns);
    this.flush();
    const body = new Blob(this.parts);
    if (!this.request.href.flag("_dl")) return textReply(body);
    return downloadReply(body, "text/csv; charset=utf-8", `${this.source.name}.csv`);
  }

  private blobText(row: Row, column: string, bytes: Uint8Array): string {
    // A saved file outlives the page that a link would need.
    if (this.safe) return `data:application/octet-stream;base64,${toBase64(bytes)}`;
    return this.source.blobHref(row, column, bytes);
  }

  private writeHeader(columns: string[]): void {
    this.columns = columns;
    if (this.request.href.flag("_header") === false) return;
    this.writeLine(
      columns.flatMap((name) => (this.source.labels?.covers(name) ? [name, `${name}_label`] : [name])),
    );
  }

  private writeLine(cells: SqlValue[]): void {
    // A line of one empty cell is quoted, so that it is not an empty line.
    this.pending += `${cells.map((cell) => this.cellText(cell)).join(",") || '""'}\r\n`;
    if (this.pending.length > CHARACTERS_PER_PART) this.flush();
  }

  private cellText(cell: SqlValue): string {
    if (typeof cell !== "string") return valueText(cell);
    const text = this.safe && STARTS_LIKE_FORMULA.test(cell) ? `'${cell}` : cell;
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

  private report(): void {
    if (performance.now() - this.reportedAt < MS_BETWEEN_REPORTS) return;
    this.reportedAt = performance.now();
    this.request.job.progress(this.rows);
  }
}

/** An export of every row has no overall limit: only a long silence between two rows ends it. */
const SILENCE_FACTOR = 6;

/** Whether the request is for every row rather than one page. */
export function startStreaming({ href, instance, job }: Request): boolean {
  if (!href.flag("_stream")) return false;
  if (!instance.settings.allow_csv_stream) throw new RequestError("This site has turned _stream off.");
  if (href.get("_next")) throw new RequestError("_next cannot be used with _stream, which gives every row.");
  job.watch(instance.settings.sql_time_limit_ms * SILENCE_FACTOR);
  return true;
}
