import type { Row } from "../../sqlite/values";
import { rowBlobHref } from "../formats/blobs";
import { sha256Hex } from "../formats/hash";
import { Href, queryPath, tablePath } from "../addresses/href";
import type { RowReader } from "./rows";
import type { Selection } from "./selection";

/** Where a BLOB can be fetched: by its row's key, or in a view by its hash. */
export function tableBlobHref(
  selection: Selection,
  reader: RowReader,
  row: Row,
  column: string,
  bytes: Uint8Array,
): string {
  const { database, table, params } = selection;
  const key = reader.keyOf(row);
  if (key !== undefined) return rowBlobHref(`${tablePath(database.name, table.name)}/${key}`, column);
  const query = new Href(queryPath(database.name), [["sql", reader.everyRow.sql], ...Object.entries(params)]);
  return query.withFormat("blob").set("_blob_column", column).set("_blob_hash", sha256Hex(bytes)).toString();
}
