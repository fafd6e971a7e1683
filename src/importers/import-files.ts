import { messageOf } from "../common/errors";
import type { Engines } from "../sqlite/engines/engines";
import { isFull, ScratchDatabase } from "../sqlite/writing/scratch-database";
import { Job, type Importer } from "./job";
import { checkLimit, LIMITS, overLimit } from "./limits";
import { claimedFormat, recognise } from "./recognise";
import { Refusal } from "./refusal";
import type { Format, ImportInput, ImportProgress, ImportReport, ImportResult } from "./types";

const MS_BETWEEN_REPORTS = 200;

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

/** Adds the inputs to a database, and gives their reports in the same order. */
export async function importInto(
  database: ScratchDatabase,
  inputs: ImportInput[],
  onProgress: (progress: ImportProgress) => void,
): Promise<ImportReport[]> {
  const sizeOf = ({ blob, member }: ImportInput): number => member?.entry.size ?? blob.size;
  const totalBytes = inputs.reduce((sum, input) => sum + sizeOf(input), 0) || 1;
  const promisedTables = inputs.map((input) => input.table);
  const done: ImportReport[] = [];
  let doneBytes = 0;
  let reportedAt = -Infinity;
  for (const input of await inWorkingOrder(inputs)) {
    const job = new Job({ ...input }, database, promisedTables, (fraction, rows) => {
      if (performance.now() - reportedAt < MS_BETWEEN_REPORTS) return;
      reportedAt = performance.now();
      const bytes = doneBytes + fraction * sizeOf(input);
      onProgress({ fileName: input.fileName, fraction: bytes / totalBytes, rows });
    });
    done[inputs.indexOf(input)] = await run(job);
    doneBytes += sizeOf(input);
  }
  return inputs.some(({ member }) => member)
    ? (await import("./zip/members")).withoutProse(inputs, done)
    : done;
}

async function inWorkingOrder(inputs: ImportInput[]): Promise<ImportInput[]> {
  const scripts = inputs.filter(
    ({ hint, fileName, member }) => claimedFormat({ hint, fileName: member?.name ?? fileName }) === "sql",
  );
  return scripts.length > 1 ? (await import("./sql/script-order")).schemasFirst(inputs, scripts) : inputs;
}

async function run(job: Job): Promise<ImportReport> {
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
    } else {
      database.holdInSegments();
      await database.transaction(() => importer(job));
      job.noteUnusedColumnAnswers();
    }
    return report;
  } catch (error) {
    return { ...report, tables: [], notes: [], error: explain(error) };
  }
}

function explain(error: unknown): string {
  if (error instanceof Refusal) return error.message;
  if (isFull(error)) return overLimit("databaseBytes").message;
  return `The import failed (${messageOf(error)}). Try again, or convert the file to SQLite.`;
}
