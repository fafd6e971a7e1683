import { ORDERS, type Order } from "../../common/typed/dates";
import type { DurationUnit } from "../../common/typed/durations";
import type { Mark } from "../../common/typed/numbers";
import type { Conventions } from "./conventions";
import type { Hints } from "../../common/headings";
import { FEW, type Survey } from "./survey";

/** `serial` is a spreadsheet's count of days. */
export type Reading = "text" | Mark | Order | "serial" | DurationUnit;

export interface Verdict {
  /** Absent where the cells are taken as their format has them. */
  reading?: Reading;
  /**
   * A question for the visitor: its words after the column's name, the readings to choose between, and
   * example cells.
   */
  doubt?: { why: string; between: Reading[]; cells: string[] };
  /** The same for a note. */
  remark?: string;
}

/** All that a column is judged by. */
export interface Evidence {
  survey: Survey;
  hints: Hints;
  conventions: Conventions;
  /** False where the rows are bound for an existing table, which has no column for strays. */
  allowsStrays: boolean;
  /** What the table's other columns prove, if they agree. */
  provenMark?: Mark;
  provenOrder?: Order;
  /** Whether some column plainly groups its thousands. */
  groupsThousands: boolean;
}

export function isOrder(reading: string | undefined): reading is Order {
  return ORDERS.some((order) => order === reading);
}

export function isMark(reading: Reading | undefined): reading is Mark {
  return reading === "point" || reading === "comma";
}

export function isDurationUnit(reading: string | undefined): reading is DurationUnit {
  return reading === "hours" || reading === "minutes";
}

/**
 * Whether the cells that do not fit are few enough to move to a `_text` column. If a word repeats among them,
 * the column is one of categories and stays text.
 */
export function areFew(strays: number, values: number, { survey, allowsStrays }: Evidence): boolean {
  if (strays === 0) return true;
  if (survey.others.repeatedWord) return false;
  const areAlike = strays === survey.others.count && survey.others.examples.length <= FEW;
  return allowsStrays && values > strays && (strays <= FEW || strays * 10 <= values || areAlike);
}

/** Whether a column that stays text is near enough to numbers or dates for that to be a surprise. */
export function isNearly(values: number, survey: Survey): boolean {
  return values * 3 >= survey.count * 2;
}
