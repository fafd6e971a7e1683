import { plural } from "../../common/counts";
import type { Job } from "../job";
import { excerpt, excerpts } from "../wording";
import { readCell } from "./choices";
import type { DescribedColumn } from "./read-column";
import { isDurationUnit, isMark } from "./verdict";

const MOST_LISTED = 8;

/** Says what was changed on the way in, with an example from each column. */
export function noteReadings(job: Job, columns: DescribedColumn[]): void {
  const lists = {
    numbers: [] as string[],
    dates: [] as string[],
    durations: [] as string[],
    nulls: [] as string[],
  };
  const markers = new Set<string>();
  for (const { name, column, strays } of columns) {
    const { reading, remark } = column.verdict;
    if (remark) job.note(`${excerpt(name)} ${remark}`);
    if (!reading || reading === "text") continue;
    const { numbers, dates, durations } = column.survey;
    const example = isMark(reading)
      ? (numbers.spelled ?? column.quoted ?? (reading === "comma" ? numbers.twofold[0] : undefined))
      : (dates.example?.cell ?? (dates.times.example || numbers.plain.example));
    // The example's own row is gone, so a century that each row gives cannot be shown.
    const value =
      example && column.century?.witness === undefined && readCell(example, reading, column.century);
    if (isDurationUnit(reading)) {
      const amount = Number(Number(readCell(durations.example, reading)).toFixed(4));
      if (durations.example)
        lists.durations.push(`${excerpt(name)} (${excerpt(durations.example)} is ${amount} ${reading})`);
    } else if (value)
      lists[isMark(reading) ? "numbers" : "dates"].push(`${excerpt(name)} (${excerpt(example)} is ${value})`);
    const rounded = isMark(reading) && (numbers.under[reading].rounded ?? numbers.under[reading].tooLong);
    if (rounded) noteRounding(job, name, rounded);

    const { count, seen } = column.markers;
    if (count > 0) lists.nulls.push(`${excerpt(name)} (${plural(count, "cell")})`);
    for (const marker of seen) markers.add(marker);
    if (!strays) continue;
    job.note(
      `${excerpt(name)} is NULL for ${plural(column.strayCount, "cell")} that could not be read, such as ` +
        `${excerpts([...column.strayExamples])}. The column ${excerpt(strays)} keeps what was typed.`,
    );
  }
  const note = (lead: string, items: string[]): void => {
    const more = items.length > MOST_LISTED ? ` and ${items.length - MOST_LISTED} more` : "";
    if (items.length > 0) job.note(`${lead} ${items.slice(0, MOST_LISTED).join(", ")}${more}.`);
  };
  note("Read as numbers:", lists.numbers);
  note("Read as dates or times:", lists.dates);
  note("Read as durations:", lists.durations);
  note(`Read ${excerpts([...markers])} as NULL in`, lists.nulls);
}

export function noteRounding(job: Job, name: string, example: string): void {
  job.note(
    `A number keeps about 16 digits, so ${excerpt(name)} loses the last of those in ${excerpt(example)}. ` +
      "Read it as text to keep them all.",
  );
}
