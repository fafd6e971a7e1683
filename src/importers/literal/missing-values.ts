import { optionsOf, type Job } from "../job";
import { MISSING_WAYS } from "../reading/conventions";
import { excerpt } from "../wording";

/** What R, pandas, spreadsheets and database dumps write in place of a number. */
export const MISSING = /^(?:n\/?a|nan|null|none|#n\/a|\\N|[-.?])$/i;
const NUMBER = /^-?[\d.,]*\d$/;

/** Whether to read such words as NULL. It is offered only if a column of numbers has one. */
export function chooseMissingAsNull(job: Job, columns: string[][]): boolean {
  const isNumeric = (cells: string[]): boolean =>
    cells.every((cell) => NUMBER.test(cell) || MISSING.test(cell)) && cells.some((cell) => NUMBER.test(cell));
  const example = columns
    .filter(isNumeric)
    .flat()
    .find((cell) => MISSING.test(cell));
  if (!example && !job.input.choices.missing) return false;
  const { value } = job.choose({
    key: "missing",
    label: `Words such as ${excerpt(example ?? "NA")} among numbers`,
    value: "text",
    options: optionsOf(MISSING_WAYS),
  });
  if (example && value === "text") job.note(`Columns with ${excerpt(example)} among their numbers are text.`);
  return value === "null";
}
