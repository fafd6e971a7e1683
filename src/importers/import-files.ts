import { messageOf } from "../common/errors";
import { foldName } from "../common/fold-name";
import type { Engines } from "../sqlite/engines/engines";
import { quoteName } from "../sqlite/sql-text";
import { isFull, ScratchDatabase } from "../sqlite/writing/scratch-database";
import type { Importer } from "./job";
import { checkLimit, LIMITS, overLimit } from "./limits";
import { isWorthPreviewing, Meter } from "./meter";
import { claimedFormat, recognise } from "./recognise";
import { Refusal } from "./refusal";
import { borrowedReadings } from "./stack/borrow";
import { stacksNamedIn } from "./stack/names";
import { StackingJob, type Layer } from "./table/stacking-job";
import type { Format, ImportInput, ImportProgress, ImportReport, ImportResult } from "./types";

const importOldWorkbook = async (): Promise<Importer> =>
  (await import("./workbook/import-sheetjs")).importWithSheetJs;

const IMPORTERS: Record<Format, () => Promise<Importer>> = {
  csv: async () => (await import("./csv/import-csv")).importCsv,
  json: async () => (await import("./json/import-json")).importJson,
  parquet: async () => (await import("./parquet/import-parquet")).importParquet,
  xlsx: async () => (await import("./xlsx/import-xlsx")).importXlsx,
  xls: importOldWorkbook,
  ods: importOldWorkbook,
  html: async () => (await import("./html/import-html")).importHtml,
  sql: async () => (await import("./sql/import-sql")).importSql,
};

/** Imports the inputs, in order, into one new database. A refused input does not stop the others. */
export async function importFiles(
  inputs: ImportInput[],
  engines: Engines,
  onProgress: (progress: ImportProgress) => void,
): Promise<ImportResult> {
  const database = new ScratchDatabase(engines, await engines.primary, LIMITS.databaseBytes);
  try {
    const reports = await importInto(database, inputs, onProgress);
    if (reports.every((report) => report.error !== undefined)) return { reports };
    return { database: database.toBlob(), reports };
  } finally {
    database.close();
  }
}

/**
 * Adds the inputs to a database, and gives their reports in the same order.
 * @param earlier The reports of the files that the database has already.
 */
export async function importInto(
  database: ScratchDatabase,
  inputs: ImportInput[],
  onProgress: (progress: ImportProgress) => void,
  earlier: ImportReport[] = [],
): Promise<ImportReport[]> {
  const promisedTables = inputs.map((input) => input.table);
  const stackNames = inputs.flatMap(stacksNamedIn);
  const meter = new Meter(inputs, stackNames.length > 0 ? 2 : 1, onProgress);
  const newJob = (input: ImportInput): StackingJob =>
    Object.assign(
      new StackingJob({ ...input }, database, promisedTables, meter.next(input.fileName, [input])),
      { stackNames },
    );

  const jobs: StackingJob[] = [];
  for (const input of await inWorkingOrder(inputs)) {
    const job = (jobs[inputs.indexOf(input)] = newJob(input));
    if (isWorthPreviewing(input)) job.onPreview = meter.preview;
    await run(job);
  }
  for (const name of new Set(stackNames)) {
    const layers = jobs
      .flatMap(({ layers }) => [...layers.values()])
      .filter(({ stack }) => foldName(stack) === name);
    if (layers.length > 0) await stack(layers, meter);
  }
  const firstReports = [...earlier, ...jobs.map(({ report }) => report)];
  for (const [i, { report }] of jobs.entries()) {
    const borrowed = borrowedReadings(report, firstReports);
    if (borrowed.size === 0) continue;
    for (const { name } of report.tables) database.handle.exec(`drop table ${quoteName(name)}`);
    await run((jobs[i] = Object.assign(newJob(inputs[i]!), { borrowed })));
  }
  const reports = jobs.map(({ report }) => report);
  return inputs.some(({ member }) => member)
    ? (await import("./zip/members")).withoutProse(inputs, reports)
    : reports;
}

async function stack(layers: Layer[], meter: Meter): Promise<void> {
  const jobs = [...new Set(layers.map(({ job }) => job))];
  const onProgress = meter.next(
    layers[0]!.stack,
    jobs.map(({ input }) => input),
  );
  try {
    const { writeStack } = await import("./stack/write-stack");
    await jobs[0]!.database.transaction(() => writeStack(layers, onProgress));
  } catch (error) {
    for (const { report } of jobs)
      report.error = `It could not be stacked into ${layers[0]!.stack}. ${explain(error)}`;
  }
}

async function inWorkingOrder(inputs: ImportInput[]): Promise<ImportInput[]> {
  const scripts = inputs.filter(
    ({ hint, fileName, member }) => claimedFormat({ hint, fileName: member?.name ?? fileName }) === "sql",
  );
  return scripts.length > 1 ? (await import("./sql/script-order")).schemasFirst(inputs, scripts) : inputs;
}

async function run(job: StackingJob): Promise<void> {
  const { input, report, database } = job;
  try {
    job.progress(0);
    if (input.member) await (await import("./zip/members")).takeMember(job, input.member);
    checkLimit("fileBytes", input.blob.size);
    report.format = await recognise(input);
    if (report.format === "xlsx")
      report.format = await (await import("./zip/members")).workbookFormat(input.blob);
    const importer = await IMPORTERS[report.format]();
    if (report.format === "sql") {
      // A script has transactions of its own, so it undoes itself.
      await importer(job);
      if (stacksNamedIn(input).length > 0) job.note("The tables of a SQL script cannot be stacked.");
    } else {
      database.holdInSegments();
      await database.transaction(() => importer(job));
      if (job.layers.size === 0) job.noteUnusedColumnAnswers();
    }
  } catch (error) {
    job.layers.clear();
    Object.assign(report, { tables: [], notes: [], error: explain(error) });
  }
}

function explain(error: unknown): string {
  if (error instanceof Refusal) return error.message;
  if (isFull(error)) return overLimit("databaseBytes").message;
  return `The import failed (${messageOf(error)}). Try again, or convert the file to SQLite.`;
}
