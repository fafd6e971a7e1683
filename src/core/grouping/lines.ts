import { formatCount } from "../../common/counts";
import { PERIODS } from "../../common/periods";
import type { Row, SqlValue } from "../../sqlite/values";
import type { Questions } from "../analysis/questions";
import { RequestError } from "../errors";
import { COUNT, type Figure } from "./figures";
import { figuresIn, type Plan } from "./plan";
import { keysBetween, periodInSequence } from "./sequence";
import type { Layout } from "./layout";
import { placesAmong } from "./value-order";

/** One mistyped year would otherwise ask for millions. */
const MOST_EMPTY_PERIODS = 200_000;
const EVERY = { limit: Number.MAX_SAFE_INTEGER };

/** One group of a summary, with what was measured of its rows. */
export interface Line {
  keys: Row;
  /** For each key, a value that is equal and sorts as the key's groups do. */
  places: Row;
  /** Its place among the groups that have rows. A period with none has neither this nor `whole`. */
  index?: number;
  /** The plan's measures. */
  whole?: Row;
  /** The same for each of the pivot's values that it has rows with. */
  cells?: Map<number, Row>;
}

/** The figures that are worked out from rows, starting with the number of those. */
export const measuresOf = (plan: Plan): Figure[] => [
  COUNT,
  ...figuresIn(plan).filter(({ compared, name }) => !compared && name !== COUNT.name),
];

/** Every group in the order of its keys, from answers that the column store can give. Undefined past `mostCells`. */
export async function linesOf(
  analyst: Questions,
  { plan, across }: Layout,
  mostCells: number,
): Promise<Line[] | undefined> {
  const { keys, pivot } = plan;
  const [by, measures] = [keys.map(({ term }) => term), measuresOf(plan)];
  const cells = pivot && (await analyst.groups({ by: [...by, pivot.term], measures, limit: mostCells }));
  if (cells && cells.total > mostCells) return undefined;
  const { rows } = await analyst.groups({ by, measures, ...EVERY });

  const placers: ((value: SqlValue) => SqlValue)[] = [];
  for (const { column, term } of keys) {
    // A period sorts as its key does, which leaves a place for those that have no rows.
    const groups = column.field?.period
      ? undefined
      : keys.length === 1
        ? rows
        : (await analyst.groups({ by: [term], measures: [], ...EVERY })).rows;
    placers.push(groups ? placesAmong(groups.map((row) => row[0]!)) : (value) => value);
  }
  const placesOf = (row: Row): Row => placers.map((place, i) => place(row[i]!));
  const lines = rows.map((row, index): Line => ({
    keys: row.slice(0, keys.length),
    places: placesOf(row),
    index,
    whole: row.slice(keys.length),
  }));
  if (cells) {
    const byPlace = new Map(lines.map((line) => [line.places.join(), line]));
    const acrossOf = placesAmong(across.map(({ value }) => value));
    for (const cell of cells.rows) {
      const [line, place] = [byPlace.get(placesOf(cell).join()), acrossOf(cell[keys.length]!)];
      if (!line || place < 0)
        throw new RequestError(
          "These groups differ each time that they are read, so they cannot be spread across.",
        );
      (line.cells ??= new Map()).set(place, cell.slice(keys.length + 1));
    }
  }
  return withEmptyPeriods(lines, plan);
}

/** Whether two lines differ in nothing but their last key. */
export const inOneOuterGroup = (a: Line, b: Line): boolean =>
  a.places.every((place, i, { length }) => i === length - 1 || place === b.places[i]);

function withEmptyPeriods(lines: Line[], plan: Plan): Line[] {
  const period = periodInSequence(plan);
  if (!period) return lines;
  const all: Line[] = [];
  lines.forEach((line, i) => {
    all.push(line);
    const [next, start] = [lines[i + 1], line.keys.at(-1)!];
    if (!next || start === null || !inOneOuterGroup(line, next)) return;
    const empty = keysBetween(period, start, next.keys.at(-1)!, MOST_EMPTY_PERIODS - (all.length - i - 1));
    if (!empty) {
      throw new RequestError(
        `A running total or a change needs a row for each ${PERIODS[period].words}, and over ${formatCount(MOST_EMPTY_PERIODS)} of them have no rows. Choose a longer period, or filter the dates.`,
      );
    }
    for (const key of empty) all.push({ keys: line.keys.with(-1, key), places: line.places.with(-1, key) });
  });
  return all;
}
