import { toBase64 } from "../../../common/base64";
import { readableText } from "../../../common/stray-bytes";
import type { Statement } from "../../../sqlite/statements/statement";
import { toHex, type Row, type SqlValue } from "../../../sqlite/values";
import type { Unit } from "../../config/units";
import { RequestError } from "../../errors";
import type { Request } from "../../requests/request";
import type { Labels } from "../../table/labels";
import type { Reply } from "../reply";

const MS_BETWEEN_REPORTS = 100;

/** What is known of a column beyond its values. */
export interface KnownColumn {
  unit?: Unit;
  /** For times: a value as ISO text, if it is one. */
  timeText?(value: ExportValue): string | undefined;
}

export interface ExportSource {
  /** The name of the download, without its extension. */
  name: string;
  labels?: Labels;
  /** By name. Only a workbook asks, and without this it goes by the values alone. */
  knownColumns?(): Promise<Map<string, KnownColumn>>;
  /** Where a BLOB can be fetched, which is what Datasette writes in its place. */
  blobHref(row: Row, column: string, bytes: Uint8Array): string;
}

/** A value as it is exported, in which a BLOB has become text. */
export type ExportValue = Exclude<SqlValue, Uint8Array>;

/** What every export of rows shares: the header, the label columns, BLOBs and progress. */
export abstract class RowWriter {
  /** With the label columns. Undefined until the first row. */
  protected header: string[] | undefined;
  private rows = 0;
  private reportedAt = performance.now();

  /** @param embedsBlobs A saved file outlives the page that a link to a BLOB would need. */
  constructor(
    protected readonly request: Request,
    protected readonly source: ExportSource,
    private readonly embedsBlobs = true,
  ) {}

  /** @param row May run on past `columns`. */
  write(row: Row, columns: string[]): void {
    if (!this.header) this.begin(columns);
    const { labels } = this.source;
    const cells: ExportValue[] = [];
    columns.forEach((column, i) => {
      const value = row[i] ?? null;
      cells.push(value instanceof Uint8Array ? this.blobText(row, column, value) : value);
      if (labels?.covers(column)) cells.push(this.labelOf(column, value));
    });
    this.writeLine(cells.map((cell) => (typeof cell === "string" ? readableText(cell) : cell)));
    this.countRow();
  }

  /** The same for the row that a statement is at. */
  writeInPlace(row: Statement, columns: string[]): void {
    this.write(row.row(), columns);
  }

  finish(columns: string[]): Promise<Reply> {
    if (!this.header) this.begin(columns);
    return Promise.resolve(this.reply());
  }

  protected abstract writeHeader(names: string[]): void;
  protected abstract writeLine(cells: ExportValue[]): void;
  protected abstract reply(): Reply | Promise<Reply>;

  protected labelOf(column: string, value: SqlValue): ExportValue {
    const label = this.source.labels!.find(column, value)?.label ?? null;
    if (label instanceof Uint8Array) return toHex(label);
    return typeof label === "string" ? readableText(label) : label;
  }

  protected countRow(): void {
    if (++this.rows % 64 === 0) this.report();
  }

  private begin(columns: string[]): void {
    const { labels } = this.source;
    this.header = columns.flatMap((name) => (labels?.covers(name) ? [name, `${name}_label`] : [name]));
    this.writeHeader(this.header);
  }

  private blobText(row: Row, column: string, bytes: Uint8Array): string {
    if (this.embedsBlobs) return `data:application/octet-stream;base64,${toBase64(bytes)}`;
    return this.source.blobHref(row, column, bytes);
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

/** The libraries build a file in memory, in one step. A tab has room for about this many cells. */
const MOST_CELLS = 5_000_000;
const MOST_CHARACTERS = 200_000_000;
const BUILD_LIMIT_MS = 300_000;

/** For a format that needs every row before it can write any. */
export abstract class WholeFileWriter extends RowWriter {
  protected readonly lines: ExportValue[][] = [];
  private characters = 0;

  protected abstract build(header: string[]): Reply | Promise<Reply>;

  protected writeHeader(): void {}

  protected writeLine(cells: ExportValue[]): void {
    for (const cell of cells) if (typeof cell === "string") this.characters += cell.length;
    if (this.lines.push(cells) * cells.length > MOST_CELLS) throw tooLarge("5 million cells");
    if (this.characters > MOST_CHARACTERS) throw tooLarge("200 million characters");
  }

  protected reply(): Reply | Promise<Reply> {
    this.request.job.watch(BUILD_LIMIT_MS);
    return this.build(this.header!);
  }
}

export function tooLarge(limit: string): RequestError {
  return new RequestError(
    `This format takes at most ${limit}. Filter the rows, hide some columns, or export CSV.`,
  );
}
