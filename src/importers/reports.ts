import type { Choice, ImportReport } from "./types";

/** Raise it with each release that reads some file otherwise, so that stored imports are checked. */
export const EDITION = 3;

/** The file that a report is about, which may be one inside a zip. */
export function sourceName({ fileName, member }: ImportReport): string {
  return member ? `${member} in ${fileName}` : fileName;
}

/** What could be read either way, in the file as a whole and in some or all of its tables. */
export function doubtsOf(report: ImportReport, tables = report.tables): Choice[] {
  return [...report.choices, ...tables.flatMap((table) => table.readings ?? [])].filter(({ doubt }) => doubt);
}
