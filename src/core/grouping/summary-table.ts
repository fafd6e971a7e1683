import { isGrouped } from "../../common/table-address";
import { literal } from "../../sqlite/literal";
import { withParametersAs } from "../../sqlite/sql-text";
import { Href, queryHref } from "../addresses/href";
import { own } from "../config/lookup";
import { metadataOf } from "../config/metadata";
import { RequestError } from "../errors";
import { sourceNames, tableOfQuery } from "../query/result-table";
import { askedAt } from "../requests/asked";
import { Request } from "../requests/request";
import { targetOf } from "../requests/target";
import { sqlName } from "../schema/names";
import { headingOf } from "../schema/table-info";
import { select, type Selection } from "../table/selection";
import { isResult, type ResultTable } from "../table/source";
import { unitOf, type TableRequest } from "../table/table-request";
import { unitOfFigure } from "./figures";
import type { Layout } from "./layout";
import { labelSql } from "./panel-rows";
import { readPlan, type Plan } from "./plan";
import { selectList } from "./stages";
import { groupsSql, orderOf } from "./statement";
import { layoutOf } from "./summarise";

/** The rows that a summary is of, under the permissions of its own page. */
async function selectionAt({ instance, addenda, job, database }: Request, summary: Href): Promise<Selection> {
  const request = new Request(instance, { ...askedAt(summary.toString()), addenda: addenda.ofSummary }, job);
  if ((await targetOf(request)) !== "table" || request.database !== database || !isGrouped(summary))
    throw new RequestError(`Page not found: ${summary.toString()} is no summary in ${database.name}.`, 404);
  const selection = await select(request);
  // The summary's own page shows its warnings. Here they would go unseen, so they become an error.
  if (selection.warnings.length > 0)
    throw new RequestError(`${selection.warnings[0]} Remove it from the summary first.`);
  return selection;
}

function titleOf({ table, config }: Selection, { keys, pivot }: Plan): string {
  const groups = [...keys, ...(pivot ? [pivot] : [])].map(({ column }) => headingOf(column)).join(", ");
  return `${config.title ?? table.name}${groups ? ` by ${groups}` : " in summary"}`;
}

/** A view has no foreign keys, so what a key refers to gets a column beside it. */
async function withLabels(
  selection: Selection,
  layout: Layout,
): Promise<{ names: string[]; groups: string }> {
  const selected: [name: string, sql: string][] = [];
  for (const column of layout.columns) {
    selected.push([column.heading, sqlName(column.heading)]);
    const label = await labelSql(selection, column);
    if (label) selected.push([`${column.heading} label`, label]);
  }
  const names = sourceNames(selected.map(([name]) => name));
  const groups = groupsSql(selection, layout);
  if (names.length === layout.columns.length) return { names, groups };
  const list = selected.map(([, sql], i) => `${sql} as ${sqlName(names[i]!)}`);
  // The labels' own window would leave the groups in the order of those.
  const order = orderOf(layout).map(
    ({ index, descending }) => sqlName(layout.columns[index]!.heading) + (descending ? " desc" : ""),
  );
  return { names, groups: `${selectList(list)}\nfrom (${groups}) as summary\norder by ${order.join(", ")}` };
}

/** A summary's groups as a view, whose columns have its headings and its units. */
export async function resolveSummary(
  request: Request,
  summary: Href,
): Promise<Pick<TableRequest, "table" | "config" | "units">> {
  const selection = await selectionAt(request, summary);
  const { database, params, table: source } = selection;
  const plan = await readPlan(selection);
  const [layout] = await layoutOf(selection, plan, true);
  if (layout.columns.length === 0)
    throw new RequestError("This summary has no columns, since no rows match.");
  const { names, groups } = await withLabels(selection, layout);
  const sql = withParametersAs(groups, (name) => literal(own(params, name) ?? null));
  const table: ResultTable = {
    ...(await tableOfQuery(database, "summary", sql, sql, names)),
    origin: {
      href: Href.parse(queryHref(database.name, sql)),
      columns: names,
      canned: undefined,
      hasMagic: isResult(source) && source.origin.hasMagic,
    },
  };
  const units = layout.columns.flatMap(({ heading, key, figure }) => {
    const unit = key ? unitOf(selection, key.column) : unitOfFigure(selection, figure!);
    return unit ? [[heading, unit] as const] : [];
  });
  const filters = selection.conditions.map(({ plainWords }) => plainWords);
  const config = {
    ...metadataOf(selection.config),
    title: titleOf(selection, plan),
    description: filters.length > 0 ? `Of the rows where ${filters.join(" and ")}.` : undefined,
    description_html: undefined,
  };
  return { table, config, units: new Map(units) };
}
