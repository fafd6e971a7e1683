import type { PublishedTable } from "../../columns/published/published-source";
import { ColumnStore } from "../../columns/store";
import { tablePath } from "../../core/addresses/href";
import { storedTableFor } from "../../core/analysis/stored-tables";
import { LONGEST_TIME_LIMIT_MS } from "../../core/config/settings";
import { AnswerSheet } from "../../core/databases/answers";
import { Instance, type InstanceFile } from "../../core/databases/instance";
import { attempt } from "../../core/errors";
import { askedAt } from "../../core/requests/asked";
import { sqlName } from "../../core/schema/names";
import { isFullText } from "../../core/schema/virtual-tables";
import { formatBytes } from "../../sources/notices";
import type { PartedDatabase } from "../../sources/published/manifest";
import type { PagePacks } from "../../sqlite/bytes/range-source";
import { viewTopic } from "../../worker/first-views";
import { runUnattended } from "../../worker/tasks";
import type { OpenedLocally } from "../open-locally";
import type { SiteFiles } from "../site-files";
import type { Log } from "../workshop";
import type { ColumnChoice } from "./column-choice";
import { MOST_COLUMN_BYTES, writeColumns } from "./columns";
import { writeCompressed } from "./compressed";
import { openEachFacet, writeFirstViews, type WriteSheet } from "./first-view";
import { TracedSource, writePagePacks } from "./page-packs";

/** A table within both of these is read by SQL, for less than a facet may fetch. */
const SMALL = { rows: 1000, bytes: 512 * 1024 };
/** What reads more than this is a scan, whose pages no visitor needs first. */
const TRACED_BYTES = 128 * 1024;
const TIME_LIMITS = ["sql_time_limit_ms", "facet_time_limit_ms", "facet_suggest_time_limit_ms"];

/** The instance again, with this database changed. */
function reopened(
  { engines, options }: Instance,
  name: string,
  changes: Partial<InstanceFile>,
  store?: ColumnStore,
): Instance {
  const limits = Object.fromEntries(TIME_LIMITS.map((setting) => [setting, LONGEST_TIME_LIMIT_MS]));
  return new Instance(engines, {
    ...options,
    config: { ...options.config, settings: { ...options.config.settings, ...limits } },
    files: options.files.map((file) => (file.name === name ? { ...file, ...changes } : file)),
    store,
  });
}

/**
 * Writes what lets a large public database be explored without downloading it, and adds that to its entry.
 * @param front Its front sheet of answers, which is given links to its large tables' sheets.
 */
export async function prepareForHost(
  parted: PartedDatabase,
  front: AnswerSheet,
  opened: OpenedLocally,
  choice: ColumnChoice,
  files: SiteFiles,
): Promise<PartedDatabase> {
  const { name, precomputed } = parted;
  const tables = new Map<string, PublishedTable>();
  for (const [table, rows] of Object.entries(precomputed!.counts)) {
    if (rows <= SMALL.rows && (await isShort(opened.instance, name, table))) continue;
    const { value, problem } = await attempt(() => prepareTable(parted, table, front, opened, choice, files));
    if (problem)
      files.workshop.log.warn(`The columns of ${name}/${table} could not be written: ${problem.message}`);
    if (value) tables.set(table, value);
  }
  const { needsSecondEngine } = (await runUnattended(opened.instance, "check", [])).value!;
  const answers = { ...precomputed!.answers!, front: front.toString(), checked: { needsSecondEngine } };
  return {
    ...parted,
    precomputed: { ...precomputed!, answers },
    packs: await packPages(parted, [...tables.keys()], opened.instance, files),
    tables: Object.fromEntries(tables),
  };
}

async function isShort(original: Instance, name: string, table: string): Promise<boolean> {
  const source = new TracedSource(original.database(name).file.source!);
  const { connection } = reopened(original, name, { source }).database(name);
  await connection.all({ sql: "select 1 from sqlite_master" });
  const readAll = (): Promise<unknown> =>
    connection.each({ sql: `select * from ${sqlName(table)}` }, () => true);
  const { problem } = await source.within(SMALL.bytes, readAll);
  connection.close();
  return problem?.cause !== "bytes";
}

