import { doubtsOf, EDITION, isReadAsToday } from "../../importers/reports";
import type { ImportReport, ImportResult } from "../../importers/types";
import type { StoredFile } from "../../storage/files";
import { haveSameBytes, type Library } from "./library";

/** A larger import would keep the visitor waiting, so it is not read again just to compare. */
const MOST_COMPARED_BYTES = 10e6;

/**
 * A stored import with its data untouched, and with its reports saying whether today's rules would read each
 * file otherwise. What is found is stored, so that the files are compared only once.
 * @param readAgain Imports the same files with the same choices.
 */
export async function checkedImport(
  stored: StoredFile,
  sourceBytes: number,
  readAgain: () => Promise<ImportResult>,
  library: Library,
): Promise<StoredFile> {
  const earlier = stored.reports as ImportReport[];
  if (earlier.every((report) => isReadAsToday(report) || report.isOutdated)) return stored;
  if (Math.max(sourceBytes, stored.blob.size) > MOST_COMPARED_BYTES)
    return {
      ...stored,
      reports: earlier.map((report) =>
        isReadAsToday(report) ? report : { ...report, isOutdated: "perhaps" },
      ),
    };
  const reports = await comparedReports(stored, await readAgain());
  // A copy, since a browser may drop the bytes of a record that is overwritten.
  return library.hold({ ...stored, blob: new Blob([await stored.blob.arrayBuffer()]), reports });
}

async function comparedReports(stored: StoredFile, fresh: ImportResult): Promise<ImportReport[]> {
  const earlier = stored.reports as ImportReport[];
  const { database, reports } = fresh;
  const isSame = database !== undefined && (await haveSameBytes(database, stored.blob));
  const todays = (report: ImportReport): ImportReport | undefined =>
    reports.find(({ table }) => table === report.table);
  // The same data may come with new doubts and notes, which need no second import.
  if (isSame) return reports;
  const changed = earlier.filter((report) => gistOf(report) !== gistOf(todays(report)));
  const outdated = changed.length > 0 ? changed : earlier;
  return earlier.map((report) =>
    outdated.includes(report) ? { ...report, isOutdated: "yes" } : { ...report, edition: EDITION },
  );
}

/** The parts of a file's report to compare, to find which file would now be read differently. */
function gistOf(report: ImportReport | undefined): string | undefined {
  const tables = report?.tables.map(({ name, rows, columns }) => [name, rows, columns]);
  return report && JSON.stringify([tables, report.notes, doubtsOf(report).map(({ key }) => key)]);
}
