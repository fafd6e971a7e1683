import type { RowField } from "../../public";

const COORDINATE = /(^|_)(lat|latitude|lon|lng|long|longitude)$/i;
const MOST_CATEGORIES = 20;
const MOST_NAMED_ROWS = 100;

/** The fields that are worth charting unasked, by what they are good for, and the best first. */
export type Roles = Record<"times" | "measures" | "labels", RowField[]>;

export const isYear = ({ kind, isYear }: RowField): boolean => kind === "number" && isYear === true;

export const isCategory = ({ sample }: RowField): boolean =>
  !!sample && sample.distinct > 1 && sample.distinct <= MOST_CATEGORIES && sample.distinct < sample.values;

const namesRows = ({ sample }: RowField): boolean =>
  !!sample && sample.distinct === sample.values && sample.values > 0 && sample.values <= MOST_NAMED_ROWS;

export function rolesOf(all: RowField[]): Roles {
  const fields = all.filter((field) => (!field.isIdentifier || isYear(field)) && field.sample?.values !== 0);
  const measures = fields.filter(
    (field) => field.kind === "number" && !isYear(field) && !COORDINATE.test(field.name),
  );
  const labels = fields.filter(({ kind }) => kind === "other" || kind === "cycle");
  return {
    times: [...fields.filter(({ kind }) => kind === "time"), ...fields.filter(isYear)],
    measures,
    labels: [
      ...(measures.length > 0 ? labels.filter(namesRows) : []),
      ...labels.filter(isCategory),
      ...labels,
    ],
  };
}
