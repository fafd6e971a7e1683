import { matchesAllow, type Allow } from "../../core/access/allow";
import { own } from "../../core/config/lookup";
import { metadataOf } from "../../core/config/metadata";
import type { Config, DatabaseConfig } from "../../core/config/schema";
import { TOKENS_PLUGIN } from "../project";
import type { Privacy } from "./privacy";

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

/** The config with nothing in it about what one audience may not see. */
export function configFor(config: Config, privacy: Privacy): Config {
  const { actor } = privacy.permissions;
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

  const unlessHidden = (field: string | undefined): string | undefined =>
    field === undefined || privacy.hidesField(field) ? undefined : field;
  const databaseFor = (given: DatabaseConfig, database: string): DatabaseConfig | undefined => {
    if (privacy.withholds(database)) return undefined;
    const tables = mapValues(given.tables, (table, name) =>
      privacy.hidesTable(database, name)
        ? undefined
        : {
            ...trimmed(table, true),
            links: mapValues(table.links, (link) =>
              privacy.hidesTable(link.database ?? database, link.table) ? undefined : link,
            ),
            formulas: mapValues(table.formulas, unlessHidden),
            facets: table.facets?.filter((facet) => !privacy.hidesField(JSON.stringify(facet))),
            sort: unlessHidden(table.sort),
            sort_desc: unlessHidden(table.sort_desc),
            fts_table: privacy.lacks(database, table.fts_table ?? "") ? undefined : table.fts_table,
          },
    );
    const queries = mapValues(given.queries, (query, name) =>
      privacy.hidesQuery(database, name, query) ? undefined : trimmed(query, true),
    );
    return { ...trimmed(given, !privacy.hidesDatabase(database)), tables, queries };
  };
  const reports = mapValues(config.reports, (report) => (privacy.hidesReport(report) ? undefined : report));
  const hasHome = own(reports, config.home_report ?? "") !== undefined;
  return {
    ...trimmed(config, !privacy.hidesInstance),
    databases: mapValues(config.databases, databaseFor),
    reports: reports && Object.keys(reports).length > 0 ? reports : undefined,
    home_report: hasHome ? config.home_report : undefined,
  };
}
