import { inCentury, USUAL_FIRST_YEAR } from "../../common/typed/dates";
import { ENGLISH_MONTHS } from "../../common/typed/months";
import type { Job } from "../job";
import type { Value } from "../table/column";
import type { Choice } from "../types";
import { excerpt } from "../wording";
import type { Conventions } from "./conventions";
import { dateConverter, fromSerial, numberConverter } from "./convert";
import type { DescribedColumn, ReadColumn } from "./read-column";
import { isMark, isOrder, type Reading } from "./verdict";

const READINGS: Record<Reading, string> = {
  text: "Text, as typed",
  point: "Number (1,234.5)",
  comma: "Number (1.234,5)",
  dmy: "Date, day first",
  mdy: "Date, month first",
  ymd: "Date, year first",
  serial: "Date, from a count of days",
};
/** Shared, since a stored report holds them for each column. */
const OPTIONS = Object.entries(READINGS).map(([value, label]) => ({ value, label }));
const FIRST_YEARS = [1900, USUAL_FIRST_YEAR, 1969, 2000];

export function isAnswer(value: string): boolean {
  return Object.hasOwn(READINGS, value) || value === "number" || value === "date";
}

/** What a cell becomes, where it can be read so. */
export function readCell(cell: string, reading: Reading, { firstYear }: Conventions): string | undefined {
  if (reading === "text") return cell;
  const convert = isMark(reading)
    ? numberConverter(reading, "REAL", false)
    : reading === "serial"
      ? fromSerial
      : dateConverter({ order: reading, firstYear, keepsIso: false, onlyPadsTimes: false });
  return (convert(cell) as string | number | null)?.toString();
}

/** With a month's name, since an ISO date does not show a reader who doubts it which part is the day. */
function outcomeOf(reading: Reading, cells: string[], conventions: Conventions): string {
  if (reading === "text") return "Keep as text";
  const values = cells.flatMap((cell) => readCell(cell, reading, conventions) ?? []);
  if (isMark(reading)) return values.length > 0 ? `Read as ${values.join(", ")}` : "Read as numbers";
  const [, year, month, day] = /^(\d{4})-(\d\d)-(\d\d)/.exec(values[0] ?? "") ?? [];
  return year ? `Read as ${Number(day)} ${ENGLISH_MONTHS[Number(month) - 1]} ${year}` : READINGS[reading];
}

export function choiceFor(
  column: ReadColumn<Value>,
  key: string,
  name: string,
  conventions: Conventions,
): Choice {
  const { doubt } = column.verdict;
  const value = shownReading(column);
  if (!doubt) return { key, label: name, value, options: OPTIONS };
  const options = OPTIONS.map((option) => {
    const offered = doubt.between.find((candidate) => candidate === option.value);
    return offered ? { ...option, outcome: outcomeOf(offered, doubt.cells, conventions) } : option;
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

/** Offered once for a file, if it has years of two digits. */
export function offerCentury(job: Job, columns: DescribedColumn[], { firstYear }: Conventions): void {
  const dated = columns.filter(
    ({ column }) => isOrder(column.verdict.reading) && column.survey.dates.shortYear,
  );
  if (dated.length === 0) return;
  job.note(`Years of two digits are read as ${firstYear} to ${firstYear + 99}.`);
  const disputed = dated.find(
    ({ column }) => column.verdict.reading !== "ymd" && column.survey.dates.disputed,
  );
  const { cell, year } = disputed?.column.survey.dates.disputed ?? {};
  const { choices } = job.report;
  const earlier = choices.findIndex(({ key }) => key === "century");
  if (earlier >= 0 && !disputed) return;
  if (earlier >= 0) choices.splice(earlier, 1);
  job.choose({
    key: "century",
    label: "Years of two digits",
    value: String(firstYear),
    options: [...new Set([...FIRST_YEARS, firstYear])].map((first) => ({
      value: String(first),
      label: `${first} to ${first + 99}`,
      outcome:
        year && (first === USUAL_FIRST_YEAR || first === 1969)
          ? `Read as ${inCentury(year, first)}`
          : undefined,
    })),
    doubt:
      disputed &&
      `${excerpt(disputed.name)} has ${excerpt(cell!)}, whose year could be in either century. ` +
        `It is read as ${inCentury(year!, firstYear)} until you choose.`,
  });
}
