import { optionsOf, type Job } from "../job";
import { mostCommon } from "../layout/lines";
import type { Choice } from "../types";
import { excerpt } from "../wording";
import { parseRecords, type Dialect, type Quoting } from "./records";

const SAMPLE_LENGTH = 64 * 1024;

/** When two fit equally well, the earlier wins: it is the less likely to be part of a value. */
const DELIMITERS: Record<string, { text: string; label: string; isDetected: boolean }> = {
  tab: { text: "\t", label: "Tab", isDetected: true },
  unit: { text: "\x1f", label: "Unit separator", isDetected: true },
  semicolon: { text: ";", label: "Semicolon", isDetected: true },
  pipe: { text: "|", label: "Pipe", isDetected: true },
  "comma-space": { text: ", ", label: "Comma and space", isDetected: true },
  comma: { text: ",", label: "Comma", isDetected: true },
  colon: { text: ":", label: "Colon", isDetected: false },
  caret: { text: "^", label: "Caret", isDetected: false },
  tilde: { text: "~", label: "Tilde", isDetected: false },
  space: { text: " ", label: "Space", isDetected: false },
  none: { text: "", label: "None (one column)", isDetected: false },
};

const QUOTINGS: Record<Quoting, string> = {
  double: 'Quotes enclose cells, and "" is a quote',
  backslash: 'Quotes enclose cells, and \\" is a quote',
  none: "Quotes are ordinary characters",
};

export interface Head {
  text: string;
  isWhole: boolean;
}

interface Fit {
  name: string;
  width: number;
  /** The share of rows that have the usual width. */
  evenness: number;
  score: number;
  firstRow: string[];
}

export interface DetectedDialect {
  dialect: Dialect;
  quotes: Choice;
  /** Whether the content alone shows a table. */
  isEvidentTable: boolean;
}

/** Works out how the file is delimited and quoted, and offers both as choices. */
export function chooseDialect(job: Job, head: Head): DetectedDialect {
  const isCut = head.text.length > SAMPLE_LENGTH && /[\r\n]/.test(head.text.slice(0, SAMPLE_LENGTH));
  const sample = isCut ? { text: head.text.slice(0, SAMPLE_LENGTH), isWhole: false } : head;
  const newline = newlineOf(sample.text);
  const fits = Object.keys(DELIMITERS)
    .filter((name) => DELIMITERS[name]!.isDetected)
    .flatMap((name) => measure(name, sample, newline) ?? []);
  const comma = fits.find((fit) => fit.name === "comma");
  const [best, second] = fits
    .filter((fit) => fit.name !== "comma-space" || isSpacedComma(fit, comma))
    .sort((a, b) => b.score - a.score);

  // Excel reads and writes a first line such as `sep=;`.
  const declaredText = /^"?sep=(.)"?[\r\n]/i.exec(sample.text)?.[1];
  const declared = Object.keys(DELIMITERS).find((name) => DELIMITERS[name]!.text === declaredText);
  const isTied = best && second?.score === best.score && !declared;
  const { value } = job.choose({
    key: "delimiter",
    label: "Delimiter",
    value: declared ?? best?.name ?? "none",
    options: Object.entries(DELIMITERS).map(([name, { label }]) => ({ value: name, label })),
    doubt:
      isTied && best.name !== "comma-space"
        ? `Both ${best.name} and ${second.name} split the rows evenly, as in ${excerpt(sample.text)}.`
        : undefined,
  });

  const dialect: Dialect = { delimiter: DELIMITERS[value]!.text, quoting: "double", newline };
  const firstCells = fits.find((fit) => fit.name === value)?.firstRow.slice(1);
  dialect.isSpaced = firstCells?.every((cell) => /^ \S/.test(cell));
  if (dialect.isSpaced && sample.text.includes(`${dialect.delimiter} `))
    job.note("Dropped the space after each delimiter.");
  const faults = (quoting: Quoting): number =>
    parseRecords(head.text, { ...dialect, quoting }, head.isWhole).errors.length;
  const usesBackslash = head.text.includes('\\"') && faults("double") > 0 && faults("backslash") === 0;
  const quotes = job.choose({
    key: "quotes",
    label: "Quotes",
    value: usesBackslash ? "backslash" : "double",
    options: optionsOf(QUOTINGS),
  });
  const isEvidentTable = best !== undefined && best.evenness >= 0.6 && !readsAsProse(best, sample.text);
  return { dialect: { ...dialect, quoting: quotes.value as Quoting }, quotes, isEvidentTable };
}

function newlineOf(text: string): Dialect["newline"] {
  const unquoted = text.replace(/"[^"]*"/g, "");
  const count = (pattern: RegExp): number => unquoted.match(pattern)?.length ?? 0;
  return count(/\r(?!\r?\n)/g) > count(/\n/g) ? "\r" : "\n";
}

function measure(name: string, { text, isWhole }: Head, newline: Dialect["newline"]): Fit | undefined {
  const parse = (quoting: Quoting): ReturnType<typeof parseRecords> =>
    parseRecords(text, { delimiter: DELIMITERS[name]!.text, quoting, newline }, isWhole);
  const quoted = parse("double");
  const isSound = quoted.errors.length === 0 && quoted.rows.length > 0;
  const rows = (isSound ? quoted : parse("none")).rows.filter((row) => row.length > 1 || row[0]!.trim());
  const split = rows.filter((row) => row.length > 1);
  const [firstRow] = rows;
  if (!firstRow || split.length === 0) return undefined;
  if (firstRow.length === 1) {
    const isDecimal = (row: string[]): boolean => /^-?[\d.]+,\d+$/.test(row.join());
    if (split.length <= rows.length / 2 || (name === "comma" && split.every(isDecimal))) return undefined;
  }
  const width = mostCommon(split.map((row) => row.length))!;
  const evenness = rows.filter((row) => row.length === width).length / rows.length;
  const score = evenness + split.length / rows.length - (isSound ? 0 : 0.5);
  return { name, width, evenness, score, firstRow };
}

/** Whether every comma that ends a cell has a space after it. */
function isSpacedComma(spaced: Fit, comma: Fit | undefined): boolean {
  return spaced.evenness === 1 && (!comma || comma.evenness < 1 || spaced.width === comma.width);
}

function readsAsProse({ name, firstRow }: Fit, text: string): boolean {
  const lines = text.trim().split(/[\r\n]+/);
  if (lines.length < 2 || /^\s*</.test(text)) return true;
  const isPunctuation = firstRow.slice(1).every((cell) => !cell || cell.startsWith(" "));
  if (name !== "comma-space" && (!isPunctuation || name === "tab" || name === "pipe")) return false;
  return firstRow.some((cell) => !cell || /[.!?]$/.test(cell) || cell.trim().split(" ").length > 3);
}
