import type { Row } from "../../sqlite/values";
import { queryBlobHref } from "../formats/blobs";
import { Href, queryPath, rowBlobHref, tablePath } from "../addresses/href";
import { findColumn } from "../schema/table-info";
import type { RowReader } from "./rows";
import type { Selection } from "./selection";
import { isResult } from "./source";

/** Where a BLOB can be fetched: by its row's key, or in a view or a field by its hash. */
export function tableBlobHref(
  selection: Selection,
  reader: RowReader,
  row: Row,
  column: string,
  bytes: Uint8Array,
): string {
  const { database, table, params } = selection;
  const key = reader.keyOf(row);
  const isField = findColumn(table, column)?.field !== undefined;
  if (key !== undefined && !isField)
    return rowBlobHref(`${tablePath(database.name, table.name)}/${key}`, column);
  if (isResult(table) && !isField) {
    const { href, columns } = table.origin;
    return queryBlobHref(href, columns[table.columns.findIndex(({ name }) => name === column)]!, bytes);
  }
  const query = new Href(queryPath(database.name), [["sql", reader.everyRow.sql], ...Object.entries(params)]);
  return queryBlobHref(query, column, bytes);
}
