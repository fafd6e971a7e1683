import { plural } from "../../common/counts";
import { sha256Hex } from "../../core/formats/hash";
import type { Format, ImportInput, ImportProgress, ImportReport, ImportResult } from "../../importers/types";
import type { StoredFile } from "../../storage/files";
import type { Address } from "../address";
import { checkedImport } from "./earlier-imports";
import { importInputs } from "./import-inputs";
import { newFile, type Library, type Reporter } from "./library";
import { IMPORT_DATABASE, lastSegment } from "../names";

export type RunImport = (
  inputs: ImportInput[],
  signal: AbortSignal,
  onProgress: (progress: ImportProgress) => void,
) => Promise<ImportResult>;

export interface DataFile {
  file: StoredFile;
  hint?: Format;
}

export interface Imported {
  /** Absent when every file was refused. */
  database?: StoredFile;
  reports: ImportReport[];
}

/** Makes the `data` database, or finds the one that was made from the same files and choices. */
export async function importData(
  files: DataFile[],
  { choices }: Address,
  run: RunImport,
  library: Library,
  reporter: Reporter,
): Promise<Imported> {
  const named = files.map(({ file, hint }) => ({
    file,
    hint,
    blob: file.blob,
    fileName: file.name,
    segment: file.key.startsWith("url:") ? lastSegment(file.key.slice(4)) : file.name,
  }));
  const ordered = await importInputs(named, choices);
  const inputs = ordered.map(({ input }) => input);
  // Stored imports are found by this, so a change to it would have them all made again.
  const recipe = ordered.map(({ from: { file }, input }) => [
    file.key,
    file.revision,
    input.table,
    input.hint,
    input.choices,
  ]);
  const key = `import:${sha256Hex(JSON.stringify(recipe))}`;
  const read = (verb: string): Promise<ImportResult> => {
    reporter.progress({ label: `${verb} ${inputs[0]!.fileName}`, fraction: 0 });
    return run(inputs, reporter.signal, ({ fileName, fraction, rows }) =>
      reporter.progress({ label: `${verb} ${fileName}`, detail: plural(rows, "row"), fraction }),
    );
  };
  const earlier = await library.get(key).catch(() => undefined);
  if (earlier) {
    const sourceBytes = files.reduce((sum, { file }) => sum + file.blob.size, 0);
    const database = await checkedImport(earlier, sourceBytes, () => read("Checking"), library).catch(() => {
      // What is stored opens even where the importer cannot be loaded, as when offline.
      reporter.signal.throwIfAborted();
      return earlier;
    });
    return { database, reports: database.reports as ImportReport[] };
  }

  const { database, reports } = await read("Importing");
  if (!database) return { reports };
  const madeFrom = [...new Set(ordered.map(({ from }) => from))].map(({ file }) => file.key);
  return {
    database: library.hold({
      ...newFile(key, `${IMPORT_DATABASE}.db`, "import", database),
      revision: key,
      madeFrom,
      reports,
      isPrivate: files.some(({ file }) => file.isPrivate),
    }),
    reports,
  };
}
