import { inCentury, USUAL_FIRST_YEAR, type Order } from "../../common/typed/dates";
import type { Evidence } from "./verdict";
import type { Witness } from "./year-witness";

/**
 * The years 69 to 99 are taken to be in the 1900s without asking. Excel and POSIX agree, and few plans reach
 * 2069.
 */
const FIRST_PAST_YEAR = 1969;
/**
 * A column may run into the future only if it has no year before `earliest`, and skips at most `gap` years at
 * a time.
 */
const ONGOING = { earliest: 1990, gap: 2 };
/** Years of two digits this near to the column's full years belong with them. */
const NEAR_YEARS = 10;

/** What years of two digits mean in one column. */
export interface Century {
  firstYear: number;
  /** The position of the column that gives each row's year, where it can. */
  witness?: number;
  /** Today, where a later date must be a century earlier. */
  notAfter?: string;
  isInDoubt?: boolean;
}

export function judgeCentury(
  { survey, hints }: Evidence,
  order: Order,
  witness: Witness | undefined,
): Century {
  const { fullYears } = survey.dates;
  const shortYears = survey.dates.shortYearsIn(order);
  const today = new Date().toISOString().slice(0, 10);
  const thisYear = Number(today.slice(0, 4));
  const yearsFrom = (first: number): number[] => shortYears.map((year) => inCentury(year, first));
  // Report the default century if it gives the same years, since that needs no explaining.
  const plainly = (first: number): number =>
    yearsFrom(first).join() === yearsFrom(USUAL_FIRST_YEAR).join() ? USUAL_FIRST_YEAR : first;
  const around = ({ least, greatest }: Omit<Witness, "position">): number =>
    Math.min(Math.round((least + greatest) / 2) - 50, Math.max(thisYear + NEAR_YEARS, greatest) - 99);
  if (witness) return { firstYear: plainly(around(witness)), witness: witness.position };
  const isNearFull = (year: number): boolean =>
    year >= fullYears.least - NEAR_YEARS && year <= fullYears.greatest + NEAR_YEARS;
  if (fullYears.width >= 0 && fullYears.width < 50 && yearsFrom(around(fullYears)).every(isNearFull))
    return { firstYear: plainly(around(fullYears)) };

  const past = thisYear - 99;
  const asPast = yearsFrom(past);
  if (hints.isPast)
    return { firstYear: plainly(past), notAfter: today, isInDoubt: asPast.some((year) => year >= 2000) };
  const firstYear = hints.isFuture ? FIRST_PAST_YEAR : endOfRun(yearsFrom(FIRST_PAST_YEAR), thisYear) - 99;
  return {
    firstYear: plainly(firstYear),
    isInDoubt: asPast.some((year) => year < FIRST_PAST_YEAR || year >= 2000),
  };
}

/** The last of the years that run on from the present, as a schedule's do. Otherwise none lies in the future. */
function endOfRun(years: number[], thisYear: number): number {
  const isCurrent = years.some((year) => year >= thisYear - ONGOING.gap && year <= thisYear + 1);
  if (!isCurrent || years.some((year) => year < ONGOING.earliest)) return thisYear;
  return years
    .sort((a, b) => a - b)
    .reduce((end, year) => (year > end && year <= end + ONGOING.gap ? year : end), thisYear);
}
