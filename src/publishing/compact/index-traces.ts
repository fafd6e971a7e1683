import { messageOf } from "../../common/errors";
import { isFullText, type VirtualTable } from "../../core/schema/virtual-tables";
import { WRITE_VERSION_OFFSET } from "../../sqlite/file-format/header";
import { Connection } from "../../sqlite/connection";
import { quoteName, quoteText } from "../../sqlite/sql-text";
import { Handle } from "../../sqlite/statements/handle";
import { editCopy, inUtf8 } from "../edit-copy";
import { openInstance } from "../open-locally";
import type { LocalDatabase } from "../project";
import { type Workshop, bytesOf } from "../workshop";

// Search and spatial indexes keep deleted words and places inside rows of their own, where VACUUM sees live data.

type Count = (sql: string) => Promise<number>;

async function searchIndexCleanUp({ name, module, options }: VirtualTable, count: Count): Promise<string> {
  const command = (word: string): string =>
    `insert into ${quoteName(name)} (${quoteName(name)}) values ('${word}');`;
  const content = options.get("content");
  if (content) {
    // With no triggers, an index never hears that a row has gone.
    const orphans = await count(
      `select count(*) from ${quoteName(`${name}_docsize`)} where rowid not in
        (select ${quoteName(options.get("content_rowid") ?? "rowid")} from ${quoteName(content)})`,
    );
    if (orphans > 0) return command("rebuild");
  }
  const isMerged =
    module !== "fts5" && (await count(`select count(*) from ${quoteName(`${name}_segdir`)}`)) < 2;
  return isMerged ? "" : command("optimize");
}

/** A node is a 4-byte header that ends in its number of cells, the cells, and then whatever was there before. */
async function spatialIndexCleanUp({ name }: VirtualTable, count: Count): Promise<string> {
  const columnsOf = (table: string): Promise<number> =>
    count(`select count(*) from pragma_table_info(${quoteText(table)})`);
  const auxiliary = (await columnsOf(`${name}_rowid`)) - 2;
  const coordinates = (await columnsOf(name)) - 1 - auxiliary;
  if (coordinates < 2) return "";
  const used = `4 + ${8 + 4 * coordinates} * ifnull(unicode(cast(substr(data, 4, 1) as text)), 0)`;
  return `update ${quoteName(`${name}_node`)}
    set data = unhex(hex(substr(data, 1, ${used})) || hex(zeroblob(length(data) - (${used}))));`;
}

/** Only sql.js has FTS3 and FTS4, and it writes only in memory. */
async function runInMemory({ writer, engines }: Workshop, path: string, script: string): Promise<string> {
  const engine = await engines.primary;
  const bytes = bytesOf(writer, path);
  bytes.set([1, 1], WRITE_VERSION_OFFSET);
  const writable = engine.openWritable(bytes);
  try {
    new Handle(engine, writable.db).exec(script);
    return writer.save(writable.serialize());
  } finally {
    writable.close();
  }
}

async function runOnCopy(workshop: Workshop, path: string, script: string): Promise<string> {
  return (await editCopy(workshop, await inUtf8(workshop, path), (copy) => copy.exec(script)))[0];
}

/** The path of a copy whose indexes and statistics tell only of rows that exist, or of the file if it has none. */
export async function withoutIndexTraces(workshop: Workshop, database: LocalDatabase): Promise<string> {
  const instance = openInstance(workshop, [database], { config: {} });
  const { virtualTables } = await instance.database(database.name).schema();
  instance.close();
  const connection = new Connection(workshop.engines, { main: workshop.writer.source(database.path) });
  // An index may have been made without the table that a question is about.
  const count: Count = async (sql) => Number((await connection.all({ sql }).catch(() => []))[0]?.[0] ?? 0);

  const cleanUps: { name: string; script: string; run: typeof runOnCopy }[] = [];
  for (const table of virtualTables) {
    const { name, module } = table;
    const run = /^fts[34]$/.test(module) ? runInMemory : runOnCopy;
    if (isFullText(table)) cleanUps.push({ name, run, script: await searchIndexCleanUp(table, count) });
    if (/^rtree/.test(module)) cleanUps.push({ name, run, script: await spatialIndexCleanUp(table, count) });
  }
  // These hold samples of indexed values. sqlite_stat1 holds only counts, which the planner needs.
  for (const name of ["sqlite_stat2", "sqlite_stat3", "sqlite_stat4"]) {
    if (await count(`select count(*) from ${name}`))
      cleanUps.push({ name, run: runOnCopy, script: `delete from ${name};` });
  }
  connection.close();

  let { path } = database;
  for (const run of [runInMemory, runOnCopy]) {
    const due = cleanUps.filter((one) => one.run === run && one.script);
    if (due.length === 0) continue;
    try {
      path = await run(workshop, path, due.map(({ script }) => script).join("\n"));
    } catch {
      // One index with an unknown tokenizer must not keep the others from being cleaned.
      for (const { name, script } of due) {
        path = await run(workshop, path, script).catch((error) => {
          workshop.log.warn(
            `${database.name}/${name} could not be cleaned (${messageOf(error)}), so it may still hold parts of deleted rows. Rebuild it before you publish.`,
          );
          return path;
        });
      }
    }
  }
  return path;
}
