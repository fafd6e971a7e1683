import { plural } from "../../common/counts";
import { parseDate } from "../../common/typed/dates";
import { isDuration } from "../../common/typed/durations";
import { parseNumber } from "../../common/typed/numbers";
import { optionsOf, type Job } from "../job";
import { forPart, type Part } from "../reading/conventions";
import { isMarker } from "../reading/markers";
import { textOf, type Value } from "../table/column";

/** How many rows from the end are held back and looked at. */
const TAIL_ROWS = 200;
const LEAD = String.raw`(?:sources?|(?:foot)?notes?|n\.?b\.?|key|quellen?|anmerkung(?:en)?|fuente|notas?|fonte|bron|contact|last updated|updated|generated|exported|downloaded|copyright)`;
const SIGN = String.raw`(?:[*†‡§#©¹²³⁴※]+|\(\w{1,2}\)|\[(?:note )?\w{1,2}\])`;
/** Text that starts as a footnote does, with "Source:", a sign such as *, or a number and a sentence. */
const STARTS_AS_NOTE = new RegExp(
  `^(?:\`{3}|${LEAD} ?:|${LEAD}$|${SIGN}.*\\p{L}|\\d{1,2}[.)/] +\\p{L}+ \\p{L}+ \\p{L})`,
  "isu",
);
const ONLY_A_LEAD = new RegExp(`^(?:${LEAD} ?:?|${SIGN})$`, "iu");

interface Line {
  /** In the tail. */
  index: number;
  cells: string[];
  filled: string[];
}

const isValue = (cell: string): boolean => Boolean(parseNumber(cell) ?? parseDate(cell)) || isDuration(cell);

/** Sets aside the notes below a table, which would otherwise be rows of it. */
export class Footnotes<T extends Value> {
  private rowsSetAside: number | undefined;

  constructor(
    private readonly job: Job,
    private readonly rowsAbove: number,
    private readonly part?: Part,
  ) {}

  async *without(batches: AsyncIterable<T[][]> | Iterable<T[][]>): AsyncGenerator<T[][], void> {
    let tail: T[][] = [];
    let rowsBefore = 0;
    for await (const batch of batches) {
      const rows = tail.concat(batch);
      tail = rows.splice(-TAIL_ROWS);
      rowsBefore += rows.length;
      yield rows;
    }
    this.rowsSetAside ??= this.decide(tail.slice(Math.max(0, this.rowsAbove - rowsBefore)));
    yield tail.slice(0, tail.length - this.rowsSetAside);
  }

  private decide(tail: T[][]): number {
    const lines = tail.flatMap((row, index): Line[] => {
      const cells = row.map((cell) => textOf(cell).trim());
      const filled = cells.filter(Boolean);
      return filled.length > 0 ? [{ index, cells, filled }] : [];
    });
    const notes = findScatteredNotes(lines) ?? findFootnotes(lines);
    if (notes.length === 0) return 0;
    const { value } = this.job.choose({
      ...forPart("footnotes", "Footnotes", this.part),
      value: "aside",
      options: optionsOf({ aside: "Set them aside", keep: "Keep them as rows" }),
    });
    if (value === "keep") return 0;
    const text = notes.map(({ filled }) => `“${filled.join(" ").slice(0, 300)}”`).join(", ");
    this.job.note(`Set aside ${plural(notes.length, "row")} of notes below the table: ${text}.`);
    return tail.length - notes[0]!.index;
  }
}

function findFootnotes(lines: Line[]): Line[] {
  const isNarrow = ({ filled: [first, second, third] }: Line): boolean =>
    second === undefined ? !isValue(first!) : !third && ONLY_A_LEAD.test(first!) && !parseNumber(second);
  const start = lines.findLastIndex((line) => !isNarrow(line)) + 1;
  const body = lines.slice(0, start);
  // Where rows of one cell are usual, one more is no note.
  if (body.length === 0 || body.filter(({ filled }) => filled.length < 2).length * 4 > body.length) return [];
  const startsWithValues = body.every(
    ({ filled }) => isValue(filled[0]!) || /^\W*(grand )?total/i.test(filled[0]!),
  );
  const isAllText = !body.some(({ filled }) => filled.some(isValue));
  const first = lines.findIndex(({ index, cells, filled }, i) => {
    if (i < start) return false;
    const isSetApart = index > lines[i - 1]!.index + 1;
    const [text = ""] = filled;
    if (filled.length > 1) return isSetApart || (text.endsWith(":") && !isAllText) || startsWithValues;
    const words = text.split(/\s+/).length;
    const isCutShort = cells.length === 1 && /[.:]/.test(text);
    const isMargin = cells.findIndex(Boolean) <= body[0]!.cells.findIndex(Boolean);
    const startsAsNote = STARTS_AS_NOTE.test(text) && (words > 1 || !text.startsWith("#"));
    if (isSetApart) return startsAsNote || words >= 3;
    return isMargin && (startsAsNote || (words >= 4 && (startsWithValues || isCutShort)));
  });
  return first < 0 ? [] : lines.slice(first);
}

/**
 * Finds notes that are spread over the cells below a table. The sign is a word in a column of numbers, in a
 * row with no label.
 */
function findScatteredNotes(lines: Line[]): Line[] | undefined {
  const start =
    lines.findLastIndex(({ filled }) => filled.some((cell) => isValue(cell) || isMarker(cell))) + 1;
  const [body, rest] = [lines.slice(0, start), lines.slice(start)];
  const last = body.at(-1);
  if (!last || rest.some(({ filled }) => filled.length >= last.filled.length)) return undefined;
  const label = last.cells.findIndex(Boolean);
  const isUnderValues = (cell: string, i: number): boolean =>
    cell !== "" && body.every(({ cells }) => isValue(cells[i] ?? ""));
  const isLabelled = ({ cells }: Line): boolean => Boolean(cells[label]);
  const isStrewn = rest.some((line) => !isLabelled(line) && line.cells.some(isUnderValues));
  return isStrewn && body.every(isLabelled) ? rest : undefined;
}
