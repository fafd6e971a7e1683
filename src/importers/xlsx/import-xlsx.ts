import { plural } from "../../common/counts";
import type { Job } from "../job";
import { importSheets, type OpenSheet, type ReadSheet } from "../workbook/import-sheets";
import { Archive } from "./archive";
import { mergesIn, SheetReader } from "./sheet";
import { readWorkbook } from "./workbook";

export async function importXlsx(job: Job): Promise<void> {
  const archive = await Archive.of(job.input.blob);
  const workbook = await readWorkbook(archive);
  const open = async (path: string): Promise<OpenSheet> => {
    const file = await archive.open(path);
    const read: ReadSheet = async function* (onProgress) {
      const reader = new SheetReader(workbook);
      yield* reader.read(file, onProgress);
      // The look at its first rows reports no progress, and may run to the end of a short sheet.
      if (reader.uncalculated === 0 || !onProgress) return;
      job.note(
        `No result was saved for ${plural(reader.uncalculated, "formula")}, which became NULL. ` +
          "Open the workbook in a spreadsheet and save it again.",
      );
    };
    return { read, merges: await mergesIn(file) };
  };
  await importSheets(
    job,
    workbook.sheets.map(({ name, path }) => ({ name, open: () => open(path) })),
  );
}
