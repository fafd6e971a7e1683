import { listDatabase } from "../catalog/catalog";
import type { Database } from "../databases/database";
import type { Instance } from "../databases/instance";
import { attempt } from "../errors";
import { isVirtual, type ForeignKey, type Table } from "../schema/table-info";
import type { Verdict } from "./link-book";
import { unmatchedHref } from "./referring";

export interface LinkReport extends Verdict {
  /** For a link that holds. */
  unmatchedHref?: string;
}

export interface TableOutline {
  database: string;
  name: string;
  isView: boolean;
  columns: string[];
  primaryKey: string[];
}

/** What a database's page draws, and offers to link. */
export interface LinkOverview {
  /** Of every open database. */
  tables: TableOutline[];
  /** The database's own foreign keys. */
  declared: ForeignKey[];
  /** Those that start or end in it, and those that could not be placed. */
  links: LinkReport[];
}

export const reportOn = (verdict: Verdict): LinkReport => ({
  ...verdict,
  unmatchedHref: verdict.key && unmatchedHref(verdict.key),
});

export async function linkReports(instance: Instance): Promise<LinkReport[]> {
  return (await (await instance.links()).verdicts()).map(reportOn);
}

/** The tables and views that the pages list. A virtual table is left out, since it may need the other engine. */
export async function listedTables(instance: Instance): Promise<{ database: Database; table: Table }[]> {
  const tables = [];
  for (const database of instance.databases.filter((one) => one !== instance.memory)) {
    for (const { name, kind, hidden } of (await attempt(() => listDatabase(database))).value ?? []) {
      const schema = await database.schema();
      if (hidden || kind === "query" || isVirtual(schema.entry(name)!)) continue;
      const { value: table } = await attempt(() => schema.table(name));
      if (table) tables.push({ database, table });
    }
  }
  return tables;
}

export async function linkOverview(instance: Instance, name: string): Promise<LinkOverview> {
  const tables = (await listedTables(instance)).map(({ database, table }) => ({
    database: database.name,
    name: table.name,
    isView: table.isView,
    columns: table.columns.map((column) => column.name),
    primaryKey: table.primaryKey.map((column) => column.name),
  }));
  const links = (await linkReports(instance)).filter(
    ({ ends }) => !ends || ends.from.database === name || ends.to.database === name,
  );
  return { tables, declared: await (await instance.database(name).schema()).declaredKeys(), links };
}
