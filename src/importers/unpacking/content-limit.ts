import { HEADER_BYTES } from "../../sqlite/file-format/header";
import { isSqlite, parseHeader } from "../../sqlite/file-format/parse-header";
import { checkLimit, type Limit } from "../limits";
import { formatOf } from "../recognise";

/** The limit that holds for a file with this start. It refuses a database whose header declares more. */
export function limitFor(head: Uint8Array, fileName: string): Limit {
  if (isSqlite(head)) {
    if (head.length >= HEADER_BYTES) checkLimit("decompressedBytes", parseHeader(head).fileSize ?? 0);
    return "decompressedBytes";
  }
  try {
    const format = formatOf(head, { fileName });
    return format === "sql" ? "scriptBytes" : format === "xls" ? "oldWorkbookBytes" : "fileBytes";
  } catch {
    // The import says what is wrong with it.
    return "fileBytes";
  }
}
