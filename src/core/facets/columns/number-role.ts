import { foldName } from "../../../common/fold-name";
import { hintsOf } from "../../../common/headings";
import { type NumberRole, type NumberStyle } from "../../../common/number-style";
import type { SqlValue } from "../../../sqlite/values";
import { RequestError } from "../../errors";
import { isNumber } from "../../formats/value-text";
import { columnSql, type Column } from "../../schema/table-info";
import { simpleKeys } from "../../table/labels";
import { unitOf, type TableRequest } from "../../table/table-request";
import { columnOrigin } from "../column-origin";
import { remembered } from "../remembered";
import { firstAndLastRows } from "./sample";

// The part of a column's verdict that its first rows need. It comes with them, so that no number is redrawn.

const SAMPLED_ROWS = 50;
/** The share of values that must look like years. The rest may be placeholders, such as 9999. */
const MOST = 0.9;
const YEARS = { first: 1000, last: 2100 };
/** Numbers that all have the same length are codes, given at least this many digits and this many values. */
const ONE_LENGTH = [
  { digits: 5, values: 20 },
  { digits: 8, values: 3 },
];
const IDENTIFIER = /(^|[_ ])(id|ID|Id|rowid|pk|fid|uuid)$|[a-z](Id|ID)$/;

const seemsIdentifier = ({ name, keyPosition }: Column): boolean => keyPosition > 0 || IDENTIFIER.test(name);

/** What the address's `_number=COLUMN:code` or `:quantity` says, for a column that Loupe would misjudge. */
export function chosenRole({ request }: TableRequest, column: Column): NumberRole | undefined {
  const said = request.href.getAll("_number").flatMap((text) => {
    const [, name, role] = /^(.*):(code|quantity)$/s.exec(text) ?? [];
    if (name === undefined)
      throw new RequestError(`_number=${text}: give the column, a colon, and code or quantity.`);
    return foldName(name) === foldName(column.name) ? (role as NumberRole) : [];
  });
  return said.at(-1);
}

/**
 * Whether it names rows, so that a sum of it would mean nothing.
 * @param field What the address calls it, if it is another table's.
 */
export function isIdentifier(resolved: TableRequest, column: Column, field = column): boolean {
  const chosen = chosenRole(resolved, field);
  return chosen ? chosen === "code" : seemsIdentifier(column);
}

/** By a column's name and some of its values. */
export function roleOf(name: string, values: SqlValue[]): NumberRole {
  const hints = hintsOf(name);
  if (hints.isCode) return "code";
  const numbers = values.filter(isNumber).map(Number).filter(Boolean);
  const shareOf = (test: (number: number) => boolean): number => numbers.filter(test).length / numbers.length;
  const areYears = shareOf((number) => number >= YEARS.first && number <= YEARS.last) >= MOST;
  // Both `tax_year` and `sales_last_year` have the name of an amount.
  if (hints.isYear && (hints.isAmount ? areYears : !(shareOf((number) => number > 9999) > 0.5)))
    return "year";
  if (hints.isAmount || !numbers.every(Number.isInteger)) return "quantity";
  if (hints.isLabel || /#/.test(name)) return "code";

  const areRound = new Set(numbers).size > 4 && shareOf((number) => number % 100 === 0) > 0.5;
  if (areYears && !areRound) return "year";
  const lengths = new Set(numbers.map((number) => (number < 0 ? 0 : String(number).length)));
  const [length = 0] = lengths.size === 1 ? lengths : [];
  // Such as 20240309 and 1530.
  const isCalendar = (hints.isDate || hints.isMonthly || hints.isYear) && length >= 6;
  const isClock = hints.isClock && shareOf((number) => number <= 2400 && number % 100 < 60) === 1;
  const isUniform = ONE_LENGTH.some(({ digits, values }) => length >= digits && numbers.length >= values);
  return isClock || ((isCalendar || isUniform) && !areRound) ? "code" : "quantity";
}

/**
 * A table at hand is judged by its first and last rows, so that no filter changes how a column is written.
 * @param atHand Values that have been read already. They stand in where a sample would be slow or a download.
 */
export async function numberRole(
  resolved: TableRequest,
  column: Column,
  atHand: SqlValue[],
): Promise<NumberRole> {
  const { table } = resolved;
  const { source = column, period } = column.field ?? {};
  if (period) return "code";
  const chosen = chosenRole(resolved, source);
  if (chosen) return chosen;
  if (source.field?.role) return source.field.role(atHand);
  const isKey = (await simpleKeys(resolved)).some(({ columns }) => columns[0] === source.name);
  if (isKey || seemsIdentifier(source)) return hintsOf(source.name).isYear ? "year" : "code";
  if (unitOf(resolved, source)) return "quantity";
  if (source.field || table.isView || table.isVirtual || columnOrigin(resolved) !== "local")
    return roleOf(source.name, atHand);
  const sampled = await remembered(resolved, ["role", source.name], async () => {
    const name = columnSql(source);
    const number = `iif(typeof(${name}) in ('integer', 'real'), ${name}, null)`;
    const values = (await firstAndLastRows(resolved, [number], SAMPLED_ROWS)).flat();
    return values.some(Boolean) ? roleOf(source.name, values) : undefined;
  });
  return sampled ?? roleOf(source.name, atHand);
}

export function styleFor(resolved: TableRequest, column: Column, role: NumberRole): NumberStyle {
  const { duration } = unitOf(resolved, column.field?.source ?? column) ?? {};
  return duration ? { duration } : role === "quantity" ? {} : { isBare: true };
}

export async function numberStyle(
  resolved: TableRequest,
  column: Column,
  atHand: SqlValue[],
): Promise<NumberStyle> {
  return styleFor(resolved, column, await numberRole(resolved, column, atHand));
}
