import { inCentury, USUAL_FIRST_YEAR, type Order } from "../../common/typed/dates";
import type { Job } from "../job";
import type { Choice } from "../types";
import { excerpt, excerpts } from "../wording";
import type { DescribedColumn } from "./read-column";

const FIRST_YEARS = [1800, 1900, USUAL_FIRST_YEAR, 1969, 2000];
/** The centuries that a doubt offers, besides the one that is in use. */
const LIKELY_FIRST_YEARS = [1900, 2000];

interface Dated {
  name: string;
  key: string;
  cell: string;
  years: number[];
  firstYear: number;
  isInDoubt: boolean;
}

/**
 * Says how years of two digits were read. One choice settles the file where its columns are alike, and each
 * column has its own where they may differ.
 * @param keyOf Gives the key of a column's own choice.
 */
export function offerCenturies(
  job: Job,
  columns: DescribedColumn[],
  keyOf: (position: number) => string,
  isOnlyTable: boolean,
): void {
  const dated = columns.flatMap(({ name, position, column: { century, survey, verdict } }): Dated[] => {
    if (!century) return [];
    const { firstYear, isInDoubt = false } = century;
    const years = survey.dates.shortYearsIn(verdict.reading as Order);
    const witness = columns.find((other) => other.position === century.witness);
    const source = witness
      ? `take their century from ${excerpt(witness.name)}`
      : `are read as ${spanOf(years, firstYear)}`;
    job.note(`Years of two digits in ${excerpt(name)} ${source}.`);
    return [{ name, key: keyOf(position), cell: survey.dates.shortYear!, years, firstYear, isInDoubt }];
  });
  const [first] = dated;
  if (!first) return;
  const isAnswered = dated.some(({ key }) => Object.hasOwn(job.input.choices, key));
  const areAlike = dated.every(
    (one) => one.firstYear === first.firstYear && one.isInDoubt === first.isInDoubt,
  );
  const isShared = isOnlyTable && areAlike && !isAnswered;
  if (isShared) job.choose(choiceOver(dated, "century", "Years of two digits"));
  if (isShared && dated.length === 1) return;
  for (const one of dated) {
    const isInDoubt = one.isInDoubt && !isShared;
    job.choose(
      choiceOver([{ ...one, isInDoubt }], one.key, `${job.notePrefix}Years of two digits in ${one.name}`),
    );
  }
}

function choiceOver(dated: Dated[], key: string, label: string): Choice {
  const { firstYear, cell, isInDoubt } = dated[0]!;
  const years = dated.flatMap((one) => one.years);
  const offered = new Map([...LIKELY_FIRST_YEARS, firstYear].map((first) => [spanOf(years, first), first]));
  const names = excerpts(dated.map(({ name }) => name));
  return {
    key,
    label,
    value: String(firstYear),
    options: [...new Set([...FIRST_YEARS, firstYear])].sort().map((first) => ({
      value: String(first),
      label: `${first} to ${first + 99}`,
      outcome: offered.get(spanOf(years, first)) === first ? `Read as ${spanOf(years, first)}` : undefined,
    })),
    doubt: isInDoubt
      ? `${names} ${dated.length > 1 ? "have" : "has"} years of two digits, as in ${excerpt(cell)}. ` +
        `They are read as ${spanOf(years, firstYear)} until you choose.`
      : undefined,
  };
}

function spanOf(shortYears: number[], firstYear: number): string {
  const years = shortYears.map((year) => inCentury(year, firstYear));
  return [...new Set([Math.min(...years), Math.max(...years)])].join(" to ");
}
