import { isArithmetic } from "../../common/aggregates";
import { formatCount } from "../../common/counts";
import { startsAsDate } from "../../common/iso-dates";
import { spellingsIn } from "../../common/typed/spelling";
import type { Term } from "../analysis/terms";
import { findColumn, type Column } from "../schema/table-info";
import type { Selection } from "../table/selection";
import { fieldHeading, termOf, type Field } from "./fields";
import { numbersOf, takesNumbers, type Plan } from "./plan";
import { analystFor, type Summarised } from "./summarise";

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
  const tallies: { name: string; term: Term; sign: number }[] = [];
  for (const field of fields) {
    const { name, table, column, period } = field;
    const valuesIn = (held: Column): Promise<Term> =>
      termOf(selection, { ...field, column: held, period: undefined });
    const read = period ? await termOf(selection, field) : numbersOf(selection, field);
    tallies.push({ name, term: await valuesIn(column), sign: 1 }, { name, term: read, sign: -1 });
    // An import leaves NULL for a cell that it cannot read, and keeps its text in another column.
    const strays = spellingsIn(table.sql).get(column.name)?.strays;
    const aside = strays === undefined ? undefined : findColumn(table, strays);
    if (aside) tallies.push({ name, term: await valuesIn(aside), sign: 1 });
  }
  const measures = tallies.map(({ term }) => ({ aggregate: "count" as const, term }));
  const [counts] = (await analystFor(selection, plan).groups({ by: [], measures, limit: 1 })).rows;
  const unread: Unread = new Map();
  tallies.forEach(({ name, sign }, i) =>
    unread.set(name, (unread.get(name) ?? 0) + sign * Number(counts![i])),
  );
  return unread;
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
        : `${formatCount(count)} values of ${heading} ${several}.`,
    ];
  };
  const repeated = plan.figures.filter(
    ({ aggregate, factors }) => isArithmetic(aggregate) && factors.every(({ path }) => path.length > 0),
  );
  const alphabetical = columns.filter(({ figure }, i) =>
    rows.some(
      ({ [i]: value }) =>
        figure && typeof value === "string" && /^[-+$€£.]*\d/.test(value) && !startsAsDate(value),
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
