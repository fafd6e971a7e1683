import type { Choice, Format, ImportReport } from "./types";

/** Raise it with each release that reads some file otherwise, so that stored imports are checked. */
export const EDITION = 4;
/** The edition whose rules last changed for each format, where that is not `LAST_CHANGE_TO_ALL`. */
const LAST_CHANGE: Partial<Record<Format, number>> = { sql: 4 };
const LAST_CHANGE_TO_ALL = 3;

/** Whether today's rules for its format are those that read the file. */
export function isReadAsToday({ edition = 0, format }: ImportReport): boolean {
  return edition >= ((format && LAST_CHANGE[format]) ?? LAST_CHANGE_TO_ALL);
}

/** The file that a report is about, which may be one inside a zip. */
export function sourceName({ fileName, member }: ImportReport): string {
  return member ? `${member} in ${fileName}` : fileName;
}

/** What could be read either way, in the file as a whole and in some or all of its tables. */
export function doubtsOf(report: ImportReport, tables = report.tables): Choice[] {
  return [...report.choices, ...tables.flatMap((table) => table.readings ?? [])].filter(({ doubt }) => doubt);
}
