import { isLabel, mostCommon, NUMBER_OR_DATE, numericColumns, type Line } from "./lines";

const LONGEST = 60;
const KEY = new RegExp(
  "^(?:(?:sub)?title|cdid|(?:source )?dataset(?: id| name)?|series(?: id| name| title)?|(?:data )?source|(?:pre)?units?|" +
    "(?:important )?notes?|(?:release|publication|report|export|start|end) date|next release|last updated(?: date)?|" +
    "(?:prepared|created|generated|exported|published|downloaded|compiled|printed|updated)(?: by| on| at| for)?|" +
    "author|publisher|contact|licen[cs]e|copyright|description|frequency|coverage|version|report|period|station|account)$|^#|:$",
  "i",
);

export function isKey(cell: string): boolean {
  return KEY.test(cell);
}

/** How many lines at the top describe the table, as keys with values or as notes, and are no part of it. */
export function preambleLength(lines: Line[]): number {
  // The later half is data, if anything is.
  const numeric = numericColumns(lines.slice(Math.min(LONGEST, Math.floor(lines.length / 2) + 1)));
  const isData = ({ cells, filled }: Line): boolean =>
    !isKey(filled[0]!) &&
    numeric.filter((i) => NUMBER_OR_DATE.test(cells[i] ?? "")).length * 2 > numeric.length;
  const start = lines.findIndex(
    (line, i) => isData(line) && (!lines[i + 1] || !isKey(lines[i + 1]!.filled[0]!)),
  );
  const width = mostCommon(lines.slice(Math.max(0, start)).map(({ filled }) => filled.length)) ?? 0;
  if (start < 0) return notesAboveWords(lines, width);
  if (start < 2 || start > LONGEST) return 0;

  const above = lines.slice(0, start);
  const last = above.at(-1)!;
  const rest = above.slice(0, -1);
  const isKeyed = (some: Line[]): boolean => {
    const keys = some.filter(({ filled }) => isKey(filled[0]!)).length;
    return (
      keys > 0 && keys * 2 >= some.length && (isKey(some[0]!.filled[0]!) || some[0]!.filled.length === 1)
    );
  };
  const isSetApart = last.number > rest.at(-1)!.number + 1;
  const couldBeHeader = last.filled.length >= width && numeric.every((i) => isLabel(last.cells[i]));
  const areNarrow = rest.every(({ filled }) => filled.length < last.filled.length);
  if (couldBeHeader && (isSetApart || areNarrow || !isKey(last.filled[0]!))) {
    const hasNote = rest.some(({ filled }) => filled.length === 1 || isKey(filled[0]!));
    const arePairs = rest.every(({ filled }) => filled.length <= 2);
    // One line may be a header that starts with Title, above a row with a word in place of a number.
    const isEvident = rest.length > 1 || rest[0]!.filled[0]!.endsWith(":") || numeric.length >= width;
    const areKeys = isEvident && isKeyed(rest);
    const isPreamble = areNarrow
      ? hasNote || isSetApart || rest.length > 1
      : areKeys || (arePairs && isSetApart);
    return isPreamble ? start - 1 : 0;
  }
  // No header follows. A table whose first heading is Title has other things than keys below it.
  const keys = above.filter(({ filled }) => isKey(filled[0]!)).length;
  return keys > 1 && isKeyed(above) && isKey(last.filled[0]!) ? start : 0;
}

/** With no numbers to show where the data starts, only keys on lines narrower than the table are trusted. */
function notesAboveWords(lines: Line[], width: number): number {
  const wide = lines.findIndex(({ filled }) => filled.length >= width);
  const above = lines.slice(0, Math.max(0, wide));
  const isNote = ({ filled }: Line): boolean => filled.length === 1 || isKey(filled[0]!);
  return above.some(({ filled }) => isKey(filled[0]!)) && above.every(isNote) ? wide : 0;
}
