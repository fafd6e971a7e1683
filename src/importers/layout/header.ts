import { plural } from "../../common/counts";
import type { Job } from "../job";
import { forPart, type Conventions, type Part } from "../reading/conventions";
import { excerpt } from "../wording";
import { isComment } from "./comments";
import { linesOf, mostCommon, withPlainValues, type Line } from "./lines";
import { preambleLength } from "./preamble";
import { firstBelowTitles, readsAsData } from "./titles";
import { joinHeadings, pairingOf } from "./two-rows";

/** How many rows from the top are looked at, and may be chosen as the header. */
export const HEADER_SAMPLE_ROWS = 200;
const ROWS_OFFERED = 10;
const MOST_TITLES_QUOTED = 30;

export interface Header {
  headings: string[];
  /** How many rows come before the data. */
  rowsAbove: number;
}

/** Row numbers. */
interface Top {
  /** None, one or two. */
  header: number[];
  /** Where the data starts, if it has no header. */
  firstData?: number;
  /** Two rows that may or may not both name the columns. */
  doubtfulPair?: [number, number];
}

/** Finds the header among the first rows of a sheet or a delimited file, and offers it as a choice. */
export function chooseHeader(
  job: Job,
  sample: string[][],
  { isLiteral, form }: Conventions,
  part?: Part,
): Header {
  const lines = linesOf(sample.slice(0, HEADER_SAMPLE_ROWS));
  const uncommented = isLiteral ? lines : withoutComments(lines, form !== "workbook");
  const top = isLiteral ? findOneRow(lines) : findTop(withPlainValues(uncommented));
  const { key, label } = forPart("header", "Header row", part);
  const lineAt = (number: number): Line | undefined => lines.find((line) => line.number === number);
  const rowsOf = (value: string): Line[] =>
    value.split("-").flatMap((number) => lineAt(Number(number)) ?? []);
  const describe = (value: string): string =>
    excerpt(
      rowsOf(value)
        .flatMap(({ filled }) => filled)
        .join(", "),
    );

  const hasPreamble = !isLiteral && top.firstData !== undefined && top.firstData !== lines[0]!.number;
  const headless = hasPreamble ? `none-${top.firstData}` : "none";
  const first = top.header[0] ?? top.firstData ?? 1;
  const asked = job.input.choices[key] ?? "";
  const rows = [
    ...lines.slice(0, ROWS_OFFERED).map(({ number }) => String(number)),
    ...[first, ...top.header].map(String),
    ...(top.header.length > 1 ? [top.header.join("-")] : [`${first}-${first + 1}`]),
    ...(top.doubtfulPair ? [top.doubtfulPair.join("-")] : []),
    ...(/^\d+(-\d+)?$/.test(asked) ? [asked] : []),
  ].filter((value) => rowsOf(value).length === value.split("-").length);
  const starts = new Set(["none", headless, ...(/^none-[1-9]\d*$/.test(asked) ? [asked] : [])]);
  const isHeadless = top.firstData !== undefined && top.firstData === uncommented[0]!.number;
  const { doubt, outcomes } = isHeadless
    ? {
        doubt: `The first row, ${describe(String(first))}, looks like data, so it was kept as a row.`,
        outcomes: { [first]: "Use it as the header", [headless]: "Keep it as a row" },
      }
    : doubtAboutPair(top, describe);
  const { value } = job.choose({
    key,
    label,
    value: top.header.join("-") || headless,
    options: [
      ...[...new Set(rows)].map((value) => ({
        value,
        label: `${value.includes("-") ? "Rows" : "Row"} ${value.replace("-", " and ")}: ${describe(value)}`,
        outcome: outcomes[value],
      })),
      ...[...starts].map((value) => ({
        value,
        label: value.replace("none", "No header").replace("-", ", and data from row "),
        outcome: outcomes[value],
      })),
    ],
    doubt,
  });

  const [upper, lower] = value.startsWith("none") ? [] : rowsOf(value).sort((a, b) => a.number - b.number);
  const start = upper?.number ?? Number(value.split("-")[1] ?? 1);
  noteTitles(
    job,
    lines.filter(({ number }) => number < start),
    upper ? "header" : "data",
  );
  if (lower)
    noteTitles(
      job,
      lines.filter(({ number }) => number > start && number < lower.number),
      "second header row",
    );
  if (!upper) return { headings: [], rowsAbove: start - 1 };
  if (lower) job.note(`Made the column names from rows ${upper.number} and ${lower.number}.`);
  const headings = lower ? joinHeadings(upper.cells, lower.cells) : upper.cells;
  return {
    headings: headings.slice(0, headings.findLastIndex(Boolean) + 1),
    rowsAbove: (lower ?? upper).number,
  };
}

