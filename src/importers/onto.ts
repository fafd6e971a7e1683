import { foldName } from "../common/fold-name";
import type { ByteSource } from "../sqlite/bytes/byte-source";
import { Connection } from "../sqlite/connection";
import type { Engines } from "../sqlite/engines/engines";
import { parseFullText } from "../sqlite/foreign/full-text-definition";
import { insertSchemaRows, readSchemaRows } from "../sqlite/foreign/stand-in-schema";
import { copyRows } from "../sqlite/foreign/utf8-copy";
import { quoteName } from "../sqlite/sql-text";
import { EditableDatabase } from "../sqlite/writing/editable-database";
import type { Patch } from "../sqlite/writing/patch";
import { PatchedFile } from "../sqlite/writing/patched-file";
import { ScratchDatabase } from "../sqlite/writing/scratch-database";
import { importInto } from "./import-files";
import { LIMITS } from "./limits";
import type { ImportInput, ImportProgress, ImportReport } from "./types";

/** An existing database to import into. */
export interface Onto<File> {
  database: File;
  /** The folded names of the tables that go first, since their files are read again. */
  dropped: string[];
  /** Those of the files that stay. */
  reports?: ImportReport[];
  /** Another database, all of which is copied in. */
  takenIn?: File;
}

/** Imports the inputs into a database that is neither changed nor copied, and gives what that would do to it. */
export async function importOnto(
  { database, dropped, takenIn, reports: earlier }: Onto<ByteSource>,
  inputs: ImportInput[],
  engines: Engines,
  onProgress: (progress: ImportProgress) => void,
): Promise<{ patch: Patch; reports: ImportReport[] }> {
  const file = new PatchedFile(database);
  if (dropped.length > 0) await dropTables(engines, file, dropped);
  const scratch = new ScratchDatabase(engines, await engines.primary, file.size + LIMITS.databaseBytes);
  try {
    scratch.continueFrom(file);
    if (takenIn) await copyAll(new Connection(engines, { main: takenIn }), scratch);
    const reports = await importInto(scratch, inputs, onProgress, earlier);
    if (file.failure) throw file.failure;
    return { patch: scratch.toPatch(), reports };
  } finally {
    scratch.close();
  }
}

/** A table's search index goes with it, or it would find the old rows. */
async function dropTables(engines: Engines, file: PatchedFile, tables: string[]): Promise<void> {
  const database = await EditableDatabase.open(engines, file, []);
  try {
    const { rows } = await database.run({ sql: "select name, sql from sqlite_master where type = 'table'" });
    for (const [name, sql] of rows as string[][]) {
      const content = parseFullText(sql!)?.content;
      if (tables.includes(foldName(name!)) || tables.includes(foldName(content ?? "")))
        await database.run({ sql: `drop table ${quoteName(name!)}` });
    }
    database.commit();
  } finally {
    database.close();
  }
}

async function copyAll(from: Connection, into: ScratchDatabase): Promise<void> {
  const { handle } = into;
  try {
    const rows = (await readSchemaRows(from)).filter(({ name }) => !/^sqlite_/i.test(name));
    const taken = new Set(
      into.all("select name from sqlite_master").map(([name]) => foldName(name as string)),
    );
    const clash = rows.find(({ name }) => taken.has(foldName(name)));
    if (clash) throw new Error(`Both have ${clash.name}.`);
    await into.transaction(async () => {
      for (const { type, name, sql } of rows.filter(({ rootPage }) => rootPage > 0)) {
        handle.exec(sql!);
        if (type === "table") await copyRows(from, handle, name);
      }
      // A virtual table's data came with the ordinary tables, so it needs only its entry.
      handle.exec("pragma writable_schema = on");
      insertSchemaRows(
        handle,
        "sqlite_master",
        rows.filter(({ rootPage }) => !rootPage),
      );
      handle.exec("pragma writable_schema = reset");
    });
  } finally {
    from.close();
  }
}
