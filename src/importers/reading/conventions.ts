import { ORDERS, type Order } from "../../common/typed/dates";
import type { Mark } from "../../common/typed/numbers";
import { optionsOf, type Job } from "../job";

/** What a file's form says about its numbers. Semicolons are used where the comma is the decimal mark. */
export type Form = "commas" | "semicolons" | "other-delimiter" | "json" | "workbook" | "parquet";

/** What holds for all the columns of a file. */
export interface Conventions {
  form: Form;
  /** Nothing is interpreted, other than in a column for which that is asked. */
  isLiteral: boolean;
  mark?: Mark | "none";
  order?: Order;
  /** The first year that two digits can mean, where the visitor has said so. */
  firstYear?: number;
  readsMarkers: boolean;
  areMarkersChosen?: boolean;
}

/** A sheet, in a workbook that has several. */
export interface Part {
  number: number;
  name: string;
}

const AUTOMATIC = "Decide for each column";
export const MARKS = {
  point: "Point (1,234.5)",
  comma: "Comma (1.234,5)",
  none: "None: keep such numbers as text",
};
export const MISSING_WAYS = { text: "Keep them, and make the column text", null: "Read them as NULL" };
export const DATE_ORDERS: Record<Order, string> = {
  dmy: "Day, month, year",
  mdy: "Month, day, year",
  ymd: "Year, month, day",
};

export function chooseConventions(job: Job, form: Form): Conventions {
  const choose = (key: string, label: string, value: string, labels: Record<string, string>): string =>
    job.choose({ key, label, value, options: optionsOf(labels) }).value;
  const firstYear = chosenFirstYear(job, "century");
  const cells = { auto: "Read them as meant", literal: "Take them literally" };
  if (form === "parquet" || choose("cells", "Cells", "auto", cells) === "literal") {
    return { form, isLiteral: true, firstYear, readsMarkers: true };
  }
  const mark = choose("decimal", "Decimal mark", "auto", { ...MARKS, auto: AUTOMATIC });
  const order = choose("dates", "Dates", "auto", { ...DATE_ORDERS, auto: AUTOMATIC });
  return {
    form,
    isLiteral: false,
    mark: mark === "auto" ? undefined : (mark as Mark | "none"),
    order: ORDERS.find((known) => known === order),
    firstYear,
    readsMarkers: choose("missing", "Markers such as NA", "null", MISSING_WAYS) === "null",
    areMarkersChosen: job.input.choices.missing === "null",
  };
}

export function chosenFirstYear(job: Job, key: string): number | undefined {
  return Number(job.answer(key, (value) => /^[12]\d{3}$/.test(value))) || undefined;
}

/** The key and the label of a choice that each sheet has. */
export function forPart(key: string, label: string, part: Part | undefined): { key: string; label: string } {
  return part ? { key: `${key}-${part.number}`, label: `${label} of ${part.name}` } : { key, label };
}
