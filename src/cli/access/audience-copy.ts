import { foldName } from "../../common/fold-name";
import { messageOf } from "../../common/errors";
import { parseVirtualTable, shadowTables } from "../../core/schema/virtual-tables";
import { namesIn, quoteName, quoteText } from "../../sqlite/sql-text";
import { editCopy, inUtf8, type DiskDatabase } from "../disk";
import type { LocalDatabase } from "../inputs/databases";
import { allFedFromPrivate } from "./trigger-flows";

interface SchemaObject {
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

export interface AudienceCopy {
  path: string;
  /** Folded names of all that is absent from it. */
  removed: Set<string>;
}

/** A copy of a database with nothing left in it of the denied tables. */
export async function copyWithout(database: LocalDatabase, removal: Removal): Promise<AudienceCopy> {
  if (removal.denied.length === 0) return { path: database.path, removed: new Set() };
  try {
    const [, copy] = await editCopy(await inUtf8(database.path), (editable) => {
      const removed = remove(editable, removal);
      return { path: editable.compact(), removed };
    });
    return copy;
  } catch (error) {
    throw new Error(`Could not take the private tables out of ${database.name}: ${messageOf(error)}`, {
      cause: error,
    });
  }
}

function remove(database: DiskDatabase, { denied, opened }: Removal): Set<string> {
  const objects = database
    .all("select name, type, tbl_name, sql from sqlite_master where sql is not null")
    .map((row): SchemaObject => {
      const [name, type, owner, sql] = row as [string, string, string, string];
      return { name, type, owner, sql, isView: type === "view" };
    });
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
            (mentionsRemoved(object) && (type === "view" || virtual) && !compiles(database, name));
      if (!isUnwanted && isFed && !opened.includes(name)) {
        throw new Error(
          `a trigger copies from a private table into ${name}, which would be published in the clear. Give ${name} an allow rule of its own.`,
        );
      }
      if (!isUnwanted) continue;
      standing.delete(object);
      if (type !== "trigger")
        for (const gone of [name, ...(virtual ? shadowTables(virtual) : [])]) removed.add(foldName(gone));
      if (virtual)
        dropVirtual(database, virtual.name, shadowTables(virtual).length > 0 ? [] : objects, removed);
      else database.exec(`drop ${type} if exists ${quoteName(name)}`);
    }
  }
  // The planner's statistics hold samples of indexed values.
  for (const { name } of objects.filter((object) => /^sqlite_stat\d$/.test(object.name)))
    database.exec(`delete from ${name}`);
  return removed;
}

function compiles(database: DiskDatabase, name: string): boolean {
  try {
    database.all(`select * from ${quoteName(name)} limit 0`);
    return true;
  } catch {
    return false;
  }
}

/** DROP would need the table's module. @param related For an unknown module, any of these named after it may hold its data. */
function dropVirtual(
  database: DiskDatabase,
  name: string,
  related: SchemaObject[],
  removed: Set<string>,
): void {
  const literal = quoteText(name);
  database.exec(
    `pragma writable_schema = on; delete from sqlite_master where name = ${literal}; pragma writable_schema = reset`,
  );
  for (const other of related)
    if (foldName(other.name).startsWith(`${foldName(name)}_`)) removed.add(foldName(other.name));
}
