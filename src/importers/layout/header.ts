import { plural } from "../../common/counts";
import type { Job } from "../job";
import { forPart, type Conventions, type Part } from "../reading/conventions";
import { excerpt } from "../wording";
import { linesOf, withPlainValues, type Line } from "./lines";
import { preambleLength } from "./preamble";
import { firstBelowTitles, readsAsData } from "./titles";
import { continuesHeader, joinHeadings } from "./two-rows";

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
}

/** Finds the header among the first rows of a sheet or a delimited file, and offers it as a choice. */
export function chooseHeader(job: Job, sample: string[][], { isLiteral }: Conventions, part?: Part): Header {
  const lines = linesOf(sample.slice(0, HEADER_SAMPLE_ROWS));
  const top = isLiteral ? findOneRow(lines) : findTop(withPlainValues(lines));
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
    ...(/^\d+(-\d+)?$/.test(asked) ? [asked] : []),
  ].filter((value) => rowsOf(value).length === value.split("-").length);
  const starts = new Set(["none", headless, ...(/^none-[1-9]\d*$/.test(asked) ? [asked] : [])]);
  const isInDoubt = top.firstData !== undefined && !hasPreamble;
  const { value } = job.choose({
    key,
    label,
    value: top.header.join("-") || headless,
    options: [
      ...[...new Set(rows)].map((value) => ({
        value,
        label: `${value.includes("-") ? "Rows" : "Row"} ${value.replace("-", " and ")}: ${describe(value)}`,
        outcome: isInDoubt && value === String(first) ? "Use it as the header" : undefined,
      })),
      ...[...starts].map((value) => ({
        value,
        label: value.replace("none", "No header").replace("-", ", and data from row "),
        outcome: isInDoubt && value === "none" ? "Keep it as a row" : undefined,
      })),
    ],
    doubt: isInDoubt
      ? `The first row, ${describe(String(first))}, looks like data, so it was kept as a row.`
      : undefined,
  });

  const [upper, lower] = value.startsWith("none") ? [] : rowsOf(value).sort((a, b) => a.number - b.number);
  const start = upper?.number ?? Number(value.split("-")[1] ?? 1);
  noteTitles(
    job,
    lines.filter(({ number }) => number < start),
    upper ? "header" : "data",
  );
  if (!upper) return { headings: [], rowsAbove: start - 1 };
  if (lower) job.note(`Made the column names from rows ${upper.number} and ${lower.number}.`);
  const headings = lower ? joinHeadings(upper.cells, lower.cells) : upper.cells;
  return {
    headings: headings.slice(0, headings.findLastIndex(Boolean) + 1),
    rowsAbove: (lower ?? upper).number,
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
    if (upper && lower && continuesHeader(upper, lower, all.slice(i + 2), i === at))
      return { header: [upper.number, lower.number] };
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
