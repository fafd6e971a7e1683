import { measureName, type Aggregate } from "../../../common/aggregates";
import { timeOf } from "../../../common/iso-dates";
import { PERIODS, type Period, type Stretch } from "../../../common/periods";
import type { RowMeasure, Summary, Value } from "../../public";
import type { Choice, Source } from "./chart";
import { coverageOf, NEEDS_NUMBERS, placed } from "./coverage";

const MOST_CELLS = 20_000;
const MOST_PERIODS = 400;

/** Asks for the summary that a chart draws: the address's own, or else the one that its choice describes. */
export async function askForSummary(
  { rows, about }: Source,
  { type, x, y, aggregate, color }: Choice,
  mostBars: number,
): Promise<{ summary: Summary; limit: number; notes: string[] } | string> {
  if (about.summary)
    return { summary: await rows.summary({ limit: MOST_CELLS }), limit: MOST_CELLS, notes: [] };
  if (!x || (aggregate !== "count" && !y)) return NEEDS_NUMBERS;
  const isOnAxis = type.isContinuous && x.kind !== "other";
  const ends = (["min", "max"] as const).map((end): RowMeasure => ({ aggregate: end, of: placed(x) }));
  const covered = await coverageOf(
    rows,
    [...(isOnAxis ? [x] : []), ...(y ? [y] : [])],
    [
      { aggregate: "distinct", of: x.name },
      { aggregate: "count", of: (color ?? x).name },
      ...(isOnAxis ? ends : []),
    ],
  );
  if (typeof covered === "string") return covered;
  const [distinct, , ...extent] = covered.answers;
  // A count of rows at each instant would be a flat line of ones.
  const isCut = isOnAxis && x.kind === "time" && !x.isStepped && (!y || Number(distinct) > MOST_PERIODS);
  const group = isCut ? `${x.name}:${periodFor(extent)}` : x.name;
  const figure = measureName(aggregate as Aggregate, y ? [y.name] : []);
  const limit = type.isContinuous ? MOST_CELLS : mostBars;
  const of = { group, pivot: color?.name, figures: [figure] };
  const summary = await rows.summary({ of, order: type.isContinuous ? "keys" : { largest: figure }, limit });
  return { summary, limit, notes: covered.notes };
}

/** The shortest that gives few enough. */
function periodFor([first, last]: Value[]): Period {
  const lengthOf = (length: Stretch["length"]): number =>
    "ms" in length ? length.ms : length.months * 2.63e9;
  const span = timeOf(String(last)) - timeOf(String(first));
  return (
    (["day", "month"] as const).find(
      (period) => PERIODS[period].cycle || span / lengthOf(PERIODS[period].length) < MOST_PERIODS,
    ) ?? "year"
  );
}
