import { mergeConfigs } from "../core/config/merge";
import type { Config } from "../core/config/schema";
import { withDefaults } from "../core/config/settings";
import type { ImportReport } from "../importers/types";
import type { StoredFile } from "../storage/files";
import { acquire, acquirePublished, type Acquired, type AcquireContext } from "./acquire";
import type { Address } from "./address";
import { configText } from "./config/config-text";
import { readConfig } from "./config/configs";
import type { Dataset } from "./dataset/open-dataset";
import type { DataFile } from "./dataset/parts";
import type { RunImport } from "./dataset/reading";
import { mayLackLog } from "./files/identify";
import type { SiteDatabase } from "./published/manifest";
import { databaseName, IMPORT_DATABASE, Namer } from "./names";
import { shownOf, type DatabaseSource, type OpenDatabase } from "./open-database";

/** Config that a link or a drop brought, which is not trusted. */
export interface LinkedConfig {
  name: string;
  /** What its relative addresses are relative to. */
  base: string;
  config: Config;
}

export interface Opened {
  databases: OpenDatabase[];
  /** The metadata and the files that were imported. */
  otherFiles: StoredFile[];
  config: Config;
  linkedConfigs: LinkedConfig[];
  reports: ImportReport[];
}

export interface OpenContext extends Omit<AcquireContext, "wholeUpToBytes"> {
  site: Promise<{ config: Config; databases: SiteDatabase[] }>;
  runImport: RunImport;
}

/** Gets the site's databases and all that the address names. One that fails gets a notice, and costs only itself. */
export async function openAddress(address: Address, given: OpenContext): Promise<Opened> {
  const { reporter, base } = given;
  const wholeUpToBytes = given.site.then(
    ({ config }) => withDefaults(config.settings).max_whole_download_mb * 1e6,
  );
  const context = { ...given, wholeUpToBytes };
  const published = given.site.then(({ databases }) =>
    Promise.all(databases.map((one) => acquirePublished(one, context))),
  );
  const found = await Promise.all([
    published,
    Promise.all(address.inputs.map((input) => acquire(input, context))),
  ]);

  const warn = (text: string): void => reporter.notice({ level: "warning", text });
  const linkedConfigs: LinkedConfig[] = [];
  const dataFiles: DataFile[] = [];
  const absent: string[] = [];
  const sqliteFiles: Acquired[] = [];
  const otherFiles: StoredFile[] = [];
  for (const one of found.flat().filter((acquired) => acquired !== undefined)) {
    const { file, hint } = one;
    if (file?.role !== "metadata" && file?.role !== "data") {
      if (one.isInDataset) absent.push(one.key);
      else sqliteFiles.push(one);
      continue;
    }
    otherFiles.push(file);
    if (file.role === "data") dataFiles.push({ file, hint });
    else
      linkedConfigs.push({
        name: file.name,
        base: one.url ?? base,
        config: await readConfig(file.name, await configText(file.blob, file.name, warn), reporter.notice),
      });
  }

  const request = { files: dataFiles, choices: address.choices, absent };
  const { reports, ...dataset }: Dataset =
    dataFiles.length + absent.length > 0
      ? await (await import("./dataset/open-dataset")).openDataset(request, given)
      : { copyKey: "", reports: [] };
  const imported = shownOf(dataset);
  // The site's own names and that of the imports are claimed first, since links and config rely on them.
  const namer = new Namer(2, ["_memory"]);
  const names = new Map(
    sqliteFiles.filter(({ name }) => name !== undefined).map((one) => [one, namer.unique(one.name!)]),
  );
  const last = imported && {
    ...dataset,
    source: localSource(namer.unique(IMPORT_DATABASE), imported.name, imported),
  };
  const origins = [...sqliteFiles.map(({ url = base }) => url), ...(last ? [base] : [])].map(
    (url) => new URL(url).origin,
  );
  const databases: OpenDatabase[] = [];
  for (const one of sqliteFiles) {
    const database = await toDatabase(
      one,
      names.get(one) ?? namer.unique(databaseName(one.fileName)),
      origins,
      context,
    );
    if (database) databases.push(database);
  }
  if (last) databases.push(last);

  const { config: trustedConfig } = await given.site;
  const config = {
    ...mergeConfigs(trustedConfig, ...linkedConfigs.map((linked) => linked.config)),
    allowed_hosts: trustedConfig.allowed_hosts,
  };
  return { databases, otherFiles, config, linkedConfigs, reports };
}

function localSource(name: string, path: string, { blob, layers }: StoredFile): DatabaseSource {
  return { name, path, blob, versions: layers?.at(-1)!.state.tables };
}

async function toDatabase(
  one: Acquired,
  name: string,
  origins: string[],
  { library, reporter, base }: AcquireContext,
): Promise<OpenDatabase | undefined> {
  const { file, remote, fileName, precomputed, downloadAll } = one;
  const path = one.url ?? fileName;
  const copyKey = one.copyKey ?? `copy:${one.key}`;
  const copy = await library.store.get(copyKey);
  if (copy?.unstoredSource === "absent") {
    const text = `Your changes to ${copy.source!.name} are kept, but that file is not stored in this browser. Drop it on this page, as it was, to carry on.`;
    reporter.notice({ level: "error", text });
    return undefined;
  }
  if (copy) {
    if ((file || remote) && file?.revision !== copy.baseRevision) {
      const text = `${fileName} has changed at its source. You are seeing your changes to the earlier version: download or discard them to see the new one.`;
      reporter.notice({ level: "warning", text });
    }
    return { file, copyKey, copy, source: localSource(name, path, copy) };
  }
  if (remote) {
    const { origin } = new URL(one.url ?? base);
    const keptApart = origin !== new URL(base).origin && origins.some((other) => other !== origin);
    return { copyKey, downloadAll, source: { name, path, remote, precomputed, keptApart } };
  }
  if (await mayLackLog(file!)) {
    const text = `${fileName} is in WAL mode, so recent changes may be missing. If there is a ${fileName}-wal beside it, drop that too.`;
    reporter.notice({ level: "warning", text });
  }
  return { file, copyKey, source: { name, path, blob: file!.blob, precomputed } };
}
