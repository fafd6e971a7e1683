import { mergeConfigs } from "../core/config/lookup";
import type { Config } from "../core/config/schema";
import { withDefaults } from "../core/config/settings";
import type { ImportReport } from "../importers/types";
import type { StoredFile } from "../storage/files";
import { acquire, acquirePublished, type Acquired, type AcquireContext } from "./acquire";
import type { Address } from "./address";
import { configText } from "./config/config-text";
import { readConfig } from "./config/configs";
import { mayLackLog } from "./files/identify";
import type { DataFile, RunImport } from "./files/imports";
import type { SiteDatabase } from "./published/manifest";
import { databaseName, IMPORT_DATABASE, Namer } from "./names";
import type { OpenDatabase } from "./open-database";
import { copyKeyFor } from "./files/copy-key";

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
  const { library, reporter, base } = given;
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
  const sqliteFiles: Acquired[] = [];
  const otherFiles: StoredFile[] = [];
  for (const one of found.flat().filter((acquired) => acquired !== undefined)) {
    const { file, hint } = one;
    if (file?.role !== "metadata" && file?.role !== "data") {
      sqliteFiles.push(one);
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

  const imported =
    dataFiles.length > 0
      ? await (
          await import("./files/imports")
        ).importData(dataFiles, address, given.runImport, library, reporter)
      : undefined;
  const made = imported?.database && {
    file: imported.database,
    key: imported.database.key,
    fileName: imported.database.name,
    name: IMPORT_DATABASE,
  };
  const all = [...sqliteFiles, ...(made ? [made] : [])];
  // The site's own names and that of the imports are claimed first, since links and config rely on them.
  const namer = new Namer(2, ["_memory"]);
  const names = new Map(
    all.filter(({ name }) => name !== undefined).map((one) => [one, namer.unique(one.name!)]),
  );
  const databases: OpenDatabase[] = [];
  for (const one of all)
    databases.push(
      await toDatabase(one, names.get(one) ?? namer.unique(databaseName(one.fileName)), all, context),
    );

  const { config: trustedConfig } = await given.site;
  const config = {
    ...mergeConfigs(trustedConfig, ...linkedConfigs.map((linked) => linked.config)),
    allowed_hosts: trustedConfig.allowed_hosts,
  };
  return { databases, otherFiles, config, linkedConfigs, reports: imported?.reports ?? [] };
}

async function toDatabase(
  one: Acquired,
  name: string,
  all: Acquired[],
  { library, reporter, base }: AcquireContext,
): Promise<OpenDatabase> {
  const { file, remote, fileName, precomputed, downloadAll } = one;
  const path = one.url ?? fileName;
  const copyKey = one.copyKey ?? copyKeyFor(file ?? one);
  const copy = await library.store.get(copyKey);
  if (copy) {
    if ((file || remote) && file?.revision !== copy.baseRevision) {
      const text = `${fileName} has changed at its source. You are seeing your changes to the earlier version: download or discard them to see the new one.`;
      reporter.notice({ level: "warning", text });
    }
    return { file, copyKey, copy, source: { name, path, blob: copy.blob } };
  }
  if (remote) {
    const originOf = ({ url }: Acquired): string => new URL(url ?? base).origin;
    const keptApart =
      originOf(one) !== new URL(base).origin && all.some((other) => originOf(other) !== originOf(one));
    return { copyKey, downloadAll, source: { name, path, remote, precomputed, keptApart } };
  }
  if (await mayLackLog(file!)) {
    const text = `${fileName} is in WAL mode, so recent changes may be missing. If there is a ${fileName}-wal beside it, drop that too.`;
    reporter.notice({ level: "warning", text });
  }
  return { file, copyKey, source: { name, path, blob: file!.blob, precomputed } };
}
