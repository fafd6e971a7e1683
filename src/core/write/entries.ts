import { ungrouped } from "../../common/counts";
import { isoParts } from "../../common/iso-dates";
import { parseNumber } from "../../common/typed/numbers";
import type { Spelling } from "../../common/typed/spelling";
import { MAX_INTEGER, MIN_INTEGER, type SqlValue } from "../../sqlite/values";
import { isNumber, looksNumeric } from "../formats/value-text";

/** A column, as a form needs to know it. */
export interface EntryField {
  name: string;
  holds: "numbers" | "dates" | "text";
  /** It has no type, so each cell keeps the kind that it has. */
  isUntyped: boolean;
  /** Set where SQLite refuses anything else. */
  only?: "whole numbers" | "numbers";
  spelling?: Spelling;
  /** What a new row gets if it is left blank. */
  whenBlank?: string;
  isRequired: boolean;
}

/** A value to store, or something to tell the visitor first. With `asText`, they may store that all the same. */
export type Entry = { value: SqlValue } | { doubt: string; asText?: string };

const SHOWN_CHARACTERS = 40;
/** A number whose one comma may mark thousands or decimals. */
const TWOFOLD = /^-?[1-9]\d{0,2},\d{3}$/;

export const isDateEntry = (text: string): boolean =>
  isoParts(text)?.day !== undefined && !/[\r\n]/.test(text);

/** What the text that was typed into a cell means. @param was The cell's value, if it has one. */
export function readEntry(field: EntryField, text: string, was: SqlValue = null): Entry {
  const { name, only, isUntyped } = field;
  const own = isUntyped && was !== null && isNumber(was) !== (field.holds === "numbers");
  const holds = own ? (isNumber(was) ? "numbers" : "text") : field.holds;
  // A text box gives every line's end as LF.
  if (holds === "text")
    return { value: typeof was === "string" && was.includes("\r\n") ? text.replace(/\r?\n/g, "\r\n") : text };
  const trimmed = text.trim();
  if (trimmed === "") return field.isRequired ? { doubt: `${name} cannot be left empty.` } : { value: null };
  const shown = `“${trimmed.length > SHOWN_CHARACTERS ? `${trimmed.slice(0, SHOWN_CHARACTERS)}…` : trimmed}”`;
  if (holds === "dates") {
    const doubt = `${shown} is not written as the dates in ${name} are, such as 2024-03-31. Keep it as text?`;
    return isDateEntry(trimmed) ? { value: trimmed } : { doubt, asText: text };
  }
  const value = numberIn(trimmed, field.spelling);
  if (value !== undefined && (only !== "whole numbers" || Number.isInteger(Number(value)))) return { value };
  if (value === undefined && TWOFOLD.test(trimmed)) {
    const doubt = `${shown} could be ${ungrouped(trimmed)} or ${Number(trimmed.replace(",", "."))}. Type it without the comma.`;
    return only ? { doubt } : { doubt, asText: text };
  }
  if (only) return { doubt: `${name} can hold only ${only}, and ${shown} is not one.` };
  return { doubt: `${shown} is not a number, and ${name} holds numbers. Keep it as text?`, asText: text };
}

/** A plain numeral, or one spelled as the grid or the column's file spells them. */
function numberIn(
  text: string,
  { mark, prefix = "", suffix = "" }: Spelling = {},
): number | bigint | undefined {
  const typed = mark && parseNumber(text);
  const unit = typed && (typed.prefix + typed.suffix).trim();
  const spelled = typed && (!unit || unit === (prefix + suffix).trim()) ? typed[mark] : undefined;
  const plain = TWOFOLD.test(text) ? text : ungrouped(text);
  const numeral = looksNumeric(plain) ? plain : spelled;
  if (numeral === undefined || !Number.isFinite(Number(numeral))) return undefined;
  const whole = /^[+-]?\d+$/.test(numeral) ? BigInt(numeral) : undefined;
  return whole !== undefined && whole >= MIN_INTEGER && whole <= MAX_INTEGER ? whole : Number(numeral);
}
