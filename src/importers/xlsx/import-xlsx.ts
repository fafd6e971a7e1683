import { plural } from "../../common/counts";
import type { Job } from "../job";
import { importSheets, type ReadSheet } from "../workbook/import-sheets";
import { Archive } from "./archive";
import { SheetReader } from "./sheet";
import { readWorkbook } from "./workbook";

export async function importXlsx(job: Job): Promise<void> {
  const archive = await Archive.of(job.input.blob);
  const workbook = await readWorkbook(archive);
  const open = async (path: string): Promise<ReadSheet> => {
    const file = await archive.open(path);
    return async function* (onProgress) {
      const reader = new SheetReader(workbook);
      yield* reader.read(file, onProgress);
      // The look at its first rows reports no progress, and may run to the end of a short sheet.
      if (reader.uncalculated === 0 || !onProgress) return;
      job.note(
        `No result was saved for ${plural(reader.uncalculated, "formula")}, which became NULL. ` +
          "Open the workbook in a spreadsheet and save it again.",
      );
    };
  };
  await importSheets(
    job,
    workbook.sheets.map(({ name, path }) => ({ name, open: () => open(path) })),
  );
}
