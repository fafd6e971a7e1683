import { parseDate, toIso } from "../../../common/typed/dates";
import { parseDuration, unitOfPattern } from "../../../common/typed/durations";
import { decimalsOf, parseNumber } from "../../../common/typed/numbers";
import type { Spelling } from "../../../common/typed/spelling";
import { isJson } from "../../formats/is-json";
import { jsonTokens } from "../../formats/json-text";
import { sqlName } from "../../schema/names";
import type { Operand, Operator } from "../operators";
import { typedText } from "./typed-text";

const TAKES_A_VALUE = ["exact", "not", "gt", "gte", "lt", "lte", "date"];
const TAKES_A_LIST = ["in", "notin"];
const MATCHES_TEXT = ["contains", "notcontains", "startswith", "endswith", "like", "notlike", "glob"];

export type SpelledOperator = Operator & { readsOtherColumns?: boolean };

/** The operator, made to take values as the column's file had them as well as in their stored form. */
export function spelledOperator(operator: Operator, value: string, spelling: Spelling): SpelledOperator {
  const { key } = operator;
  const stored = storedForm(value, spelling);
  const isUnread = key === "exact" && stored === undefined;
  const sql = (operand: Operand): string => {
    const { column } = operand;
    const given = (text = operand.value): string => operator.sql({ ...operand, value: text });
    if (TAKES_A_LIST.includes(key)) return given(storedList(value, spelling));
    if (isUnread) return unread(operand, spelling) ?? given();
    if (TAKES_A_VALUE.includes(key)) return given(stored);
    const typed = MATCHES_TEXT.includes(key) && typedText(column, spelling);
    if (!typed) return given();
    const ways = [given(), operator.sql({ ...operand, column: typed })];
    // The pattern has no time of day, so a whole date and time is looked for as it is stored.
    if (spelling.order && stored !== undefined && stored !== value) ways.push(given(stored));
    return `(${ways.join(key.startsWith("not") ? " and " : " or ")})`;
  };
  return { ...operator, sql, readsOtherColumns: isUnread && spelling.strays !== undefined };
}

function storedForm(text: string, spelling: Spelling): string | undefined {
  const { order, firstYear, mark, group, decimals, duration } = spelling;
  if (duration) return parseDuration(text.trim(), unitOfPattern(duration))?.toString();
  const date = order && parseDate(text);
  if (date) return toIso(date, order, firstYear);
  const number = mark && parseNumber(text);
  if (!number) return undefined;
  const { point, comma } = number;
  if (mark === "point") return point ?? (number.separators.includes(".") ? comma : undefined);
  // A link to a stored 1.234 must find it, and not 1234, in a column that may hold one.
  const mayBeStored = point === text && (group !== "." || decimalsOf(text) <= (decimals?.[1] ?? 0));
  return mayBeStored && !text.endsWith("0") ? point : (comma ?? point);
}

function storedList(list: string, spelling: Spelling): string {
  const stored = (item: string): string => storedForm(item, spelling) ?? item;
  if (!list.startsWith("[")) {
    // The comma in $1,250 or in May 1, 2024 parts nothing. That in 100,200 does.
    const whole = /[^\d,. -]/.test(list) ? storedForm(list, spelling) : undefined;
    return whole ?? list.split(",").map(stored).join();
  }
  if (!isJson(list)) return list;
  return jsonTokens(list)
    .map((token) => (token.startsWith('"') ? JSON.stringify(stored(JSON.parse(token) as string)) : token))
    .join("");
}

/** Finds the cells that became NULL, by what they held. */
function unread({ column, value, bind }: Operand, { markers, strays }: Spelling): string | undefined {
  const companion = strays && sqlName(strays);
  if (!markers?.includes(value.trim())) {
    return companion && `(${column} = ${bind(value)} or ${companion} = ${bind(value)})`;
  }
  return companion ? `(${column} is null and ${companion} is null)` : `${column} is null`;
}
