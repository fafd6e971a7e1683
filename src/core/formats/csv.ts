import { readableText } from "../../common/stray-bytes";
import { TYPE } from "../../sqlite/engines/engine";
import type { Statement } from "../../sqlite/statements/statement";
import { RequestError } from "../errors";
import type { Request } from "../requests/request";
import { ByteBuffer } from "./byte-buffer";
import { downloadReply, textReply, type Reply } from "./reply";
import { realText, valueText } from "./value-text";
import { RowWriter, type ExportSource, type ExportValue } from "./exports/row-writer";
import { neverFormula } from "./exports/spreadsheet-text";

const BYTES_PER_PART = 1 << 20;
const BYTE_ORDER_MARK = "\ufeff";
const [QUOTE, COMMA] = [34, 44];

/** What a byte of text calls for. */
const NEEDS = { NOTHING: 0, QUOTES: 1, DECODING: 2 };
const needsOfBytes = (quoted: RegExp): Uint8Array =>
  new Uint8Array(256).map((_, byte) =>
    byte > 127 ? NEEDS.DECODING : quoted.test(String.fromCharCode(byte)) ? NEEDS.QUOTES : NEEDS.NOTHING,
  );

/**
 * Whether any of four bytes may be a control character, a quote, a comma, a semicolon or not ASCII. Taking 1 from
 * a byte that is 0 sets its top bit, as does taking 32 from one below that.
 */
function mayNeedCare(word: number): boolean {
  const marks =
    ((word ^ 0x22222222) - 0x01010101) |
    ((word ^ 0x2c2c2c2c) - 0x01010101) |
    ((word ^ 0x3b3b3b3b) - 0x01010101);
  return ((word | (word - 0x20202020) | marks) & 0x80808080) !== 0;
}

/** Every sign and space that may lead a formula comes before the letters, and is no digit. */
const mayStartFormula = (byte: number): boolean => byte < 48 || (byte > 57 && byte < 65);

/** Writes CSV as Python's csv module does, into a Blob piece by piece. */
export class CsvWriter extends RowWriter {
  private readonly parts: Blob[] = [];
  /** For spreadsheets, which run text that starts like a formula, and guess the encoding without a mark. */
  private readonly safe: boolean;
  private readonly needsQuotes: RegExp;
  private readonly needs: Uint8Array;
  private readonly pending = new ByteBuffer();
  /** By column, whether a label follows it. */
  private labelled: boolean[] | undefined;
  private bytes = 0;

  constructor(request: Request, source: ExportSource) {
    const safe = request.href.flag("_safe") ?? false;
    super(request, source, safe);
    this.safe = safe;
    // Where the decimal mark is a comma, a spreadsheet splits at semicolons, and could find a formula there.
    this.needsQuotes = safe ? /[",\r\n;\t]/ : /[",\r\n]/;
    this.needs = needsOfBytes(this.needsQuotes);
    if (safe) this.pending.addText(BYTE_ORDER_MARK);
  }

  /** Copies from SQLite's memory, since making a value of each cell would take longer than all the rest. */
  override writeInPlace(row: Statement, columns: string[]): void {
    if (!this.header) return super.writeInPlace(row, columns);
    const { pending } = this;
    const labelled = (this.labelled ??= columns.map((name) => this.source.labels?.covers(name) ?? false));
    const start = pending.length;
    for (let i = 0; i < columns.length; i++) {
      if (i > 0) pending.addByte(COMMA);
      if (!this.copyCell(row, i)) {
        pending.length = start;
        return super.writeInPlace(row, columns);
      }
      if (labelled[i]) pending.addText(`,${this.cellText(this.labelOf(columns[i]!, row.value(i)))}`);
    }
    this.endLine(start);
    this.countRow();
  }

  protected writeHeader(names: string[]): void {
    if (this.request.href.flag("_header") !== false) this.writeLine(names);
  }

  protected writeLine(cells: ExportValue[]): void {
    const start = this.pending.length;
    this.pending.addText(cells.map((cell) => this.cellText(cell)).join(","));
    this.endLine(start);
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
    return this.needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }

  /** Returns false for a BLOB, whose link is made from the whole row. */
  private copyCell(row: Statement, column: number): boolean {
    const { api, pointer } = row;
    const type = api.column_type(pointer, column);
    if (type === TYPE.TEXT) this.copyText(row, column);
    else if (type === TYPE.REAL) this.pending.addAscii(realText(api.column_double(pointer, column)));
    else if (type === TYPE.INTEGER) {
      const value = api.column_double(pointer, column);
      if (Number.isSafeInteger(value)) this.pending.addInteger(value);
      else this.pending.addAscii(valueText(row.value(column)));
    }
    return type !== TYPE.BLOB;
  }

  private copyText(row: Statement, column: number): void {
    const { pending, needs } = this;
    const start = row.api.column_text(row.pointer, column);
    const end = start + row.api.column_bytes(row.pointer, column);
    const text = row.heap.bytes;
    pending.reserve(2 * (end - start) + 2);
    const { bytes } = pending;
    let at = pending.length;
    let needed = this.safe && end > start && mayStartFormula(text[start]!) ? NEEDS.DECODING : NEEDS.NOTHING;
    let i = start;
    const from = row.heap.words;
    const into = pending.words;
    for (; i + 4 <= end; i += 4, at += 4) {
      const word = from.getInt32(i, true);
      into.setInt32(at, word, true);
      if (mayNeedCare(word))
        needed |=
          needs[word & 255]! | needs[(word >> 8) & 255]! | needs[(word >> 16) & 255]! | needs[word >>> 24]!;
    }
    for (; i < end; i++) needed |= needs[(bytes[at++] = text[i]!)]!;
    if (needed >= NEEDS.DECODING)
      return pending.addText(this.cellText(readableText(row.value(column) as string)));
    if (needed === NEEDS.QUOTES) {
      at = pending.length;
      bytes[at++] = QUOTE;
      for (i = start; i < end; i++) if ((bytes[at++] = text[i]!) === QUOTE) bytes[at++] = QUOTE;
      bytes[at++] = QUOTE;
    }
    pending.length = at;
  }

  private endLine(start: number): void {
    // A line of one empty cell is quoted, so that it is not an empty line.
    this.pending.addAscii(this.pending.length === start ? '""\r\n' : "\r\n");
    if (this.pending.length > BYTES_PER_PART) this.flush();
  }

  private flush(): void {
    const part = this.pending.take();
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
