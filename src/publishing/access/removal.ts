import { foldName } from "../../common/fold-name";
import { parseVirtualTable, shadowTables, type VirtualTable } from "../../core/schema/virtual-tables";
import { namesIn } from "../../sqlite/sql-text";
import type { Row } from "../../sqlite/values";
import { allFedFromPrivate } from "./trigger-flows";

export const SCHEMA_SQL = "select name, type, tbl_name, sql from sqlite_master where sql is not null";

export interface SchemaObject {
  name: string;
  type: string;
  /** The table that an index or trigger is on. */
  owner: string;
  sql: string;
  isView: boolean;
}

export interface Removal {
  /** The tables and views that the audience may not see, or that would give those away. */
  denied: string[];
  /** The tables that a rule of their own lets the audience see. */
  opened: string[];
}

/** The database that things are being removed from. */
export interface Remover {
  /** Whether a view or virtual table that mentions something removed can still be read. */
  compiles(name: string): boolean;
  drop(object: SchemaObject, virtual: VirtualTable | undefined): void;
  /** Told of a table that a trigger fills from a removed one. Unless it throws, that table goes too. */
  onFed(name: string): void;
}

/** @param row One of those that `SCHEMA_SQL` gives. */
export function toSchemaObject(row: Row): SchemaObject {
  const [name, type, owner, sql] = row as [string, string, string, string];
  return { name, type, owner, sql, isView: type === "view" };
}

/** Removes what is denied, and every view, index and trigger that needs it. Gives the folded names of what went. */
export function remove(objects: SchemaObject[], { denied, opened }: Removal, remover: Remover): Set<string> {
  const removed = new Set(denied.map(foldName));
  const isRemoved = (name: string | undefined): boolean => name !== undefined && removed.has(foldName(name));
  const mentionsRemoved = ({ sql }: SchemaObject): boolean => [...namesIn(sql)].some(isRemoved);
  const standing = new Set(
    objects.filter(({ name, type }) => type !== "index" && !name.startsWith("sqlite_")),
  );
  const triggers = objects.filter(({ type }) => type === "trigger");
  const views = new Set(objects.filter(({ isView }) => isView).map(({ name }) => foldName(name)));

  for (let before = -1; before !== standing.size;) {
    before = standing.size;
    const fed = allFedFromPrivate(triggers, views, isRemoved);
    for (const object of standing) {
      const { name, type } = object;
      const virtual = parseVirtualTable(object);
      const isFed = type === "table" && fed.has(foldName(name));
      const indexesRemoved =
        virtual &&
        (isFed || isRemoved(virtual.options.get("content")) || isRemoved(/^(.*)_fts\d*$/i.exec(name)?.[1]));
      const isUnwanted =
        type === "trigger"
          ? mentionsRemoved(object)
          : isRemoved(name) ||
            indexesRemoved ||
            (mentionsRemoved(object) && (type === "view" || virtual) && !remover.compiles(name));
      if (!isUnwanted && (!isFed || opened.includes(name))) continue;
      if (!isUnwanted) remover.onFed(name);
      standing.delete(object);
      if (type !== "trigger")
        for (const gone of [name, ...(virtual ? storageOf(virtual, objects) : [])])
          removed.add(foldName(gone));
      remover.drop(object, virtual);
    }
  }
  return removed;
}

/** For an unknown module, any table that is named after the virtual one may hold its data. */
function storageOf(virtual: VirtualTable, objects: SchemaObject[]): string[] {
  const known = shadowTables(virtual);
  if (known.length > 0) return known;
  return objects
    .map(({ name }) => name)
    .filter((name) => foldName(name).startsWith(`${foldName(virtual.name)}_`));
}
