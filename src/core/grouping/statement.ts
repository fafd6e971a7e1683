import { readableLiteral } from "../../sqlite/literal";
import { quoteText } from "../../sqlite/sql-text";
import { type SqlValue } from "../../sqlite/values";
import { measureSql } from "../analysis/by-sql";
import { sqlName } from "../schema/names";
import { fromClause, type Selection } from "../table/selection";
import { TOTAL, type Across, type SummaryColumn, type SummarySort } from "./layout";
import type { Plan } from "./plan";

/** An editor would not give a control character back as it was. */
const editableLiteral = (value: SqlValue): string =>
  typeof value === "string" ? quoteText(value, /\p{Cc}+/gu) : readableLiteral(value);

/** All that decides a summary's rows and their order. */
export interface Layout {
  plan: Plan;
  columns: SummaryColumn[];
  across: Across[];
  sorts: SummarySort[];
}

function columnSql({ plan, across }: Layout, { key, figure, across: index }: SummaryColumn): string {
  if (key) return key.term.sql;
  const only =
    index === undefined ? "" : `${plan.pivot!.term.sql} is ${editableLiteral(across[index]!.value)}`;
  return measureSql(figure!) + (only && ` filter (where ${only})`);
}

const selectList = (items: string[]): string => `select\n  ${items.join(",\n  ")}`;

/** One statement for all the groups. */
export function groupsSql(selection: Selection, layout: Layout): string {
  const { plan, columns, sorts } = layout;
  const selected = columns.map((column) => {
    const [sql, name] = [columnSql(layout, column), sqlName(column.heading)];
    return sql === name ? sql : `${sql} as ${name}`;
  });
  // A pivot of no rows has no columns of its own.
  const lines = [selectList(selected.length > 0 ? selected : ["count(*)"]), fromClause(selection)];
  const keys = plan.keys.map((_, index) => index);
  const order = [
    ...sorts.map(({ index, descending }) => `${index + 1}${descending ? " desc" : ""}`),
    ...keys.filter((index) => !sorts.some((sort) => sort.index === index)).map((index) => index + 1),
  ];
  if (keys.length > 0)
    lines.push(`group by ${keys.map((index) => index + 1).join(", ")}`, `order by ${order.join(", ")}`);
  return lines.join("\n");
}

export const hasTotalsRow = ({ hasTotals, keys }: Plan): boolean => hasTotals && keys.length > 0;

/** The same, with a pivot's last row. */
export function summarySql(selection: Selection, layout: Layout): string {
  const groups = groupsSql(selection, layout);
  if (!hasTotalsRow(layout.plan)) return groups;
  const totals = layout.columns.map((column, i) =>
    column.key ? readableLiteral(i === 0 ? TOTAL : "") : columnSql(layout, column),
  );
  return `select * from (\n${groups}\n)\nunion all\n${selectList(totals)}\n${fromClause(selection)}`;
}
