import { isArithmetic } from "../../common/aggregates";
import { formatCount, plural } from "../../common/counts";
import { startsAsDate } from "../formats/value-text";
import { plainTerm } from "../analysis/terms";
import { verdictOn } from "../facets/columns/verdict";
import { numbersIn, straysOf } from "../fields/make";
import { columnId, headingOf, type Column, type Conversion } from "../schema/table-info";
import type { Selection } from "../table/selection";
import { figuresIn, type Plan } from "./plan";
import { analystFor, type Summarised } from "./summarise";

/** Values that could not be read as the number or the time that was asked for. */
export interface UnreadValues extends Conversion {
  /** Whether a figure leaves them out. Otherwise they are in a group of NULL. */
  isMeasured: boolean;
  count: number;
}
export type Unread = UnreadValues[];

/** @param isMeasured Whether it is a figure's. */
async function conversionsIn(
  selection: Selection,
  column: Column,
  isMeasured: boolean,
): Promise<Omit<UnreadValues, "count">[]> {
  const conversions = [...(column.field?.conversions ?? [])];
  if (straysOf(selection.table, column)) {
    const to = (await verdictOn(selection, column)).kind === "time" ? "time" : "number";
    conversions.push({ from: column, to, result: column });
  }
  return conversions.map((conversion) => ({ ...conversion, isMeasured }));
}

export async function countUnread(selection: Selection, plan: Plan): Promise<Unread> {
  const { keys, pivot } = plan;
  const all = [];
  for (const { factors, takesNumbers } of figuresIn(plan))
    for (const factor of factors)
      all.push(...(await conversionsIn(selection, takesNumbers ? numbersIn(factor) : factor, true)));
  for (const { column } of pivot ? [...keys, pivot] : keys)
    all.push(...(await conversionsIn(selection, column, false)));
  const idOf = ({ from, to }: Conversion): string => `${to} ${columnId(from)}`;
  const conversions = all.filter(
    (one, i, every) => every.findIndex((other) => idOf(other) === idOf(one)) === i,
  );
  if (conversions.length === 0) return [];
  const counted = conversions.map(({ from, result }) =>
    [result, from, straysOf(selection.table, from) ?? []].flat(),
  );
  const measures = counted.flat().map((column) => ({ aggregate: "count" as const, term: plainTerm(column) }));
  const counts = (await analystFor(selection, plan).groups({ by: [], measures, limit: 1 })).rows[0]!.map(
    Number,
  );
  return conversions.map((conversion, i) => {
    const [read = 0, present = 0, setAside = 0] = counts.splice(0, counted[i]!.length);
    return { ...conversion, count: present + setAside - read };
  });
}

function unreadNote({ from, to, isMeasured, count }: UnreadValues): string {
  const isOne = count === 1;
  const fate =
    isMeasured && to === "number" ? `${isOne ? "was" : "were"} left out` : `count${isOne ? "s" : ""} as null`;
  return `${plural(count, "value")} of ${headingOf(from)} ${isOne ? `is not a ${to}` : `are not ${to}s`}, and ${fate}.`;
}

/** Wherever a number could look right and yet not be what the reader takes it for. */
export function notesOn(
  { table }: Selection,
  { plan, columns, rows, hasUndated }: Summarised,
  unread: Unread,
): string[] {
  const repeated = figuresIn(plan).filter(
    ({ aggregate, factors, compared }) =>
      !compared && isArithmetic(aggregate) && factors.every(({ field }) => field?.links.length),
  );
  const alphabetical = columns.filter(({ figure }, i) =>
    rows.some(
      ({ [i]: value }) =>
        figure && typeof value === "string" && /^[-+$€£.]*\d/.test(value) && !startsAsDate(value),
    ),
  );
  const notes = [
    ...unread.filter(({ count }) => count > 0).map(unreadNote),
    ...repeated.map(
      ({ heading, factors }) =>
        `${heading} takes a row of ${factors[0]!.field!.links.at(-1)!.otherTable} once for each row of ${table.name} that leads to it.`,
    ),
    ...alphabetical.map(({ figure }) => `${figure!.heading} compares text, in which “9” comes after “10”.`),
    ...(hasUndated ? ["Rows with no date are left out of a running total and a change."] : []),
  ];
  return [...new Set(notes)];
}

/** What `_having` has left out, and what still counts it. */
export function keptNote({ plan, total, totalBeforeHaving: before, totals }: Summarised): string | undefined {
  if (before === undefined || before === total) return undefined;
  const countsAll = plan.figures.some(({ compared }) => compared);
  return [
    `Keeps ${formatCount(total)} of ${plural(before, "group")}.`,
    ...(totals ? ["The total is of those kept."] : []),
    ...(countsAll ? ["Shares, running totals and changes count them all."] : []),
  ].join(" ");
}
