import { formatCount } from "../../../common/counts";
import { NO_VALUE } from "../../../common/no-value";
import { briefly } from "../../../common/notation";
import { OTHER_COLOR, PALETTE, rampOf } from "../../../common/palette";
import { periodForSpan } from "../../../common/period-steps";
import type { RowField, RowSet, Value } from "../../public";

export const STYLE_ARGUMENTS = { color: "_map_color", size: "_map_size" };
const CLASSES = 6;
/** Enough periods for the months of a year, or the hours of a day, to have a colour each. */
const MOST_ON_A_RAMP = 31;
const SAMPLED = 5000;
const LEAST_RADIUS = 2;

export interface Key {
  label: string;
  color?: string;
  radius?: number;
}

/** How one field's values are shown. */
export interface Scale<Look> {
  /** The field that is read for each row, which for a time is one of its periods. */
  name: string;
  heading: string;
  of(value: Value): Look;
  /** The value as a popup gives it. */
  labelOf(value: Value): Value;
  legend: Key[];
}

export interface Styling {
  color?: Scale<string>;
  size?: Scale<number>;
}

export const canSize = ({ kind }: RowField): boolean => kind === "number";

const BLANKS: Key = { label: NO_VALUE, color: OTHER_COLOR };

function numberOf(value: Value): number {
  return value === null || value instanceof Uint8Array || String(value).trim() === "" ? NaN : Number(value);
}

/** An even sample of a field's numbers, rising, with its true least and greatest at the ends. */
async function numbersIn(
  rows: RowSet,
  { name }: RowField,
): Promise<{ numbers: number[]; hasBlanks: boolean }> {
  const of = { number: name };
  const sample = await rows.sample({ terms: [of], needs: [of], limit: SAMPLED });
  const ends = (["min", "max"] as const).map((aggregate) => ({ aggregate, of }));
  const [count, ...extent] = (await rows.groups({ measures: [{ aggregate: "count" }, ...ends] })).rows[0]!;
  const numbers = [...sample.rows.flat(), ...extent].map(numberOf).filter(Number.isFinite);
  return { numbers: numbers.sort((a, b) => a - b), hasBlanks: sample.total < Number(count) };
}

/** Round numbers that part some rising ones into classes of about the same size. */
export function breaksIn(numbers: number[]): number[] {
  const quantiles = Array.from(
    { length: CLASSES - 1 },
    (_, i) => numbers[Math.floor(((i + 1) * numbers.length) / CLASSES)]!,
  );
  const distinct = new Set(quantiles).size;
  const roundedTo = (digits: number): number[] => [
    ...new Set(quantiles.map((one) => Number(one.toPrecision(digits)))),
  ];
  const breaks = [2, 3, 4, 6, 9].map(roundedTo).find(({ length }) => length === distinct) ?? roundedTo(15);
  const inner = breaks.filter((edge) => edge > numbers[0]! && edge <= numbers.at(-1)!);
  // Where nearly all are the least, as with counts that are mostly 0, it is the rest that must be told apart.
  const rest = numbers.filter((one) => one > numbers[0]!);
  return inner.length > 0 || rest.length === 0 ? inner : [...new Set([rest[0]!, ...breaksIn(rest)])];
}

export async function colorScale(rows: RowSet, field: RowField): Promise<Scale<string>> {
  const { name, heading, kind, isStepped, notation } = field;
  if (kind === "time" && !isStepped) {
    const of = { time: name, per: "day" } as const;
    const ends = (["min", "max"] as const).map((aggregate) => ({ aggregate, of }));
    const [first, last] = (await rows.groups({ measures: ends })).rows[0]!.map(String);
    return groupColors(
      rows,
      `${name}:${periodForSpan(first!, last!, MOST_ON_A_RAMP - 1, field.hasClock)}`,
      true,
    );
  }
  const [distinct] = (await rows.groups({ measures: [{ aggregate: "distinct", of: name }] })).rows[0]!;
  if (kind !== "number" || Number(distinct) <= (isStepped ? MOST_ON_A_RAMP - 1 : CLASSES + 1))
    return groupColors(rows, name, kind !== "other");

  const { numbers, hasBlanks } = await numbersIn(rows, field);
  const breaks = breaksIn(numbers);
  const colors = rampOf(breaks.length + 1);
  const write = (edge: number): string => briefly(edge, notation, 1e4);
  const labelFor = (from?: number, to?: number): string =>
    from === undefined
      ? to === undefined
        ? "Any number"
        : `Under ${write(to)}`
      : to === undefined
        ? `${write(from)} and over`
        : `${write(from)} to under ${write(to)}`;
  return {
    name,
    heading,
    of: (value) =>
      Number.isFinite(numberOf(value))
        ? colors[breaks.findLastIndex((edge) => numberOf(value) >= edge) + 1]!
        : OTHER_COLOR,
    labelOf: (value) => value,
    legend: [
      ...colors.map((color, i) => ({ color, label: labelFor(breaks[i - 1], breaks[i]) })),
      ...(hasBlanks ? [BLANKS] : []),
    ],
  };
}

/** A colour for each of a field's commonest values. */
async function groupColors(rows: RowSet, name: string, isOrdered: boolean): Promise<Scale<string>> {
  const limit = isOrdered ? MOST_ON_A_RAMP : PALETTE.length;
  const of = { group: name, figures: ["count"] };
  const { keys, total } = await rows.summary({ of, order: { largest: "count" }, limit });
  const { heading, groups } = keys[0]!;
  const present = groups.filter(({ isEmpty }) => !isEmpty);
  const named = present.filter(({ value }) => value !== null);
  const colors = isOrdered ? rampOf(named.length) : PALETTE;
  const known = new Map(named.map(({ value, label }, i) => [value, { label, color: colors[i]! }]));
  const more = total - present.length;
  const rest =
    more > 0
      ? [{ ...BLANKS, label: `${formatCount(total - named.length)} others` }]
      : total > named.length
        ? [BLANKS]
        : [];
  return {
    name,
    heading,
    of: (value) => known.get(value)?.color ?? OTHER_COLOR,
    labelOf: (value) => known.get(value)?.label ?? value,
    legend: [...known.values(), ...rest],
  };
}

/** A point's area follows its number. One with none, or with none above 0, is as small as can be seen. */
export async function sizeScale(rows: RowSet, field: RowField): Promise<Scale<number>> {
  const { name, heading, notation } = field;
  const { numbers, hasBlanks } = await numbersIn(rows, field);
  const most = Math.max(numbers.at(-1) ?? 0, 0);
  // The more points there are, the sooner large ones would hide the rest.
  const greatest = numbers.length > 1000 ? 9 : numbers.length > 100 ? 12 : 16;
  const of = (value: Value): number =>
    Math.max(LEAST_RADIUS, greatest * Math.sqrt(Math.min(numberOf(value) / most, 1)) || 0);
  const least = numbers.find((value) => value > 0) ?? 0;
  const examples = [Math.max(least, most / 25), least + (most - least) / 3, most].map((value) =>
    Number(value.toPrecision(2)),
  );
  const legend = [...new Set(examples)]
    .filter(Boolean)
    .map((value) => ({ radius: of(value), label: briefly(value, notation, 1e4) }));
  const smallest = [numbers[0]! <= 0 && "0 or less", hasBlanks && NO_VALUE].filter(Boolean).join(", or ");
  return {
    name,
    heading,
    of,
    labelOf: (value) => value,
    legend: smallest ? [{ radius: LEAST_RADIUS, label: smallest }, ...legend] : legend,
  };
}
