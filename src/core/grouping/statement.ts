import { TESTS } from "../../common/aggregates";
import { readableLiteral } from "../../sqlite/literal";
import { sqlName } from "../schema/names";
import { fromClause, type Selection } from "../table/selection";
import { isSequential } from "./figures";
import { TOTAL, type Layout, type SummarySort } from "./layout";
import { compares, type Plan } from "./plan";
import { editableLiteral, measuredSql, selectList, Stages } from "./stages";

/** The sorts that were asked for, with ties in the order of the keys. */
export function orderOf({ plan, sorts }: Layout): SummarySort[] {
  const unsorted = [...plan.keys.keys()].filter((index) => !sorts.some((sort) => sort.index === index));
  return [...sorts, ...unsorted.map((index) => ({ index, descending: false }))];
}

function orderBy(layout: Layout): string[] {
  const order = orderOf(layout).map(({ index, descending }) => `${index + 1}${descending ? " desc" : ""}`);
  return layout.plan.keys.length > 0 ? [`order by ${order.join(", ")}`] : [];
}

/** A pivot of no rows has no columns of its own. */
function named({ columns }: Layout, values: string[]): string {
  const selected = values.map((sql, i) => {
    const name = sqlName(columns[i]!.heading);
    return sql === name ? sql : `${sql} as ${name}`;
  });
  return selectList(selected.length > 0 ? selected : ["count(*)"]);
}

/** Where each figure needs only its own group's rows. */
function plainSql(selection: Selection, layout: Layout): string {
  const { keys, having = [] } = layout.plan;
  const values = layout.columns.map(
    ({ key, figure, across }) => key?.term.sql ?? measuredSql(layout, figure!, across),
  );
  const tests = having.map(
    ({ figure, test, value }) =>
      `${measuredSql(layout, figure)} ${TESTS[test].sql} ${editableLiteral(value)}`,
  );
  return [
    named(layout, values),
    fromClause(selection),
    ...(keys.length > 0 ? [`group by ${keys.map((_, index) => index + 1).join(", ")}`] : []),
    ...(tests.length > 0 ? [`having ${tests.join(" and ")}`] : []),
    ...orderBy(layout),
  ].join("\n");
}

function keptSql(stages: Stages, layout: Layout): string {
  const values = layout.columns.map(({ figure, across }, i) =>
    figure ? stages.nameOf(figure, across) : stages.keys[i]!,
  );
  return [named(layout, values), `from ${stages.kept}`, ...orderBy(layout)].join("\n");
}

/** One statement for all the groups. */
export function groupsSql(selection: Selection, layout: Layout): string {
  if (!compares(layout.plan)) return plainSql(selection, layout);
  const stages = new Stages(selection, layout);
  return stages.before(keptSql(stages, layout));
}

export const hasTotalsRow = ({ hasTotals, keys }: Plan): boolean => hasTotals && keys.length > 0;

/** The same, with a pivot's last row. */
export function summarySql(selection: Selection, layout: Layout): string {
  const { plan, columns } = layout;
  if (!hasTotalsRow(plan)) return groupsSql(selection, layout);
  const stages = compares(plan) || plan.having?.length ? new Stages(selection, layout) : undefined;
  const totals = columns.map(({ figure, across }, i) => {
    if (!figure) return readableLiteral(i === 0 ? TOTAL : "");
    if (isSequential(figure)) return "null";
    return figure.compared ? stages!.shareOfKept(figure, across) : measuredSql(layout, figure, across);
  });
  // With no aggregate among them, reading the table would give them once for each of its rows.
  const from = columns.some(({ figure }) => figure && !figure.compared)
    ? `\n${fromClause(selection, ...(plan.having?.length ? [stages!.isInKept()] : []))}`
    : "";
  const groups = stages ? keptSql(stages, layout) : plainSql(selection, layout);
  const sql = `select * from (\n${groups}\n)\nunion all\n${selectList(totals)}${from}`;
  return stages?.before(sql) ?? sql;
}
