import { Connection } from "../sqlite/connection";
import { HEADER_BYTES, isUtf16 } from "../sqlite/file-format/header";
import { utf8Copy } from "../sqlite/foreign/utf8-copy";
import { Handle } from "../sqlite/statements/handle";
import type { Row } from "../sqlite/values";
import type { Workshop } from "./workshop";

export interface EditedDatabase {
  exec(sql: string): void;
  all(sql: string): Row[];
  /** Rebuilds it into a new file that has no free pages and no trace of what was deleted. Returns that file's path. */
  compact(): string;
}

/** The path of a database that `editCopy` can take: itself, or a copy if it is in UTF-16. */
export async function inUtf8({ writer, engines }: Workshop, original: string): Promise<string> {
  const source = writer.source(original);
  if (!isUtf16(source.read(0, HEADER_BYTES))) return original;
  const reader = new Connection(engines, { main: source });
  return writer.save(await utf8Copy(await engines.primary, reader).finally(() => reader.close()));
}

/** Edits a temporary copy of a database, whatever its size. Returns the copy's path and the edit's result. */
export async function editCopy<T>(
  { writer, engines }: Workshop,
  original: string,
  edit: (database: EditedDatabase) => T,
): Promise<[path: string, result: T]> {
  const engine = await engines.secondary;
  const [copy, journal] = [writer.draft(original), writer.draft()];
  const mounted = engine.mount(copy, journal);
  const db = engine.open(mounted);
  const handle = new Handle(engine, db);
  const compact = (): string => {
    const [target, itsJournal] = [writer.draft(), writer.draft()];
    const name = engine.mount(target, itsJournal);
    try {
      handle.exec(`vacuum into '${name}'`);
      return target.finish();
    } finally {
      engine.unmount(name);
      itsJournal.finish();
    }
  };
  let result: T;
  try {
    handle.exec("pragma journal_mode = off");
    result = edit({ exec: (sql) => handle.exec(sql), all: (sql) => handle.all(sql), compact });
  } finally {
    engine.api.close_v2(db);
    engine.unmount(mounted);
    journal.finish();
  }
  return [copy.finish(), result];
}
