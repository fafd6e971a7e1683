import { plural } from "../../common/counts";
import { ENGLISH_MONTHS, isoParts } from "../../common/iso-dates";
import type { Value } from "../table/column";
import type { Choice } from "../types";
import { excerpt, excerpts } from "../wording";
import { dateConverter, durationConverter, fromSerial, numberConverter } from "./convert";
import type { Century } from "./judge-century";
import type { DescribedColumn, ReadColumn } from "./read-column";
import { isDurationUnit, isMark, isOrder, type Reading, type Verdict } from "./verdict";

const READINGS: Record<Reading, string> = {
  text: "Text, as typed",
  point: "Number (1,234.5)",
  comma: "Number (1.234,5)",
  dmy: "Date, day first",
  mdy: "Date, month first",
  ymd: "Date, year first",
  serial: "Date, from a count of days",
  hours: "Duration (hours:minutes)",
  minutes: "Duration (minutes:seconds)",
};
/** Shared, since a stored report holds them for each column. */
const OPTIONS = Object.entries(READINGS).map(([value, label]) => ({ value, label }));

export function isAnswer(value: string): boolean {
  return Object.hasOwn(READINGS, value) || value === "number" || value === "date";
}

/** What a cell becomes, where it can be read so. */
export function readCell(cell: string, reading: Reading, century?: Century): string | undefined {
  if (reading === "text") return cell;
  if (isDurationUnit(reading)) return (durationConverter(reading)(cell) as number | null)?.toString();
  const convert = isMark(reading)
    ? numberConverter(reading, "REAL", false)
    : reading === "serial"
      ? fromSerial
      : dateConverter({ order: reading, century, keepsIso: false, onlyPadsTimes: false });
  return (convert(cell) as string | number | null)?.toString();
}

/** With a month's name, since an ISO date does not show a reader who doubts it which part is the day. */
function outcomeOf(reading: Reading, cells: string[], century?: Century): string {
  if (reading === "text") return "Keep as text";
  if (isDurationUnit(reading))
    return reading === "hours" ? "Read as hours and minutes" : "Read as minutes and seconds";
  const values = cells.flatMap((cell) => readCell(cell, reading, century) ?? []);
  if (isMark(reading)) return values.length > 0 ? `Read as ${values.join(", ")}` : "Read as numbers";
  const { year, month, day } = isoParts(values[0] ?? "") ?? {};
  if (!year) return "Read as dates";
  return `Read as ${day ? `${Number(day)} ` : ""}${ENGLISH_MONTHS[Number(month) - 1]} ${year}`;
}

/** The column's doubt, with the cells that were moved aside. That is never done unasked without saying which. */
function doubtAbout({ column, strays }: DescribedColumn): Verdict["doubt"] {
  const { verdict, answer, strayCount, strayExamples } = column;
  const { reading, doubt } = verdict;
  if (!strays || answer || !reading) return doubt;
  const kind = isMark(reading) ? "number" : isDurationUnit(reading) ? "duration" : "date";
  const cells = `${plural(strayCount, "cell")} that ${strayCount > 1 ? `are not ${kind}s` : `is not a ${kind}`}`;
  const why =
    `has ${cells}${strayCount > strayExamples.size ? ", such as" : ":"} ${excerpts([...strayExamples])}. ` +
    `Figures leave ${strayCount > 1 ? "them" : "it"} out, and ${excerpt(strays)} keeps what was typed.`;
  if (!doubt) return { why, between: [reading, "text"], cells: [] };
  return { ...doubt, why: `${doubt.why} It also ${why}`, between: [...doubt.between, "text"] };
}

export function choiceFor(described: DescribedColumn, key: string): Choice {
  const { column, name } = described;
  const doubt = doubtAbout(described);
  const value = shownReading(column);
  if (!doubt) return { key, label: name, value, options: OPTIONS };
  const options = OPTIONS.map((option) => {
    const offered = doubt.between.find((candidate) => candidate === option.value);
    return offered ? { ...option, outcome: outcomeOf(offered, doubt.cells, column.century) } : option;
  });
  return { key, label: name, value, options, doubt: `${excerpt(name)} ${doubt.why}` };
}

/** Any order reads 2024-01-31 or Jan 31, 2024, so the one that is shown is the one that they have. */
function shownReading({ verdict: { reading }, type, answer, survey }: ReadColumn<Value>): Reading {
  if (!reading) return type === "TEXT" ? "text" : "point";
  if (!isOrder(reading) || isOrder(answer)) return reading;
  const typed = survey.dates.example?.date.text;
  if (!typed || /^\d{4}/.test(typed)) return "ymd";
  return /^\d/.test(typed) ? reading : "mdy";
}
