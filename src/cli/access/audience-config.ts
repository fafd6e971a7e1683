import { foldName } from "../../common/fold-name";
import { matchesAllow, type Allow } from "../../core/access/allow";
import type { Permissions } from "../../core/access/permissions";
import { metadataOf } from "../../core/config/lookup";
import type { Config, DatabaseConfig } from "../../core/config/schema";
import { namesIn } from "../../sqlite/sql-text";
import { TOKENS_PLUGIN } from "./tokens";

interface Level {
  allow?: Allow;
  allow_sql?: Allow;
  permissions?: Record<string, Allow>;
  plugins?: Config["plugins"];
}

function mapValues<T, Mapped>(
  record: Record<string, T> | undefined,
  map: (value: T, name: string) => Mapped | undefined,
): Record<string, Mapped> | undefined {
  const entries = Object.entries(record ?? {}).map(([name, value]) => [name, map(value, name)] as const);
  return (
    record && Object.fromEntries(entries.filter((entry): entry is [string, Mapped] => entry[1] !== undefined))
  );
}

/**
 * The config with nothing in it about what one audience may not see.
 * @param removedFrom For each database that the audience gets, what is absent from its copy.
 * @param withheld The databases that it does not get.
 */
export function configFor(
  config: Config,
  permissions: Permissions,
  removedFrom: Map<string, Set<string>>,
  withheld: string[],
): Config {
  const { actor } = permissions;
  // A visitor who signs in by a plugin has the public config, and must still be able to match its rules.
  const hasOtherActors =
    actor === null &&
    ((config.install?.length ?? 0) > 0 || config.plugins?.["datasette-indieauth"] !== undefined);
  // A rule names other people, so it is reduced to its answer. One that lets this actor in stays, for the padlock.
  const reduce = (rule: Allow | undefined, mayStay: boolean): Allow | undefined =>
    rule === undefined || mayStay || (actor !== null && matchesAllow(actor, rule))
      ? rule
      : matchesAllow(actor, rule);
  const trimmed = <T extends Level>(level: T, isSeen: boolean): T => ({
    ...level,
    ...(isSeen
      ? {}
      : Object.fromEntries(Object.keys(metadataOf(level as object)).map((key) => [key, undefined]))),
    allow: reduce(level.allow, false),
    allow_sql: reduce(level.allow_sql, hasOtherActors),
    permissions: mapValues(level.permissions, (rule, action) =>
      reduce(rule, hasOtherActors && !action.startsWith("view-")),
    ),
    plugins: isSeen
      ? mapValues(level.plugins, (given, name) => (name === TOKENS_PLUGIN ? undefined : given))
      : undefined,
  });

  const databaseFor = (given: DatabaseConfig, database: string): DatabaseConfig | undefined => {
    const removed = removedFrom.get(database) ?? new Set();
    const isSeen = permissions.allows("view-database", { database });
    if (withheld.includes(database) || !(isSeen || removedFrom.has(database))) return undefined;
    const tables = mapValues(given.tables, (table, name) => {
      if (removed.has(foldName(name)) || !permissions.allows("view-table", { database, table: name }))
        return undefined;
      return {
        ...trimmed(table, true),
        fts_table: removed.has(foldName(table.fts_table ?? "")) ? undefined : table.fts_table,
      };
    });
    const queries = mapValues(given.queries, (query, name) => {
      const usesRemoved = [...namesIn(`${query.sql}\n${query.on_success_message_sql ?? ""}`)].some((word) =>
        removed.has(word),
      );
      return usesRemoved || !permissions.allows("view-query", { database, table: name })
        ? undefined
        : trimmed(query, true);
    });
    return { ...trimmed(given, isSeen), tables, queries };
  };
  return {
    ...trimmed(config, permissions.allows("view-instance")),
    databases: mapValues(config.databases, databaseFor),
  };
}
