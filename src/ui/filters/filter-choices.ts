import { isNumber } from "../../core/formats/value-text";
import type { Grid } from "../../core/pages/cells";

export type ValueKind = "number" | "date" | "list" | "bytes" | "text";

const ORDERED = "gt gte lt lte";
const EQUAL = "exact not in notin";

/** The keys of the operators that suit each kind of column. The first is the one to start with. */
export const SUITABLE: Record<ValueKind, string> = {
  number: `${EQUAL} ${ORDERED} isblank notblank`,
  date: `date ${ORDERED} exact not isblank notblank`,
  list: "arraycontains arraynotcontains contains isblank notblank",
  bytes: "notnull isnull hex",
  text: `${EQUAL} contains notcontains startswith endswith isblank notblank`,
};

/** What most of a column holds on this page. Undefined where the page shows none of it. */
export function kindOf({ columns, rows }: Grid, name: string): ValueKind | undefined {
  const index = columns.findIndex((column) => column.name === name);
  const values = rows.map(({ cells }) => cells[index]?.value ?? "").filter((value) => value !== "");
  const kinds = values.map((value): ValueKind => {
    if (typeof value !== "string") return isNumber(value) ? "number" : "bytes";
    return /^\d{4}-\d\d-\d\d($|[ T]\d)/.test(value)
      ? "date"
      : /^\[["\d\s\]-].*\]$|^\[]$/s.test(value)
        ? "list"
        : "text";
  });
  const most = kinds.sort()[kinds.length >> 1];
  return most && kinds.filter((kind) => kind === most).length * 2 > kinds.length ? most : most && "text";
}
