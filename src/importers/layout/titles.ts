import { hasNumbers, mostCommon, NUMBER_OR_DATE, YEAR, type Line } from "./lines";

/** The first line that is as wide as the table, and so neither a title nor a comment. */
export function firstBelowTitles(lines: Line[]): Line | undefined {
  const width = mostCommon(lines.map((line) => line.filled.length)) ?? 0;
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

/** Whether the line has numbers wherever the lines below it have, other than years or a count as headings. */
export function readsAsData({ cells }: Line, below: Line[]): boolean {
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
