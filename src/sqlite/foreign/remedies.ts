import type { ByteSource } from "../bytes/byte-source";
import type { Engine } from "../engines/engine";
import { MountedFile } from "../engines/mounted-file";
import { SqliteError } from "../errors";
import { foldName } from "../../common/fold-name";
import { readSchemaRows, standInFor, type Reader, type StandIn } from "./stand-in-schema";
import { utf8Copy } from "./utf8-copy";

/** Copying takes some seconds at this size, in each worker that needs it. */
const LARGEST_COPIED_BYTES = 50e6;

/** One of a connection's databases, with what has been done so far to make it readable. */
export interface Member {
  readonly file: MountedFile;
  standIn?: StandIn;
  /** For a UTF-16 database. */
  utf8?: MountedFile;
}

export type OpenReader = (source: ByteSource) => Reader & { close(): void };

async function reading<T>(
  open: OpenReader,
  { file }: Member,
  work: (reader: Reader) => Promise<T>,
): Promise<T> {
  const reader = open(file.source);
  try {
    return await work(reader);
  } finally {
    reader.close();
  }
}

export async function addStandIn(engine: Engine, open: OpenReader, member: Member): Promise<void> {
  member.standIn = await reading(open, member, (reader) => standInFor(engine, reader, member.file.head));
}

/** @param purpose What cannot be done in UTF-16. */
export async function addUtf8Copy(
  engine: Engine,
  open: OpenReader,
  member: Member,
  purpose: string,
): Promise<void> {
  if (member.file.size > LARGEST_COPIED_BYTES || member.file.source.remote) {
    throw new SqliteError(
      `${purpose} needs UTF-8, and Loupe converts a UTF-16 database only if it is on this device and at most ` +
        `${LARGEST_COPIED_BYTES / 1e6} MB. Convert it with: sqlite3 old.db .dump | sqlite3 new.db`,
    );
  }
  const bytes = await reading(open, member, (reader) => utf8Copy(engine, reader));
  member.utf8 = new MountedFile({
    size: bytes.length,
    read: (offset, length) => bytes.subarray(offset, offset + length),
  });
}

/** Converts the UTF-16 database, left out of a join so far, that has a missing table. Returns whether one has. */
export async function bringIn(
  engine: Engine,
  open: OpenReader,
  leftOut: [string, Member][],
  missing: string,
): Promise<boolean> {
  for (const [database, member] of leftOut) {
    const tables = [
      ...(await reading(open, member, readSchemaRows)).map(({ name }) => name),
      "sqlite_master",
      "sqlite_schema",
    ];
    if (
      !tables
        .flatMap((name) => [name, `${database}.${name}`])
        .map(foldName)
        .includes(foldName(missing))
    )
      continue;
    await addUtf8Copy(engine, open, member, `A join with ${database}`);
    return true;
  }
  return false;
}
