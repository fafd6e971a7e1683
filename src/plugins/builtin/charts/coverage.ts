import { plural } from "../../../common/counts";
import type { RowField, RowMeasure, RowSet, RowTerm, Value } from "../../public";

export const NEEDS_NUMBERS =
  "This chart needs a column of numbers, and there is none. Try a bar chart that counts rows.";

/** A field's value in each row that has a place on its axis. */
export function placed({ name, kind, isStepped }: RowField): RowTerm {
  if (isStepped || kind === "cycle") return name;
  return kind === "time" ? { time: name, per: "day" } : { number: name };
}

export interface Coverage {
  /** How many rows have all that is needed. */
  usable: number;
  notes: string[];
  /** The answers to `more`. */
  answers: Value[];
}

/**
 * Which rows have a number or a time in each of some fields. Gives the reason instead if none has.
 * @param more Asked at the same time. With every field named here, a table is read once for them all.
 */
export async function coverageOf(
  rows: RowSet,
  needed: RowField[],
  more: RowMeasure[],
): Promise<Coverage | string> {
  const needs = needed.map(placed);
  const counts = [undefined, ...needs].map((of): RowMeasure => ({ aggregate: "count", of }));
  const [answers = []] = (await rows.groups({ measures: [...counts, ...more] })).rows;
  const [total = 0, ...present] = answers.splice(0, counts.length).map(Number);
  const short = present.filter((count) => count < total);
  const usable =
    short.length > 1
      ? Number((await rows.groups({ measures: counts.slice(0, 1), needs })).rows[0]![0])
      : (short[0] ?? total);
  const lacks = needed
    .filter((_, i) => present[i]! < total)
    .map(({ kind, heading }) => `a ${kind === "time" ? "date" : "number"} in ${heading}`);
  if (total === 0) return "There are no rows to chart.";
  if (usable === 0) return `No row has ${lacks.join(" and ")}. Choose another column.`;
  const notes = [`Covers ${usable < total || total === 1 ? "" : "all "}${plural(usable, "row")}.`];
  if (usable < total)
    notes.push(`Leaves out ${plural(total - usable, "row")} without ${lacks.join(" or ")}.`);
  return { usable, notes, answers };
}
