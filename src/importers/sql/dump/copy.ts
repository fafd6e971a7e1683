import type { Literal } from "./literals";
import type { ReadRows } from "./rows";
import type { Scanner, Token } from "./scanner";
import { isWord } from "./tokens";

const [NEWLINE, BACKSLASH, POINT] = [0x0a, 0x5c, 0x2e];

interface Layout {
  delimiter: number;
  quote: number;
  escape: number;
  /** How NULL is written. */
  missing: string;
}

/** Reads the rows of `COPY … FROM stdin`, in the old or the new form of its options. */
export function copiedRows(options: Token[]): ReadRows {
  const option = (...names: string[]): string | undefined => {
    const at = options.findIndex((token) => isWord(token, ...names));
    return at < 0 ? undefined : options.slice(at + 1, at + 3).find(({ kind }) => kind === "string")?.text;
  };
  const isCsv = options.some(({ text }) => text.toLowerCase() === "csv");
  const header = options.findIndex((token) => isWord(token, "header"));
  const hasHeader = header >= 0 && !/^(false|off|0)$/i.test(options[header + 1]?.text ?? "");
  const quote = option("quote") ?? '"';
  const layout = {
    delimiter: (option("delimiter", "delimiters") ?? (isCsv ? "," : "\t")).charCodeAt(0),
    quote: quote.charCodeAt(0),
    escape: (option("escape") ?? quote).charCodeAt(0),
    missing: option("null") ?? (isCsv ? "" : "\\N"),
  };
  return function* (scanner) {
    if (hasHeader) scanner.line();
    for (let line; (line = copiedLine(scanner));) yield (isCsv ? csvRow : textRow)(scanner, line, layout);
  };
}

/** Undefined at the `\.` that ends the rows. */
export function copiedLine(scanner: Scanner): Uint8Array | undefined {
  const line = scanner.line();
  if (!line) throw scanner.fault("ends inside a table's rows");
  const isEnd = line[0] === BACKSLASH && line[1] === POINT && line.subarray(2).every((byte) => byte <= 0x20);
  return isEnd ? undefined : line;
}

function textRow(scanner: Scanner, line: Uint8Array, { delimiter, missing }: Layout): Literal[] {
  const row: Literal[] = [];
  for (let start = 0, end = 0; start <= line.length; start = ++end) {
    while (end < line.length && line[end] !== delimiter) end += line[end] === BACKSLASH ? 2 : 1;
    const raw = line.subarray(start, end);
    const text = scanner.decode(raw);
    if (text === missing) row.push(null);
    else row.push({ text: text.includes("\\") ? scanner.decode(scanner.unescape(raw, true)) : text });
  }
  return row;
}

/** Only a cell with no quotes can be NULL, which a general CSV parser does not tell. */
function csvRow(
  scanner: Scanner,
  first: Uint8Array,
  { delimiter, quote, escape, missing }: Layout,
): Literal[] {
  const row: Literal[] = [];
  let cell: number[] = [];
  let [isInQuotes, hadQuotes] = [false, false];
  const endCell = (): void => {
    const text = scanner.decode(Uint8Array.from(cell));
    row.push(text === missing && !hadQuotes ? null : { text });
    [cell, hadQuotes] = [[], false];
  };
  for (let line: Uint8Array | undefined = first; line; line = copiedLine(scanner)) {
    for (let i = 0; i < line.length; i++) {
      const [byte, next] = [line[i]!, line[i + 1]];
      if (isInQuotes && byte === escape && (next === quote || next === escape)) cell.push(line[++i]!);
      else if (byte === quote) [isInQuotes, hadQuotes] = [!isInQuotes, true];
      else if (byte === delimiter && !isInQuotes) endCell();
      else cell.push(byte);
    }
    if (!isInQuotes) {
      endCell();
      return row;
    }
    cell.push(NEWLINE);
  }
  throw scanner.fault("has a quote that is never closed");
}
