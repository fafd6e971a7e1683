import { foldName } from "../../common/fold-name";
import { Permissions } from "../../core/access/permissions";
import { own } from "../../core/config/lookup";
import { mergeConfigs } from "../../core/config/merge";
import type { Config, DatabaseConfig } from "../../core/config/schema";
import { parseVirtualTable, shadowTables } from "../../core/schema/virtual-tables";
import { MEMORY_DATABASE } from "../../core/addresses/href";
import { configFor } from "./audience-config";
import { Privacy, type Contents } from "./privacy";
import { remove, type SchemaObject } from "./removal";

export interface Schematic {
  name: string;
  objects: SchemaObject[];
  keys?: Contents["keys"];
}

/** The tables and views that someone would choose among: not those that SQLite keeps for itself or for an index. */
export function choosable({ objects }: Schematic): SchemaObject[] {
  const virtual = objects.flatMap((object) => parseVirtualTable(object) ?? []);
  const shadows = new Set(virtual.flatMap(shadowTables).map(foldName));
  return objects.filter(
    ({ name, type }) =>
      /^(table|view)$/.test(type) && !name.startsWith("sqlite_") && !shadows.has(foldName(name)),
  );
}

/**
 * Judges, from the schemas alone, what goes with the tables that are left out. It errs towards leaving out a view
 * that only mentions such a name.
 */
export function privacyWithout(
  config: Config,
  databases: Schematic[],
  isLeftOut: (database: string, table: string) => boolean,
): Privacy {
  const permissions = new Permissions(config, null);
  const contentsOf = (schematic: Schematic): Contents => {
    const { name: database, objects, keys } = schematic;
    const names = choosable(schematic).map(({ name }) => name);
    const unwanted = names.filter(
      (table) => isLeftOut(database, table) || !permissions.allows("view-table", { database, table }),
    );
    // An index with no content table is tied to its table only by the config.
    const indexes = unwanted.flatMap(
      (table) => own(own(config.databases, database)?.tables, table)?.fts_table ?? [],
    );
    const removal = { denied: [...unwanted, ...indexes], opened: [] };
    const removed = remove(objects, removal, { compiles: () => false, drop() {}, onFed() {} });
    const isEmptied = names.length > 0 && names.every((name) => removed.has(foldName(name)));
    return { names, keys, removed: isEmptied ? undefined : removed };
  };
  // Config may tell of a database that is not open, which is no part of this site.
  const absent = Object.keys(config.databases ?? {}).filter((name) => name !== MEMORY_DATABASE);
  const contents = new Map<string, Contents>(absent.map((name) => [name, { names: [] }]));
  for (const database of databases) contents.set(database.name, contentsOf(database));
  return new Privacy(permissions, config, contents);
}

/** The config that has a site built with just what that judgement left in. */
export function configWithout(config: Config, databases: Schematic[], privacy: Privacy): Config {
  const rules = databases.flatMap((database): [string, DatabaseConfig][] => {
    const gone = choosable(database).filter(({ name }) => privacy.lacks(database.name, name));
    if (privacy.withholds(database.name) || gone.length === 0) return [];
    return [
      [database.name, { tables: Object.fromEntries(gone.map(({ name }) => [name, { allow: false }])) }],
    ];
  });
  return mergeConfigs(configFor(config, privacy), { databases: Object.fromEntries(rules) });
}