function withoutComments(lines: Line[], expectsFullRows: boolean): Line[] {
  const width = mostCommon(
    lines.filter(({ cells }) => !isComment(cells, 2, true)).map(({ cells }) => cells.length),
  );
  return lines.filter(({ cells }) => !isComment(cells, width ?? 0, expectsFullRows));
}

/** @param describe Quotes a row. */
function doubtAboutPair(
  { header, doubtfulPair }: Top,
  describe: (row: string) => string,
): { doubt?: string; outcomes: Record<string, string> } {
  if (!doubtfulPair) return { outcomes: {} };
  const [upper, lower] = doubtfulPair;
  const both = { [`${upper}-${lower}`]: "Name the columns from both rows" };
  return header.length > 1
    ? {
        doubt: `Row ${upper}, ${describe(String(upper))}, could name groups of columns or be a title. It is part of the names until you choose.`,
        outcomes: { ...both, [lower]: "Set it aside as a title" },
      }
    : {
        doubt: `Row ${lower}, ${describe(String(lower))}, could be a second header row. It is a row of data until you choose.`,
        outcomes: { ...both, [upper]: "Keep it as a row" },
      };
}

function findOneRow(lines: Line[]): Top {
  const first = firstBelowTitles(lines);
  if (!first) return { header: [] };
  const isData = readsAsData(first, lines.slice(lines.indexOf(first) + 1));
  return isData ? { header: [], firstData: first.number } : { header: [first.number] };
}

function findTop(all: Line[]): Top {
  const skipped = preambleLength(all);
  const top = findOneRow(all.slice(skipped));
  const at = all.findIndex(({ number }) => number === (top.header[0] ?? top.firstData));
  // What was found may be the lower of the two rows, or the upper.
  for (const i of [at - 1, at]) {
    const [above, upper, lower] = [all[i - 1], all[i], all[i + 1]];
    // Where notes spread over the cells, the last of them is no row of group names.
    const followsNotes = i < at && above && above.filled.length > 2 && above.number + 1 === upper!.number;
    if (followsNotes && new Set(lower!.filled).size === lower!.cells.length) continue;
    const pairing = upper && lower ? pairingOf(upper, lower, all.slice(i + 2), i === at) : "apart";
    if (pairing === "apart") continue;
    const pair: [number, number] = [upper!.number, lower!.number];
    if (pairing === "joined") return { header: pair };
    if (top.header.length > 0)
      return { header: pairing === "joined-in-doubt" ? pair : top.header, doubtfulPair: pair };
  }
  // Without a preamble to explain them, the rows above such data are as likely to be data too.
  return top.firstData !== undefined && skipped === 0 ? { header: [], firstData: all[0]!.number } : top;
}

/** In full, since a preamble often holds the source and the unit. */
function noteTitles(job: Job, titles: Line[], below: string): void {
  if (titles.length === 0) return;
  const quoted = titles
    .slice(0, MOST_TITLES_QUOTED)
    .map(({ filled }) => `“${filled.join(", ").slice(0, 300)}”`);
  job.note(`Skipped ${plural(titles.length, "row")} above the ${below}: ${quoted.join(", ")}.`);
}
