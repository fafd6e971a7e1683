import { AGGREGATES, measureName, type Aggregate } from "../../../common/aggregates";
import { formatCount } from "../../../common/counts";
import { periodForSpan } from "../../../common/period-steps";
import type { RowField, RowMeasure, Summary, SummaryRequest, Value } from "../../public";
import type { Choice, Order, Source } from "./chart";
import { coverageOf, NEEDS_NUMBERS, placed } from "./coverage";
import { isYear } from "./roles";

/** The most rows that are read of a summary that has other keys besides x. */
const MOST_ROWS = 20_000;
/** As many as a pivot can spread across. */
const MOST_COLORS = 900;
/**
 * How many bars or points fit. `steps` is the most periods or bands that x is cut into, and the others are
 * the most that are drawn unasked.
 */
const ROOM = {
  listed: { steps: 60, ordered: 200, unordered: 25 },
  even: { steps: 120, ordered: 400, unordered: 25 },
  continuous: { steps: 400, ordered: 5000, unordered: 100 },
};
const MOST_EXACT_NUMBERS = 1000;

export interface Answer {
  summary: Summary;
  /** Which of the summary's keys x is. */
  along: number;
  /** Whether it has a row for each of x's groups, in the order that was asked for. */
  isRowEach: boolean;
  order: Order;
  limit: number;
  notes: string[];
}

const limitFor = ({ type, limit }: Choice, { kind }: RowField, order: Order): number =>
  limit ?? ROOM[type.places][kind === "other" || order === "largest" ? "unordered" : "ordered"];

export const isOnAxis = ({ type }: Choice, { kind }: RowField): boolean =>
  type.places === "continuous" && kind !== "other";

const requested = (order: Order, largest: string): SummaryRequest["order"] =>
  order === "largest" ? { largest } : order === "label" ? "keys" : "rows";

/** Asks for the summary that a chart draws: the address's own, or else the one that its choice describes. */
export const askForSummary = (source: Source, choice: Choice): Promise<Answer | string> =>
  (source.about.summary ? askForOwn : askForChosen)(source, choice);

async function askForOwn({ rows, about }: Source, choice: Choice): Promise<Answer | string> {
  const { keys, isPivot } = about.summary!;
  const { x, ys } = choice;
  if (!ys[0]) return "None of this summary's figures is a number.";
  const along = keys.indexOf(x!);
  const order = x && isOnAxis(choice, x) ? "label" : (choice.order ?? "rows");
  const limit = x ? limitFor(choice, x, order) : 1;
  const isRowEach = along === 0 && keys.length === (isPivot ? 2 : 1);
  const summary = await rows.summary({
    order: order === "rows" ? undefined : requested(order, ys[0].name),
    limit: isRowEach ? limit : MOST_ROWS,
  });
  const notes =
    !isRowEach && summary.total > MOST_ROWS
      ? [
          `Draws only the first ${formatCount(MOST_ROWS)} of the summary's ${formatCount(summary.total)} rows. Filter them to see it whole.`,
        ]
      : [];
  return { summary, along, isRowEach, order, limit, notes };
}

async function askForChosen({ rows, about }: Source, choice: Choice): Promise<Answer | string> {
  const { type, x, ys, color } = choice;
  const aggregate = choice.aggregate as Aggregate;
  const { takes, gives } = AGGREGATES[aggregate];
  if (!x || (takes !== "rows" && ys.length === 0)) return NEEDS_NUMBERS;
  const needed = [...(isOnAxis(choice, x) ? [x] : []), ...(ys.length === 1 && gives !== "count" ? ys : [])];
  const mayBeCut = !x.isStepped && (x.kind === "time" || (x.kind === "number" && isOnAxis(choice, x)));
  const covered = await coverageOf(rows, needed, [
    ...[x, color ?? x].map(({ name }): RowMeasure => ({ aggregate: "distinct", of: name })),
    ...(mayBeCut ? (["min", "max"] as const) : []).map((end) => ({ aggregate: end, of: placed(x) })),
    ...ys.map(({ name }): RowMeasure => ({ aggregate: "count", of: name })),
  ]);
  if (typeof covered === "string") return covered;
  const { notes, answers, usable } = covered;
  const [values, colors] = answers.map(Number) as [number, number];
  const figures = ys.length > 0 ? ys.map(({ name }) => measureName(aggregate, [name])) : [aggregate];
  const hasColor = color && color !== x && colors < MOST_COLORS / figures.length;
  if (color && color !== x && !hasColor)
    notes.push(`${color.heading} has ${formatCount(colors)} values, which are too many to tell apart.`);

  // Labels that each name one row are a list that someone has put in order already.
  const isList = values === usable && values <= ROOM[type.places].ordered;
  const usual = x.kind === "other" ? (isList ? "rows" : "largest") : "label";
  const hasOwnOrder = about.isOrdered && usable <= MOST_ROWS;
  const order = isOnAxis(choice, x) ? "label" : (choice.order ?? (hasOwnOrder ? "rows" : usual));
  const limit = isList && order === "rows" ? (choice.limit ?? values) : limitFor(choice, x, order);
  const ask = async (group: string): Promise<Answer> => {
    const of = { group, pivot: hasColor ? color.name : undefined, figures };
    const summary = await rows.summary({ of, order: requested(order, figures[0]!), limit });
    return { summary, along: 0, isRowEach: true, order, limit, notes };
  };
  const room = ROOM[type.places].steps;
  if (!mayBeCut || (x.kind === "number" && (values <= MOST_EXACT_NUMBERS || isYear(x)))) return ask(x.name);
  if (values <= (x.kind === "time" ? ROOM[type.places].ordered : 0) && values <= ROOM.continuous.steps) {
    const exact = await ask(x.name);
    // A count at each of some scattered instants would be a flat line of ones.
    if (exact.summary.keys[0]!.isSteady || gives !== "count") return exact;
  }
  return ask(`${x.name}:${stepFor(x, answers.slice(2, 4), room)}`);
}

/** The shortest period, or the narrowest band, of which few enough reach from the least to the greatest. */
function stepFor({ kind, hasClock }: RowField, [least, most]: Value[], room: number): string {
  if (kind === "time") return periodForSpan(String(least), String(most), room, hasClock);
  return `by${Number(`1e${Math.ceil(Math.log10((Number(most) - Number(least)) / MOST_EXACT_NUMBERS))}`)}`;
}
