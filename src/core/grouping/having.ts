import { TESTS, type Test } from "../../common/aggregates";
import { ungrouped } from "../../common/counts";
import { parseDuration } from "../../common/typed/durations";
import { spellingsIn } from "../../common/typed/spelling";
import { MAX_INTEGER, MIN_INTEGER, type SqlValue } from "../../sqlite/values";
import { RequestError } from "../errors";
import { looksNumeric } from "../formats/value-text";
import type { TableRequest } from "../table/table-request";
import { isNumeric, isShare, readFigure, unitOfFigure, type Figure } from "./figures";

/** One `_having`: a test that a group's figure must pass. NULL passes none. */
export interface Having {
  figure: Figure;
  test: Test;
  /** NULL where the text is no number, though the figure is. */
  value: SqlValue;
  /** The value as the address has it. */
  text: string;
}

export async function readHaving(resolved: TableRequest, argument: string): Promise<Having> {
  const asked = `_having=${argument}`;
  const [, name, test = "exact", text] =
    /^(.*)__([a-z]+)=(.*)$/s.exec(argument) ?? /^([^=]*[^=<>!])(__)?=(.*)$/s.exec(argument) ?? [];
  if (name === undefined || text === undefined || !Object.hasOwn(TESTS, test)) {
    throw new RequestError(
      `${asked}: give a figure, a test and a value, as in count__gte=5. The tests are ${Object.keys(TESTS).join(", ")}.`,
    );
  }
  const figure = await readFigure(resolved, name, asked);
  const value = isNumeric(figure) ? numberIn(resolved, figure, text.trim()) : text;
  return { figure, test: test as Test, value: value ?? null, text };
}

/** It is checked after the plan is read, so that the page still has the control in which to mend it. */
export function assertComparable({ figure, value, text }: Having): void {
  if (value !== null) return;
  const example = isShare(figure) ? "0.05 or 5%" : "5 or 1200.5";
  throw new RequestError(
    `${figure.heading} cannot be compared with “${text}”. Give a number, such as ${example}.`,
  );
}

/** It may be written as the page writes that figure: `5%`, `£20,000` or `1:30`. */
function numberIn(resolved: TableRequest, figure: Figure, typed: string): number | bigint | undefined {
  const spellings = spellingsIn(resolved.table.sql);
  const hasDecimalComma = figure.factors.some(({ name }) => spellings.get(name)?.mark === "comma");
  const text = hasDecimalComma ? typed : typed.replace(/[\d,.]+/, ungrouped);
  if (/^[+-]?\d+$/.test(text) && BigInt(text) >= MIN_INTEGER && BigInt(text) <= MAX_INTEGER)
    return BigInt(text);
  if (looksNumeric(text)) return Number(text);
  const unit = unitOfFigure(resolved, figure);
  if (!unit) return undefined;
  if (unit.symbol === "hours" || unit.symbol === "minutes") return parseDuration(text, unit.symbol);
  const bare = (unit.read?.(text) ?? text).replace(unit.symbol, "").trim();
  const digits = isShare(figure) ? `${bare}e-2` : bare;
  return looksNumeric(digits) ? Number(digits) : undefined;
}
