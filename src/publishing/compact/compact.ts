import { messageOf } from "../../common/errors";
import { Connection } from "../../sqlite/connection";
import { unknownCollationsIn } from "../../sqlite/definitions";
import { tokenize } from "../../sqlite/sql-text";
import { editCopy } from "../edit-copy";
import type { LocalDatabase } from "../project";
import type { Workshop } from "../workshop";
import { withoutIndexTraces } from "./index-traces";
import { copyLiveBytes } from "./live-bytes";

/** A copy with the same rows and rowids, in which nothing that was deleted can be read. Returns its path. */
export async function compactedCopy(workshop: Workshop, database: LocalDatabase): Promise<string> {
  const { writer, engines } = workshop;
  try {
    const path = await withoutIndexTraces(workshop, database);
    const connection = new Connection(engines, { main: writer.source(path) });
    const objects = await connection
      .all({ sql: "select rootpage, ifnull(sql, '') from sqlite_master" })
      .finally(() => connection.close());
    // Rebuilding sorts each index again, which only the program that defined its collation can do.
    if (!objects.some(([, sql]) => unknownCollationsIn(tokenize(String(sql))).length > 0)) {
      // VACUUM INTO keeps rowids, as plain VACUUM need not. It fails on UTF-16 and on unknown functions.
      const rebuilt = await editCopy(workshop, path, (copy) => copy.compact()).catch(() => undefined);
      if (rebuilt) return rebuilt[1];
    }
    return copyLiveBytes(writer, path, objects.map(([root]) => Number(root)).filter(Boolean));
  } catch (error) {
    throw new Error(
      `Could not make a copy of ${database.given} without its deleted rows: ${messageOf(error)}. Check it with sqlite3's PRAGMA integrity_check.`,
      { cause: error },
    );
  }
}
