import { plural } from "../../../common/counts";
import { foldName } from "../../../common/fold-name";
import { readBytes } from "../../bytes";
import type { Job } from "../../job";
import { Refusal } from "../../refusal";
import { freeTableName } from "../../table/names";
import { excerpts } from "../../wording";
import type { DumpDialect } from "./dialect";
import { DumpedTable } from "./dumped-table";
import { Scanner } from "./scanner";
import { DumpContents } from "./statements";

const PROGRAMS: Record<DumpDialect, string> = { mysql: "MySQL", postgres: "PostgreSQL" };
const PLURALS: Record<string, string> = { index: "indexes", policy: "policies" };
const DECLARED_ENCODING = /^(?:\/\*!\d+ )?SET (?:NAMES|client_encoding =) '?(\w+)/im;
const HEAD_BYTES = 8192;

/**
 * Takes the tables, rows and keys of a plain dump from another database.
 * @param utf8 The script, decoded in the encoding that was detected.
 */
export async function importDump(job: Job, dialect: DumpDialect, utf8: Uint8Array): Promise<void> {
  const scanner = await openScanner(job, dialect, utf8);
  const contents = new DumpContents(scanner, (schema, name) => new DumpedTable(job, schema, name));
  while (!scanner.isDone) {
    contents.readStatement();
    job.progress(scanner.at / scanner.script.length / 2);
  }
  const tables = [...contents.tables.values()].filter(({ columns }) => columns.length > 0);
  if (tables.length === 0)
    throw new Refusal(`The ${PROGRAMS[dialect]} dump holds no table. Dump one, with its rows.`);

  const taken: string[] = [];
  for (const table of tables) {
    const isShared = tables.some((other) => other !== table && foldName(other.name) === foldName(table.name));
    const isQualified = isShared && !["", "public"].includes(table.schema);
    table.ownName = freeTableName(job, isQualified ? `${table.schema}_${table.name}` : table.name, taken);
    taken.push(table.ownName);
  }
  await job.database.transaction(() => {
    for (const [done, table] of tables.entries()) {
      job.report.tables.push(table.write(scanner, (name) => contents.find(name, table)?.ownName));
      job.progress((1 + (done + 1) / tables.length) / 2);
    }
  });
  const skipped = [...contents.skipped].map(([kind, all]) => {
    const names = [...all].filter((name) => !name.startsWith("\0"));
    const count = plural(all.size, kind, PLURALS[kind]);
    return names.length > 0 ? `${count} (${excerpts(names)})` : count;
  });
  const rest = skipped.length > 0 ? `, and ${skipped.join(", ")}` : "";
  job.note(
    `Took the tables, rows and keys of a ${PROGRAMS[dialect]} dump. Skipped its settings and defaults${rest}.`,
  );
}

/** A dump that says it is UTF-8 is so, whatever the bytes of its BLOBs suggest. */
async function openScanner(job: Job, dialect: DumpDialect, utf8: Uint8Array): Promise<Scanner> {
  const choice = job.report.choices.find(({ key }) => key === "encoding")!;
  const declared = DECLARED_ENCODING.exec(new TextDecoder().decode(utf8.subarray(0, HEAD_BYTES)))?.[1] ?? "";
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const decode = (bytes: Uint8Array): string => decoder.decode(bytes);
  const hasRawBytes = dialect === "mysql" && /^utf8/i.test(declared) && !choice.value.startsWith("utf-16");
  if (!hasRawBytes || (job.input.choices.encoding ?? "utf-8") !== "utf-8")
    return new Scanner(utf8, dialect, decode);
  choice.value = "utf-8";
  delete choice.doubt;
  job.report.notes = job.report.notes.filter((note) => !note.startsWith("Some bytes are not valid"));
  const bytes = await readBytes(job.input.blob, 0);
  return new Scanner(bytes[0] === 0xef ? bytes.subarray(3) : bytes, dialect, decode);
}
