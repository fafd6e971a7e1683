import { toHex, type Row } from "../../sqlite/values";
import { startStreaming, type KnownColumn } from "../formats/exports/row-writer";
import { writerFor } from "../formats/exports/writers";
import { resolveExtras, type Extras } from "../formats/extras";
import { valueJson } from "../formats/value-json";
import { withNextLink, type Reply } from "../formats/reply";
import { shapedReply } from "../formats/shapes";
import { RowReader, type EveryRow } from "../table/rows";
import type { Selection } from "../table/selection";
import { TABLE_EXTRAS, tableSubject, type TableSubject } from "../table/table-extras";
import { nextHref } from "../table/table-replies";
import { withArguments } from "../table/table-request";
import { bareRows } from "./asked";
import { pickedFrom, unitOfFigure } from "./figures";
import { keyLabels } from "./key-labels";
import { readPlan } from "./plan";
import { groupsSql, summarySql } from "./statement";
import { EVERY_GROUP, pageWindow, summarise, type Summarised } from "./summarise";

/** A table's extras describe the rows that are summarised. These describe the summary. */
function extrasOf(summary: Summarised): Extras<TableSubject> {
  return {
    ...TABLE_EXTRAS,
    columns: { ...TABLE_EXTRAS.columns!, get: () => summary.columns.map(({ name }) => name) },
    query: {
      ...TABLE_EXTRAS.query!,
      get: (subject) => ({ sql: summarySql(subject, summary), params: subject.params }),
    },
  };
}

export async function summaryJson(selection: Selection): Promise<Reply> {
  const { href } = selection.request;
  const plan = await readPlan(selection);
  const summary = await summarise(selection, plan, pageWindow(selection));
  const { columns, totals } = summary;
  const nextUrl = nextHref(selection, summary.next);
  const data = {
    columns: columns.map(({ name }) => name),
    rows: summary.rows.map((row) => row.slice(0, columns.length)),
    labels: await keyLabels(selection, plan.keys, summary.rows, false),
  };
  const warnings = [...selection.warnings, ...summary.warnings];
  const reader = new RowReader(withArguments(selection, bareRows(href)));
  const reply = await shapedReply(href, data, async (rows) => ({
    ok: true,
    next: summary.next ?? null,
    next_url: nextUrl ?? null,
    ...(await resolveExtras(extrasOf(summary), ...tableSubject(selection, reader, nextUrl))),
    rows,
    totals:
      totals &&
      new Map(columns.flatMap(({ name, key }, i) => (key ? [] : [[name, valueJson(totals[i]!)] as const]))),
    truncated: false,
    warnings: warnings.length > 0 ? warnings : undefined,
  }));
  return withNextLink(reply, nextUrl);
}

/** As CSV, which has the columns' names, or as Markdown or a workbook, which have their headings. */
export async function summaryExport(selection: Selection): Promise<Reply> {
  const { request, table } = selection;
  const plan = await readPlan(selection);
  const window = startStreaming(request) ? EVERY_GROUP : pageWindow(selection);
  const summary = await summarise(selection, plan, window);
  const isCsv = request.route.format === "csv";
  const header = summary.columns.map(({ name, heading, across }) =>
    isCsv && summary.across[across ?? -1]?.label === undefined ? name : heading,
  );
  const writer = await writerFor(request, {
    name: `${table.name}-summary`,
    labels: await keyLabels(selection, plan.keys, summary.rows, false, header),
    async knownColumns() {
      const { knownColumn } = await import("../formats/exports/known-columns");
      const known = new Map<string, KnownColumn>();
      for (const { heading, key, figure } of summary.columns) {
        const shown = figure ? pickedFrom(figure) : key!.column;
        known.set(
          heading,
          shown ? await knownColumn(selection, shown) : { unit: unitOfFigure(selection, figure!) },
        );
      }
      return known;
    },
    blobHref: (_row, _column, bytes) => `x'${toHex(bytes)}'`,
  });
  for (const row of summary.rows) writer.write(row, header);
  if (summary.totals && !summary.next) writer.write(summary.totals, header);
  return withNextLink(await writer.finish(header), nextHref(selection, summary.next));
}

/** For a plugin's own format. They are no table's rows, and have the columns that their SQL gives. */
export async function summaryRows(
  selection: Selection,
): Promise<EveryRow & { columns: string[]; rows: Row[] }> {
  const summary = await summarise(selection, await readPlan(selection), pageWindow(selection));
  const columns = summary.columns.map(({ heading }) => heading);
  return {
    columns,
    rows: summary.rows.map((row) => row.slice(0, columns.length)),
    sql: groupsSql(selection, summary),
    params: selection.params,
    primaryKeys: columns.slice(0, summary.plan.keys.length),
  };
}
