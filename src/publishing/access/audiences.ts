import { foldName } from "../../common/fold-name";
import type { Actor } from "../../core/access/allow";
import type { Permissions } from "../../core/access/permissions";
import { hasViewRules } from "../../core/access/view-rules";
import { own } from "../../core/config/lookup";
import type { Config, TableConfig } from "../../core/config/schema";
import type { Schema } from "../../core/schema/schema";
import { shadowTables } from "../../core/schema/virtual-tables";
import type { LoadedPlugin } from "../../plugins/load";
import { namesIn } from "../../sqlite/sql-text";
import { compactedCopy } from "../compact/compact";
import { openInstance, openLocally } from "../open-locally";
import type { LocalDatabase, SiteProject, TokenHolder } from "../project";
import type { Workshop } from "../workshop";
import { configFor } from "./audience-config";
import { copyWithout, type AudienceCopy } from "./audience-copy";
import { withoutBrokenFormulas } from "./broken-formulas";
import { Privacy, type Contents } from "./privacy";
import { assertFilesArePublic, assertNoPluginSecrets, assertNoSecretIn, assertRulesApply } from "./refusals";
import type { Removal } from "./removal";

/** What one visitor gets. Two who may see the same tables share the files. */
export interface Audience {
  actor: Actor;
  config: Config;
  databases: LocalDatabase[];
  privacy: Privacy;
}

export interface Audiences {
  anonymous: Audience;
  holders: (Audience & TokenHolder)[];
  /** Whether the inputs hold anything that an anonymous visitor does not get. */
  hasPrivate: boolean;
}

/** What an actor may not have of one database. Undefined when that is all of it. */
function removalFor(
  permissions: Permissions,
  config: Config,
  database: string,
  schema: Schema,
): Removal | undefined {
  const configOf = (table: string): TableConfig =>
    Object.entries(own(config.databases, database)?.tables ?? {}).find(
      ([name]) => foldName(name) === foldName(table),
    )?.[1] ?? {};
  const hasOwnRule = (table: string): boolean =>
    (configOf(table).allow ?? configOf(table).permissions?.["view-table"]) !== undefined;
  const names = schema.entries.map(({ name }) => name);
  const seen = names.filter((table) => permissions.allows("view-table", { database, table }));
  if (seen.length === 0 && !permissions.allows("view-database", { database })) return undefined;

  const unseen = names.filter((table) => !seen.includes(table));
  // A table that is open in a closed database keeps its search index, unless that has a rule of its own.
  const indexes = seen
    .flatMap((table) => schema.fullTextIndex(table) ?? [])
    .filter(({ name }) => seen.includes(name) || !hasOwnRule(name));
  const following = indexes.flatMap((index) => [index.name, ...shadowTables(index)]);
  // An index with no content table is tied to its table only by the config.
  const configuredIndexes = unseen
    .flatMap((table) => configOf(table).fts_table ?? [])
    .filter((index) => !following.includes(index));
  const ownShadows = schema.virtualTables.filter(({ name }) => seen.includes(name)).flatMap(shadowTables);
  const denied = [
    ...unseen.filter((table) => !following.includes(table) && !ownShadows.includes(table)),
    ...configuredIndexes,
  ];
  return { denied, opened: seen.filter(hasOwnRule) };
}

/** @param isLive For `loupe serve`, which shows this machine a database that has nothing private as it is. */
export async function workOutAudiences(
  workshop: Workshop,
  project: SiteProject,
  databases: LocalDatabase[],
  plugins: LoadedPlugin[],
  isLive: boolean,
): Promise<Audiences> {
  const { config } = project;
  const { writer, log } = workshop;
  const unruled = openInstance(workshop, databases, { config: {} });
  assertNoPluginSecrets(config);
  const tokens = (await project.readTokens?.(config, unruled)) ?? { holders: [], tables: [] };
  await assertRulesApply(config, unruled, tokens.holders.length > 0);
  const copies = new Map<string, AudienceCopy>();
  let hidesData = tokens.holders.length > 0;

  const copyFor = async (database: LocalDatabase, removal: Removal): Promise<AudienceCopy> => {
    const secretTables = tokens.tables
      .filter((one) => one.database === database.name)
      .map(({ table }) => table);
    const denied = [...removal.denied, ...secretTables];
    const key = JSON.stringify([database.name, denied]);
    if (copies.has(key)) return copies.get(key)!;
    if (denied.length > 0) log.progress(`Making a copy of ${database.name} without its private tables`);
    const copy = await copyWithout(workshop, database, { ...removal, denied });
    if (!isLive) {
      log.progress(`Compacting ${database.name}`);
      copy.path = await compactedCopy(workshop, { ...database, path: copy.path });
    }
    assertNoSecretIn(writer, copy.path, `the database ${database.name}`, tokens.holders);
    copies.set(key, copy);
    return copy;
  };

  const audienceOf = async (actor: Actor): Promise<Audience> => {
    // A plugin that fails may be the one that keeps something private.
    const failures: string[] = [];
    const opened = await openLocally(workshop, databases, config, plugins, actor, (text) =>
      failures.push(text),
    );
    const { permissions } = opened.instance;
    const fatal = failures.find((text) => /permissionAllowed|getMetadata|its config/.test(text));
    if (fatal) throw new Error(fatal);
    const given: LocalDatabase[] = [];
    const contents = new Map<string, Contents>();
    for (const database of databases) {
      const schema = await unruled.database(database.name).schema();
      const names = schema.entries.map(({ name }) => name);
      const removal = removalFor(permissions, config, database.name, schema);
      hidesData ||= !removal || removal.denied.length > 0;
      const copy = removal && (await copyFor(database, removal));
      const keys = copy?.removed.size ? await schema.declaredKeys() : [];
      contents.set(database.name, { names, removed: copy?.removed, keys });
      if (!copy) continue;
      given.push({ ...database, path: copy.path });
      // A view that reads an absent table cannot be worked out again from what is public.
      const isViewOfPublic = (name: string): boolean => {
        const entry = schema.entry(name);
        const reads = entry?.isView
          ? [...namesIn(entry.sql)].filter((word) => word !== foldName(name))
          : undefined;
        return reads !== undefined && !reads.some((word) => copy.removed.has(word));
      };
      for (const view of actor === null ? removal.denied.filter(isViewOfPublic) : []) {
        log.warn(
          `${database.name}/${view} is a private view. Its SQL is withheld, but any public table that it reads stays public. If its rows are secret, keep those tables out too.`,
        );
      }
    }
    const privacy = new Privacy(permissions, opened.dispatcher.config, contents);
    if (actor === null) assertFilesArePublic(writer, project, privacy, hidesData || hasViewRules(config));
    let seen = configFor(config, privacy);
    if (JSON.stringify(seen).includes('"formulas"')) {
      const { instance } = await openLocally(workshop, given, seen, plugins, actor, () => undefined);
      seen = await withoutBrokenFormulas(seen, instance, (text) => actor === null && log.warn(text));
    }
    return { actor, databases: given, config: seen, privacy };
  };

  const anonymous = await audienceOf(null);
  const hasPrivate = hidesData || tokens.tables.length > 0 || hasViewRules(config);
  const audiences: Audiences = { anonymous, holders: [], hasPrivate };
  for (const holder of tokens.holders)
    audiences.holders.push({ ...(await audienceOf(holder.actor)), ...holder });
  return audiences;
}
