import { onTestFinished } from "vitest";
import type { Row } from "../sqlite/values";
// eslint-disable-next-line no-restricted-imports -- only tests import this file
import { connect, engines } from "../testing/databases";
import { importFiles } from "./import-files";
import { LIMITS, type Limit } from "./limits";
import { doubtsOf } from "./reports";
import type { ImportInput, ImportReport } from "./types";

type Content = string | Uint8Array;

export interface Imported {
  reports: ImportReport[];
  query: (sql: string) => Promise<Row[]>;
}

/** The first table of one import, flattened for assertions. */
export interface Outcome extends ImportReport {
  /** Such as "id INTEGER, name TEXT". */
  columns: string;
  rows: Row[];
  chosen: Record<string, string>;
  /** The keys of the choices that are in doubt. */
  doubts: string[];
  query: Imported["query"];
}

export function input(fileName: string, content: Content, choices = {}): ImportInput {
  return { blob: new Blob([content as BlobPart]), fileName, table: fileName.split(".")[0]!, choices };
}

export async function importAll(...inputs: ImportInput[]): Promise<Imported> {
  const { database, reports } = await importFiles(inputs, engines, () => undefined);
  const connection = connect(new Uint8Array((await database?.arrayBuffer()) ?? []));
  return { reports, query: (sql) => connection.all({ sql }) };
}

export async function importOne(fileName: string, content: Content, choices = {}): Promise<Outcome> {
  const { reports, query } = await importAll(input(fileName, content, choices));
  const report = reports[0]!;
  const [table] = report.tables;
  const columns = table ? await query(`select name, type from pragma_table_info('${table.name}')`) : [];
  return {
    ...report,
    query,
    columns: columns.map((column) => column.join(" ")).join(", "),
    rows: table ? await query(`select * from "${table.name}" order by rowid`) : [],
    chosen: Object.fromEntries(report.choices.map(({ key, value }) => [key, value])),
    doubts: doubtsOf(report).map((choice) => choice.key),
  };
}

/** Lowers a limit until the test ends. */
export function lowerLimit(limit: Limit, value: number): void {
  const usual = LIMITS[limit];
  LIMITS[limit] = value;
  onTestFinished(() => void (LIMITS[limit] = usual));
}
