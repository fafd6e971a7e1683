import { listDatabase, type Listing } from "../catalog/catalog";
import { aboutOf, type About } from "../config/lookup";
import type { Database } from "../databases/database";
import { attempt, type Outcome } from "../errors";
import { databasePath, queryPath } from "../addresses/href";
import type { Instance } from "../databases/instance";

export interface DatabaseOverview {
  name: string;
  href: string;
  size: number;
  about: About;
  listings: Outcome<Listing[]>;
  /** For `_memory`: the databases that its queries can join. */
  attached?: string[];
  isPrivate: boolean;
  sqlHref?: string;
  downloadHref?: string;
}

export interface InstancePage {
  kind: "instance";
  about: About;
  isPrivate: boolean;
  databases: DatabaseOverview[];
}

export interface DatabasePage extends DatabaseOverview {
  kind: "database";
  database: string;
}

export async function describeDatabase(instance: Instance, database: Database): Promise<DatabaseOverview> {
  const { name, size, blob } = database.file;
  const canDownload = instance.settings.allow_download && database.allows("view-database-download");
  return {
    name,
    size,
    href: databasePath(name),
    about: aboutOf(database.config, instance.config),
    listings: await attempt(() => listDatabase(database)),
    attached: database === instance.memory ? instance.attached.map((other) => other.name) : undefined,
    isPrivate: database.isPrivate("view-database"),
    sqlHref: database.allows("execute-sql") ? queryPath(name) : undefined,
    downloadHref: canDownload && blob ? `${databasePath(name)}.db` : undefined,
  };
}

export async function instancePage(instance: Instance): Promise<InstancePage> {
  const databases = [];
  for (const database of instance.databases) databases.push(await describeDatabase(instance, database));
  return {
    kind: "instance",
    about: aboutOf(instance.config),
    isPrivate: instance.permissions.isPrivate("view-instance"),
    databases,
  };
}
