import { ungrouped } from "../../common/counts";
import { isTimeText } from "../../common/iso-dates";
import type { Kind } from "../../common/kinds";
import type { ColumnKind } from "../../core/facets/columns/verdict";
import { isNumber } from "../../core/formats/value-text";
import type { TablePage } from "../../core/pages/table-page";
import { comparesWithOne } from "../../core/table/filter-pairs";
import { OPERATORS, type Operator } from "../../core/table/operators";

const ORDERED = "gt gte lt lte";
const EQUAL = "exact not in notin";
const BLANK = "isblank notblank";

/** The keys of the operators that can apply to each kind of column. The first is the one to start with. */
const APPLICABLE: Record<Exclude<Kind, "key"> | "code", string> = {
  number: `${EQUAL} ${ORDERED} ${BLANK}`,
  code: `${EQUAL} ${ORDERED} startswith ${BLANK}`,
  time: `date ${ORDERED} exact not ${BLANK}`,
  list: `arraycontains arraynotcontains arrayin contains notcontains ${BLANK}`,
  object: `contains notcontains ${BLANK}`,
  bytes: "notnull isnull hex",
  text: `${EQUAL} contains notcontains startswith endswith like notlike glob ${BLANK}`,
};

export type Offer = keyof typeof APPLICABLE;

/** Which operators a column is offered. Until its verdict comes, and for a key, the rows in view decide. */
export function offerFor(
  { grid, grouping }: TablePage,
  column: string,
  kind: Kind | undefined,
  isCode = false,
): Offer {
  if (kind && kind !== "key") return kind === "number" && isCode ? "code" : kind;
  const index = grouping ? -1 : grid.columns.findIndex(({ name }) => name === column);
  const value = grid.rows.map(({ cells }) => cells[index]?.value ?? null).find((one) => one !== null);
  if (!kind && typeof value === "string" && isTimeText(value)) return "time";
  return isNumber(value) || (kind && value === undefined) ? "number" : "text";
}

export function operatorsOf(offer: Offer): Operator[] {
  return APPLICABLE[offer].split(" ").map((key) => OPERATORS.find((operator) => operator.key === key)!);
}

/** What was typed, as an address must have it. There, 80,000 is text, which SQLite holds to be more than any number. */
export function meantValue(typed: string, operator: string, column: ColumnKind | undefined): string {
  const takesOneNumber = column?.kind === "number" && comparesWithOne(operator);
  return takesOneNumber && !column.hasDecimalComma ? ungrouped(typed) : typed;
}
