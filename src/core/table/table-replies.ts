import type { SqlValue } from "../../sqlite/values";
import { startStreaming, type KnownColumn, type RowWriter } from "../formats/exports/row-writer";
import { writerFor } from "../formats/exports/writers";
import { resolveExtras } from "../formats/extras";
import { withNextLink, type Reply } from "../formats/reply";
import { shapedReply } from "../formats/shapes";
import { columnSql, findColumn } from "../schema/table-info";
import { tableBlobHref } from "./blob-href";
import { exportSlices } from "./export-slices";
import { keysToExpand, labelRows, loadLabels, type Labels } from "./labels";
import { RowReader } from "./rows";
import { fromClause, type Selection } from "./selection";
import { TABLE_EXTRAS, tableSubject } from "./table-extras";

export function nextHref({ request }: Selection, token: string | undefined): string | undefined {
  return token === undefined ? undefined : request.href.set("_next", token).toString();
}

export async function tableJson(selection: Selection): Promise<Reply> {
  const { request, table, warnings } = selection;
  const reader = new RowReader(selection);
  const page = await reader.readPage((row) => row);
  const nextUrl = nextHref(selection, page.next);
  const data = {
    columns: reader.names,
    rows: page.rows.map((row) => row.slice(0, reader.names.length)),
    labels: await labelRows(selection, reader.names, page.rows),
    keys: table.primaryKey.length > 0 ? page.rows.map((row) => reader.keyOf(row)!) : undefined,
  };
  const reply = await shapedReply(request.href, data, async (rows) => ({
    ok: true,
    next: page.next ?? null,
    next_url: nextUrl ?? null,
    ...(await resolveExtras(TABLE_EXTRAS, ...tableSubject(selection, reader, nextUrl))),
    rows,
    truncated: false,
    warnings: warnings.length > 0 ? warnings : undefined,
  }));
  return withNextLink(reply, nextUrl);
}

/** The rows as CSV, Markdown or a workbook. */
export async function tableExport(selection: Selection): Promise<Reply> {
  const { request, database, table, params } = selection;
  const reader = new RowReader(selection);
  const writerWith = (labels: Labels): Promise<RowWriter> =>
    writerFor(request, {
      name: table.name,
      labels,
      async knownColumns() {
        const { knownColumn } = await import("../formats/exports/known-columns");
        const known = new Map<string, KnownColumn>();
        for (const column of reader.columns) known.set(column.name, await knownColumn(selection, column));
        return known;
      },
      blobHref: (row, column, bytes) => tableBlobHref(selection, reader, row, column, bytes),
    });

  if (!startStreaming(request)) {
    const page = await reader.readPage((row) => row);
    const writer = await writerWith(await labelRows(selection, reader.names, page.rows));
    for (const row of page.rows) writer.write(row, reader.names);
    return withNextLink(await writer.finish(reader.names), nextHref(selection, page.next));
  }
  const distinctValues = async (column: string): Promise<SqlValue[]> => {
    const sql = `select distinct ${columnSql(findColumn(table, column)!)} collate binary ${fromClause(selection)}`;
    return (await database.connection.all({ sql, params })).flat();
  };
  const keys = await keysToExpand(selection, reader.names, false);
  const writer = await writerWith(await loadLabels(selection, keys, distinctValues));
  for (const slice of await exportSlices(selection, reader))
    await database.connection.eachInPlace(slice, (row) => writer.writeInPlace(row, reader.names));
  return writer.finish(reader.names);
}
