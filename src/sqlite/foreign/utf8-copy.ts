import { foldName } from "../../common/fold-name";
import type { Engine } from "../engines/engine";
import { SqliteError } from "../errors";
import { LIBRARY } from "../library/library";
import { defineFunction } from "../statements/functions";
import { quoteName, tokenize, quoteText } from "../sql-text";
import { Handle } from "../statements/handle";
import { insertSchemaRows, readSchemaRows, standInRows, type Reader } from "./stand-in-schema";

/**
 * A UTF-16 database in UTF-8, which SQLite's own build and a join with other databases both need. The indexes of
 * FTS and R*Tree are BLOBs in ordinary tables, the same in either, so they are copied as they are.
 */
export async function utf8Copy(engine: Engine, reader: Reader): Promise<Uint8Array<ArrayBuffer>> {
  const rows = standInRows(await readSchemaRows(reader)).filter(({ name }) => !/^sqlite_/i.test(name));
  const stored = rows.filter(({ rootPage }) => rootPage > 0);
  const scratch = engine.openWritable();
  let callbacks: number[] = [];
  try {
    const handle = new Handle(engine, scratch.db);
    callbacks = LIBRARY.flatMap((definition) => defineFunction(engine, scratch.db, definition));
    handle.exec("pragma journal_mode = off; pragma ignore_check_constraints = on; begin");
    for (const { name, sql } of stored.filter(({ type }) => type === "table")) {
      handle.exec(sql!);
      await copyRows(reader, handle, name);
    }
    // Making a table with AUTOINCREMENT has made this one.
    if (stored.some(({ sql }) => tokenize(foldName(sql ?? "")).includes("autoincrement"))) {
      handle.exec("delete from sqlite_sequence");
      await copyRows(reader, handle, "sqlite_sequence");
    }
    for (const setting of ["user_version", "application_id"]) {
      const [row] = await reader.all({ sql: `select * from pragma_${setting}` });
      handle.exec(`pragma ${setting} = ${Number(row![0])}`);
    }
    for (const { sql } of stored.filter(({ type }) => type === "index")) {
      try {
        handle.exec(sql!);
      } catch (error) {
        // One that calls its program's own function changes no answer by being left out.
        if (!(error instanceof SqliteError && /no such function/.test(error.message))) throw error;
      }
    }
    handle.exec("pragma writable_schema = on");
    insertSchemaRows(
      handle,
      "sqlite_master",
      rows.filter((row) => !stored.includes(row)),
    );
    handle.exec("commit");
    return scratch.serialize();
  } finally {
    scratch.close();
    for (const callback of callbacks) engine.removeCallback(callback);
  }
}

export async function copyRows(reader: Reader, handle: Handle, table: string): Promise<void> {
  const literal = quoteText(table);
  const names = await reader.all({
    sql: `select 'rowid' from pragma_table_list(${literal})
        where not wr and not exists (select 1 from pragma_table_xinfo(${literal}) where name like 'rowid')
      union all select name from pragma_table_xinfo(${literal}) where not hidden`,
  });
  const columns = names.map(([name]) => quoteName(name as string)).join(", ");
  const insert = handle.prepare(
    `insert into ${quoteName(table)} (${columns}) values (${names.map(() => "?").join()})`,
  );
  try {
    await reader.each({ sql: `select ${columns} from ${quoteName(table)}` }, (row) => insert.runWith(row));
  } finally {
    insert.finalize();
  }
}
