import type { Row } from "../../sqlite/values";
import { own } from "../config/lookup";
import { queryBlobHref } from "../formats/blobs";
import { Href, queryPath, rowBlobHref, tablePath } from "../addresses/href";
import { findColumn } from "../schema/table-info";
import type { RowReader } from "./rows";
import type { Selection } from "./selection";
import { isResult } from "./source";

/** Where a BLOB can be fetched: by its row's key if the row's page has it, and otherwise by its hash. */
export function tableBlobHref(
  selection: Selection,
  reader: RowReader,
  row: Row,
  column: string,
  bytes: Uint8Array,
): string {
  const { database, table, params, config } = selection;
  const key = reader.keyOf(row);
  const field = findColumn(table, column)?.field;
  const isConfigured = field?.formula !== undefined && field.formula === own(config.formulas, column);
  if (key !== undefined && (!field || isConfigured))
    return rowBlobHref(`${tablePath(database.name, table.name)}/${key}`, column);
  if (isResult(table) && !field) {
    const { href, columns } = table.origin;
    return queryBlobHref(href, columns[table.columns.findIndex(({ name }) => name === column)]!, bytes);
  }
  const query = new Href(queryPath(database.name), [["sql", reader.everyRow.sql], ...Object.entries(params)]);
  return queryBlobHref(query, column, bytes);
}
