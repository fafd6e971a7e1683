import Papa from "papaparse";
import { checkLimit } from "../limits";
import { Refusal } from "../refusal";
import { excerpt } from "../wording";
import { parseTidyRecords } from "./tidy-records";

export type Quoting = "double" | "backslash" | "none";

export interface Dialect {
  /** Empty for a file of one column. */
  delimiter: string;
  quoting: Quoting;
  /** CRLF is read as LF, so that a file may mix the two. */
  newline: "\n" | "\r";
  /** Whether a space after a delimiter is only for looks. */
  isSpaced?: boolean;
}

/** No decoder gives an unpaired surrogate, so this matches nothing in a file. */
const NEVER = "\ud800";

/** A quote that is out of place, and would swallow the rows after it. */
export class StrayQuote extends Refusal {
  constructor(
    readonly row: number,
    readonly example: string,
  ) {
    super(
      `Row ${row} has a quote that is not closed properly, at ${example}. ` +
        "Correct it, or choose another way to read quotes.",
    );
  }
}

export interface Parsed {
  rows: string[][];
  errors: Papa.ParseError[];
  /** The start of a row that has not ended yet. */
  rest: string;
}

export function parseRecords(text: string, dialect: Dialect, isLast: boolean): Parsed {
  const { delimiter, quoting, newline, isSpaced } = dialect;
  const isUsual = !isLast && delimiter.length === 1 && quoting === "double" && newline === "\n";
  const tidy = isUsual && parseTidyRecords(text, delimiter.charCodeAt(0));
  const parsed = tidy ? { ...tidy, errors: [] } : parseAnyRecords(text, dialect, isLast);
  for (const row of isSpaced || text.includes("\r") ? parsed.rows : []) {
    const last = row.length - 1;
    // Python on Windows ends lines with CR CR LF.
    while (row[last]!.endsWith("\r")) row[last] = row[last]!.slice(0, -1);
    if (isSpaced) row.forEach((cell, i) => (row[i] = i > 0 ? cell.replace(/^ /, "") : cell));
  }
  return parsed;
}

function parseAnyRecords(text: string, dialect: Dialect, isLast: boolean): Parsed {
  const quoteChar = dialect.quoting === "none" ? NEVER : '"';
  const parser = new Papa.Parser({
    delimiter: dialect.delimiter || `${NEVER}${NEVER}`,
    newline: dialect.newline,
    quoteChar,
    escapeChar: dialect.quoting === "backslash" ? "\\" : quoteChar,
    fastMode: false,
  });
  // Ctrl-Z ends a file that DOS tools wrote.
  const input = isLast ? withoutEnding(text.endsWith("\x1a") ? text.slice(0, -1) : text) : text;
  const { data: rows, errors, meta } = parser.parse(input, 0, !isLast) as Papa.ParseResult<string[]>;
  return { rows, errors: errors.filter((error) => error.row! < rows.length), rest: text.slice(meta.cursor) };
}

function withoutEnding(text: string): string {
  return text.replace(/(?:" *)?(?:\r?\n|\r)?$/, (ending) => (ending.startsWith('"') ? '"' : ""));
}

/** The rows of a delimited file, in batches. */
export async function* readRecords(
  pieces: AsyncIterable<string>,
  dialect: Dialect,
): AsyncGenerator<string[][]> {
  let text = "";
  let unfinishedLength = 0;
  let rowsBefore = 0;
  const parse = (isLast: boolean): string[][] => {
    const { rows, errors, rest } = parseRecords(text, dialect, isLast);
    for (const { code, row = 0, index = 1 } of errors) {
      // Undoubled quotes within one line harm no other row, and stay as they are.
      if (code === "InvalidQuotes" && !rows[row]!.some((cell) => cell.includes(dialect.newline))) continue;
      throw new StrayQuote(rowsBefore + row + 1, excerpt(text.slice(index - 1)));
    }
    text = rest;
    unfinishedLength = rest.length;
    rowsBefore += rows.length;
    checkLimit("cellBytes", unfinishedLength);
    return rows;
  };
  for await (const piece of pieces) {
    // Joined, it is one flat string, which is quicker to walk than what + makes.
    text = text.length < piece.length ? [text, piece].join("") : text + piece;
    // A long row is parsed again from its start, so wait until there is twice as much of it.
    if (text.length >= 2 * unfinishedLength) yield parse(false);
  }
  yield parse(true);
}
