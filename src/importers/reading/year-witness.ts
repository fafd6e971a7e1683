import { inCentury, parseDate, shortYearOf, type Order } from "../../common/typed/dates";
import { textOf, type Value } from "../table/column";

/** How many dates with years of two digits are compared with the rest of their rows. */
const DATES_COMPARED = 500;
const LEAST_AGREEMENT = 0.9;
/** A year alone, or at either end of a date or a season such as 1906-07. */
const FULL_YEAR = /^([12]\d{3})(?:$|\.0$|[-/])|[ ./-]([12]\d{3})$/;

/** Another column, which has in full the years that a column of dates gives in two digits. */
export interface Witness {
  position: number;
  least: number;
  greatest: number;
}

function fullYearIn(cell: Value): number | undefined {
  const [, first, last] = FULL_YEAR.exec(textOf(cell).trim()) ?? [];
  return Number(first ?? last) || undefined;
}

/** The full year that the cell gives to these two digits. It may be one off, as a season or a fiscal year is. */
export function witnessedYear(shortYear: number, cell: Value): number | undefined {
  const stated = fullYearIn(cell);
  if (stated === undefined) return undefined;
  const year = inCentury(shortYear, stated - 1);
  return year <= stated + 1 ? year : undefined;
}

/** Looks for the witness of one column of dates. */
export class WitnessSearch {
  private compared = 0;
  /** By where the date has its year, and then by the other column's position. */
  private readonly tallies = { dmy: new Map<number, Tally>(), ymd: new Map<number, Tally>() };

  compare(rows: readonly (readonly Value[])[], own: number): void {
    for (const row of rows) {
      if (this.compared >= DATES_COMPARED) return;
      const date = parseDate(textOf(row[own]));
      if (!date || shortYearOf(date, "dmy") === undefined) continue;
      this.compared++;
      row.forEach((cell, position) => {
        if (fullYearIn(cell) === undefined) return;
        for (const order of ["dmy", "ymd"] as const)
          this.count(order, position, shortYearOf(date, order), cell);
      });
    }
  }

  witnessFor(order: Order): Witness | undefined {
    return [...this.tallies[order === "ymd" ? order : "dmy"].values()].find(
      ({ agreed, seen }) => agreed >= seen * LEAST_AGREEMENT && agreed * 2 >= this.compared,
    );
  }

  private count(order: "dmy" | "ymd", position: number, shortYear: number | undefined, cell: Value): void {
    const tallies = this.tallies[order];
    const tally = tallies.get(position) ?? { position, seen: 0, agreed: 0, least: Infinity, greatest: 0 };
    tallies.set(position, tally);
    tally.seen++;
    const year = shortYear === undefined ? undefined : witnessedYear(shortYear, cell);
    if (year === undefined) return;
    tally.agreed++;
    tally.least = Math.min(tally.least, year);
    tally.greatest = Math.max(tally.greatest, year);
  }
}

interface Tally extends Witness {
  seen: number;
  agreed: number;
}
