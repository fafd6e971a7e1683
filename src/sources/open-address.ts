import { mergeConfigs } from "../core/config/lookup";
import type { Config } from "../core/config/schema";
import { withDefaults } from "../core/config/settings";
import type { ImportReport } from "../importers/types";
import type { RemoteFile } from "../sqlite/range-source";
import type { StoredFile } from "../storage/files";
import type { Address, Input } from "./address";
import { readConfig } from "./configs";
import { mayLackLog } from "./dropped";
import { importData, type DataFile, type RunImport } from "./imports";
import { couldNotOpen, type Library, type Reporter } from "./library";
import { openLink } from "./linked";
import { databaseName, fileNameOf, IMPORT_DATABASE, Namer } from "./names";

/** A database, in the form in which a worker is given it. */
export type DatabaseSource = { name: string; path: string } & ({ blob: Blob } | { remote: RemoteFile });

export interface OpenDatabase {
  source: DatabaseSource;
  file?: StoredFile;
}

export interface Opened {
  databases: OpenDatabase[];
  /** The metadata and the files that were imported. */
  otherFiles: StoredFile[];
  config: Config;
  reports: ImportReport[];
}

export interface OpenContext {
  library: Library;
  reporter: Reporter;
  siteConfig: Promise<Config>;
  runImport: RunImport;
}

/** Gets everything that the address names. An input that fails gets a notice, and costs only itself. */
export async function openAddress(address: Address, context: OpenContext): Promise<Opened> {
  const { library, reporter } = context;
  const wholeUpToBytes = context.siteConfig.then(
    ({ settings }) => withDefaults(settings).max_whole_download_mb * 1e6,
  );
  const found = await Promise.all(address.inputs.map((input) => acquire(input, wholeUpToBytes, context)));

  for (const name of address.install) {
    reporter.notice({
      level: "info",
      text: `${name} is a Python package, which Loupe cannot run. It was left out.`,
    });
  }
  const configs = [await context.siteConfig];
  const dataFiles: DataFile[] = [];
  const otherFiles: StoredFile[] = [];
  const sqliteFiles: (StoredFile | RemoteFile)[] = [];
  for (const [i, input] of address.inputs.entries()) {
    const file = found[i];
    if (!file) continue;
    if ("url" in file || file.role === "database") {
      sqliteFiles.push(file);
      continue;
    }
    otherFiles.push(file);
    if (file.role === "metadata")
      configs.push(await readConfig(file.name, await file.blob.text(), reporter.notice));
    else dataFiles.push({ file, hint: input.kind === "link" ? input.hint : undefined });
  }

  const imported =
    dataFiles.length > 0
      ? await importData(dataFiles, address, context.runImport, library, reporter)
      : undefined;
  const names = new Namer(2, ["_memory", ...(imported?.database ? [IMPORT_DATABASE] : [])]);
  const databases: OpenDatabase[] = [];
  for (const file of sqliteFiles) databases.push(await nameDatabase(file, names, reporter));
  if (imported?.database) {
    const { blob, name } = imported.database;
    databases.push({ file: imported.database, source: { name: IMPORT_DATABASE, path: name, blob } });
  }
  return { databases, otherFiles, config: mergeConfigs(...configs), reports: imported?.reports ?? [] };
}

async function acquire(
  input: Input,
  wholeUpToBytes: Promise<number>,
  { library, reporter }: OpenContext,
): Promise<StoredFile | RemoteFile | undefined> {
  try {
    if (input.kind === "link") {
      const { url, hint, isConfig } = input;
      return await openLink(
        url,
        { isConfig, wholeUpToBytes: hint || isConfig ? Infinity : wholeUpToBytes },
        library,
        reporter,
      );
    }
    const file = await library.get(`file:${input.id}`);
    if (file) return file;
    throw new Error(
      "It is not stored in this browser, and files are never uploaded. Drop it on this page to open it.",
    );
  } catch (error) {
    reporter.signal.throwIfAborted();
    const what =
      input.kind === "dropped"
        ? "a dropped file"
        : `${input.isConfig ? "the metadata " : ""}${input.given.slice(0, 200)}`;
    reporter.notice(couldNotOpen(what, error));
    return undefined;
  }
}

async function nameDatabase(
  file: StoredFile | RemoteFile,
  names: Namer,
  reporter: Reporter,
): Promise<OpenDatabase> {
  if ("url" in file)
    return {
      source: { name: names.unique(databaseName(fileNameOf(file.url))), path: file.url, remote: file },
    };
  if (await mayLackLog(file)) {
    const text = `${file.name} is in WAL mode, so recent changes may be missing. If there is a ${file.name}-wal beside it, drop that too.`;
    reporter.notice({ level: "warning", text });
  }
  const path = file.key.startsWith("url:") ? file.key.slice(4) : file.name;
  return { file, source: { name: names.unique(databaseName(file.name)), path, blob: file.blob } };
}
