import type { Term } from "../analysis/terms";
import type { Selection } from "../table/selection";
import { isIsoDate } from "../times/iso-date";
import { fieldHeading, termOf, type Field } from "./fields";
import { numbersOf, takesNumbers, type Plan } from "./plan";
import { analystFor, type Summarised } from "./summarise";
import { isArithmetic } from "./vocabulary";

/** By a field's name, how many of its values could not be read as the number or the time that was asked for. */
export type Unread = Map<string, number>;

const measured = ({ figures }: Plan): Field[] =>
  figures.filter(takesNumbers).flatMap(({ factors }) => factors);

const periodsIn = ({ keys, pivot, figures }: Plan): Field[] =>
  [...keys, ...(pivot ? [pivot] : []), ...figures.flatMap(({ factors }) => factors)].filter(
    ({ period }) => period,
  );

export async function countUnread(selection: Selection, plan: Plan): Promise<Unread> {
  const fields = [...new Map([...measured(plan), ...periodsIn(plan)].map((one) => [one.name, one])).values()];
  if (fields.length === 0) return new Map();
  const terms: Term[] = [];
  for (const field of fields) {
    const read = field.period ? await termOf(selection, field) : numbersOf(selection, field);
    terms.push(await termOf(selection, { ...field, period: undefined }), read);
  }
  const measures = terms.map((term) => ({ aggregate: "count" as const, term }));
  const [counts] = (await analystFor(selection, plan).groups({ by: [], measures, limit: 1 })).rows;
  return new Map(fields.map(({ name }, i) => [name, Number(counts![2 * i]) - Number(counts![2 * i + 1])]));
}

/** Wherever a number could look right and yet not be what the reader takes it for. */
export function notesOn({ table }: Selection, { plan, columns, rows }: Summarised, unread: Unread): string[] {
  const unreadIn = (field: Field, one: string, several: string): string[] => {
    const count = unread.get(field.name) ?? 0;
    const heading = fieldHeading({ ...field, period: undefined });
    if (count === 0) return [];
    return [
      count === 1
        ? `1 value of ${heading} ${one}.`
        : `${count.toLocaleString("en")} values of ${heading} ${several}.`,
    ];
  };
  const repeated = plan.figures.filter(
    ({ aggregate, factors }) => isArithmetic(aggregate) && factors.every(({ path }) => path.length > 0),
  );
  const alphabetical = columns.filter(({ figure }, i) =>
    rows.some(
      ({ [i]: value }) =>
        figure && typeof value === "string" && /^[-+$€£.]*\d/.test(value) && !isIsoDate(value),
    ),
  );
  const notes = [
    ...measured(plan).flatMap((field) =>
      unreadIn(field, "is not a number, and was left out", "are not numbers, and were left out"),
    ),
    ...periodsIn(plan).flatMap((field) =>
      unreadIn(field, "is not a time, and counts as null", "are not times, and count as null"),
    ),
    ...repeated.map(
      ({ heading, factors }) =>
        `${heading} takes a row of ${factors[0]!.table.name} once for each row of ${table.name} that leads to it.`,
    ),
    ...alphabetical.map(({ figure }) => `${figure!.heading} compares text, in which “9” comes after “10”.`),
  ];
  return [...new Set(notes)];
}
