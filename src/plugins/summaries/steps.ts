import { everyStart, lengthOf, nextStart, periodStart, STRETCHES } from "../../common/period-steps";
import { PERIODS, type Period, type Stretch } from "../../common/periods";
import type { SqlValue } from "../../sqlite/values";

const MOST_STEPS = 5000;

/** The steps between a key's least and greatest that no row has. */
export interface Steps {
  missing: { value: SqlValue; at: number }[];
  /** Whether its groups come at regular steps, as periods and bands do, so that a missing one is a gap. */
  isSteady: boolean;
}

export const NO_STEPS: Steps = { missing: [], isSteady: false };

/** @param times Rising, like the places that the other functions here take. */
export function periodSteps(name: Period, times: number[]): Steps {
  const period = PERIODS[name];
  if (!period.cycle) return stretchSteps(period, times, true);
  const { first, names } = period.cycle;
  return numberSteps(1, times, first, first + names.length - 1);
}

/** @param offset How far into its period each of the times is. */
function stretchSteps(period: Stretch, times: number[], isSteady: boolean, offset = 0): Steps {
  const starts = everyStart(period, times[0]!, times.at(-1)!, MOST_STEPS);
  if (!starts) return NO_STEPS;
  const present = new Set(times.map((time) => periodStart(period, time)));
  const missing = starts.filter((start) => !present.has(start));
  return { missing: missing.map((start) => ({ value: period.keyAt(start), at: start + offset })), isSteady };
}

export function numberSteps(width: number, edges: number[], least = edges[0]!, most = edges.at(-1)!): Steps {
  const indexOf = (edge: number): number => Math.round(edge / width);
  const count = indexOf(most) - indexOf(least) + 1;
  if (count > MOST_STEPS) return NO_STEPS;
  const present = new Set(edges.map(indexOf));
  const missing = Array.from({ length: count }, (_, i) => indexOf(least) + i)
    .filter((index) => !present.has(index))
    // Multiplying alone would make 3 × 0.1 a little more than 0.3.
    .map((index) => Number((index * width).toPrecision(15)))
    .map((at) => ({ value: Number.isInteger(at) ? BigInt(at) : at, at }));
  return { missing, isSteady: true };
}

const mostlyAdjacent = (places: number[], after: (place: number) => number): boolean =>
  places.filter((place, i) => places[i + 1] === after(place)).length * 2 >= places.length - 1;

/** Whole numbers that mostly follow one another, as years do, are steps of one. */
export function stepsOfNumbers(numbers: number[]): Steps {
  const isRun =
    numbers.length > 2 && numbers.every(Number.isSafeInteger) && mostlyAdjacent(numbers, (one) => one + 1);
  return isRun ? numberSteps(1, numbers) : NO_STEPS;
}

/** Times that come once a period, such as the 15th of each month, are that period's. Other dates are days. */
export function stepsOfTimes(times: number[]): Steps {
  for (const period of times.length > 2 && times.length <= MOST_STEPS ? STRETCHES : []) {
    const starts = times.map((time) => periodStart(period, time));
    const offsets = times.map((time, i) => time - starts[i]!);
    const [least, most] = [Math.min(...offsets), Math.max(...offsets)];
    // The last day of a month is from its 28th to its 31st.
    const isRegular = most - least <= lengthOf(period) / 9 && new Set(starts).size === times.length;
    if (isRegular && mostlyAdjacent(starts, (start) => nextStart(period, start)))
      return stretchSteps(period, times, true, least);
  }
  const day = PERIODS.day as Stretch;
  return times.every((time) => time % lengthOf(day) === 0) ? stretchSteps(day, times, false) : NO_STEPS;
}