async function prepareTable(
  { name, precomputed }: PartedDatabase,
  tableName: string,
  front: AnswerSheet,
  opened: OpenedLocally,
  choice: ColumnChoice,
  files: SiteFiles,
): Promise<PublishedTable | undefined> {
  const store = new ColumnStore({
    smallRowCount: 0,
    budgetBytes: 4 * MOST_COLUMN_BYTES,
    triesSqlFirst: false,
  });
  const instance = reopened(opened.instance, name, { precomputed }, store);
  try {
    const database = instance.database(name);
    const schema = await database.schema();
    if (schema.isInternal(tableName)) return undefined;
    const table = await schema.table(tableName);
    const stored = await storedTableFor(instance, database, table);
    const chosen = choice.of(table);
    const published = stored && chosen.length > 0 ? await writeColumns(stored, chosen, files) : undefined;
    const isHeld = (column: string): boolean =>
      published !== undefined && (stored!.isRowid(column) || Object.hasOwn(published.columns, column));
    const leftOut = chosen.map((column) => column.name).filter((column) => !isHeld(column));
    report(files.workshop.log, `${name}/${tableName}`, published, table.isVirtual ? [] : leftOut);

    files.workshop.log.progress(`Recording the first views of ${tableName}`);
    const write: WriteSheet = (sheet) =>
      writeCompressed(files, "answers", [new TextEncoder().encode(sheet.toString())]);
    database.recording = new AnswerSheet();
    const pictured = table.shown.map((column) => column.name).filter(isHeld);
    const path = tablePath(name, tableName);
    const view = await writeFirstViews(instance, path, pictured, write);
    if (view) front.link(viewTopic(opened.dispatcher.runner.spec, path), view);
    await openEachFacet(instance, path, pictured);
    if (published) front.link(tableName, await write(database.recording));
    return published;
  } finally {
    instance.close();
  }
}

function report(log: Log, table: string, published: PublishedTable | undefined, leftOut: string[]): void {
  const columns = Object.entries(published?.columns ?? {}).sort(([, a], [, b]) => b.bytes - a.bytes);
  const total = columns.reduce((sum, [, { bytes }]) => sum + bytes, published?.rowids?.bytes ?? 0);
  const sizes = columns.map(([name, { bytes }]) => `${name} ${formatBytes(bytes)}`);
  if (columns.length > 0) log.say(`The columns of ${table} add ${formatBytes(total)}: ${sizes.join(", ")}.`);
  if (leftOut.length > 0)
    log.say(
      `Not written for ${table}, as no tab could hold or order them: ${leftOut.join(", ")}. Using one takes the whole file.`,
    );
}

/** Opens the database and its large tables as a visitor does, to see which pages that reads. */
async function packPages(
  { name, precomputed }: PartedDatabase,
  tables: string[],
  original: Instance,
  files: SiteFiles,
): Promise<PagePacks> {
  const file = original.database(name).file;
  const source = new TracedSource(file.source!);
  const instance = reopened(original, name, { precomputed, source });
  const database = instance.database(name);
  const { connection } = database;
  try {
    const schema = await database.schema();
    const roots = await connection.all({ sql: "select rootpage from sqlite_master" });
    for (const table of tables)
      for (const task of ["page", "columnKinds"] as const)
        await source.within(TRACED_BYTES, () =>
          runUnattended(instance, task, [askedAt(tablePath(name, table))]),
        );
    for (const index of schema.virtualTables.filter(isFullText).map((table) => sqlName(table.name)))
      await source.within(TRACED_BYTES, () =>
        connection.all({ sql: `select 1 from ${index} where ${index} match 'a0' limit 1` }),
      );
    return await writePagePacks(file.source!, roots.map(Number), source.blocks, files);
  } finally {
    instance.close();
  }
}
