import { own } from "../config/lookup";
import type { TableRequest } from "../table/table-request";

/**
 * Where a table's columns come from.
 * - `published`: as downloads, with the answers about the whole table beside them. A table that is being
 *   published counts too, so that it is asked the questions that its visitors will ask.
 * - `remote`: by reading the file from its host, page by page.
 */
export function columnOrigin({ database, table }: TableRequest): "local" | "published" | "remote" {
  if (database.recording || own(database.file.published?.tables, table.name)) return "published";
  return database.file.remote ? "remote" : "local";
}
