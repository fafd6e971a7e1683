import type { Job } from "../job";
import { counted, excerpt, excerpts } from "../wording";

/** How many rows from the top are looked at, and may be chosen as the header. */
export const HEADER_SAMPLE_ROWS = 200;
const ROWS_OFFERED = 10;
const NUMBER_OR_DATE = /^[-+]?[.,]?\d[\d.,:/ TZ-]*$/;
const YEAR = /^(1[89]|2[01])\d\d$/;

export interface Header {
  headings: string[];
  /** How many rows come before the data. */
  rowsAbove: number;
}

interface Line {
  /** From 1. */
  number: number;
  cells: string[];
  filled: string[];
}

/** Finds the header among the first rows of a sheet or a delimited file, and offers it as a choice. */
export function chooseHeader(job: Job, sample: string[][], key = "header", label = "Header row"): Header {
  const lines = sample.slice(0, HEADER_SAMPLE_ROWS).flatMap((row, i): Line[] => {
    const cells = row.map((cell) => cell.trim());
    const filled = cells.filter(Boolean);
    return filled.length > 0 ? [{ number: i + 1, cells, filled }] : [];
  });
  const first = firstBelowTitles(lines);
  const isData = first !== undefined && readsAsData(first, lines.slice(lines.indexOf(first) + 1));
  const offered = lines.filter(
    (line, i) => i < ROWS_OFFERED || line === first || String(line.number) === job.input.choices[key],
  );
  const { value } = job.choose({
    key,
    label,
    value: first && !isData ? String(first.number) : "none",
    options: [
      ...offered.map(({ number, filled }) => ({
        value: String(number),
        label: `Row ${number}: ${excerpt(filled.join(", "))}`,
      })),
      { value: "none", label: "No header" },
    ],
    doubt: isData
      ? `The first row, ${excerpt(first.filled.join(", "))}, looks like data, so it was kept as a row.`
      : undefined,
  });

  const header = lines.find((line) => String(line.number) === value);
  if (!header) return { headings: [], rowsAbove: 0 };
  const titles = lines.slice(0, lines.indexOf(header)).map((line) => line.filled.join(", "));
  if (titles.length > 0) {
    job.note(`Skipped ${counted(titles.length, "row")} above the header: ${excerpts(titles)}.`);
  }
  const width = header.cells.findLastIndex(Boolean) + 1;
  return { headings: header.cells.slice(0, width), rowsAbove: header.number };
}

export function mostCommon(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

function firstBelowTitles(lines: Line[]): Line | undefined {
  const width = mostCommon(lines.map((line) => line.filled.length));
  const length = mostCommon(lines.map((line) => line.cells.length));
  const firstWide = lines.findIndex((line, i) => {
    const next = lines[i + 1];
    if (!next) return true;
    if (line.cells[0]!.startsWith("#") && line.cells.length !== length) return false;
    // A few lines of notes, set apart from a wider table by an empty row.
    const gap = lines.findIndex((above, j) => j >= i && lines[j + 1]?.number !== above.number + 1);
    const below = lines[gap + 1];
    const isNote = (note: Line): boolean =>
      note.filled.length < Math.min(Math.max(width, 2), below!.filled.length);
    if (below && lines.slice(i, gap + 1).every(isNote) && !hasNumbers(below)) return false;
    const isNarrow = line.filled.length <= width / 2;
    return !isNarrow && !(line.filled.length === 1 && next.filled.length > 2 && !hasNumbers(next));
  });
  const [above, wide] = [lines[firstWide - 1], lines[firstWide]];
  if (!above || !wide) return wide;
  // A narrow row straight above data is a header with blanks, as pandas writes for an index.
  const isAdjacent = above.number + 1 === wide.number && above.cells.length > 1;
  const lacksCorner = !above.cells[0] && wide.cells[0] && above.filled.length === wide.filled.length - 1;
  return isAdjacent && (lacksCorner || readsAsData(wide, lines.slice(firstWide + 1))) ? above : wide;
}

function hasNumbers(line: Line): boolean {
  return line.filled.some((cell) => NUMBER_OR_DATE.test(cell));
}

/** Whether the line has numbers wherever the lines below it have, other than years or a count as headings. */
function readsAsData({ cells }: Line, below: Line[]): boolean {
  const numeric = cells.flatMap((cell, i) => {
    const values = below.map((line) => line.cells[i] ?? "").filter(Boolean);
    const numbers = values.filter((value) => NUMBER_OR_DATE.test(value));
    return cell && numbers.length > values.length / 2 ? [{ cell, numbers }] : [];
  });
  if (numeric.length === 0 || numeric.some(({ cell }) => !NUMBER_OR_DATE.test(cell))) return false;
  const isPeriod = (text: string): boolean => YEAR.test(text) || /^\d+[/-]\d+/.test(text);
  const namesPeriods = numeric.every(({ cell, numbers }) => isPeriod(cell) && !numbers.every(isPeriod));
  const countsUp = numeric.length > 1 && numeric.every(({ cell }, i) => cell === String(i));
  return !namesPeriods && !countsUp;
}
