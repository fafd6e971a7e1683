import { messageOf } from "../../common/errors";
import { quoteName, quoteText } from "../../sqlite/sql-text";
import { editCopy, inUtf8, type EditedDatabase } from "../edit-copy";
import type { LocalDatabase } from "../project";
import type { Workshop } from "../workshop";
import { remove, SCHEMA_SQL, toSchemaObject, type Removal } from "./removal";

export interface AudienceCopy {
  path: string;
  /** Folded names of all that is absent from it. */
  removed: Set<string>;
}

/** A copy of a database with nothing left in it of the denied tables. */
export async function copyWithout(
  workshop: Workshop,
  database: LocalDatabase,
  removal: Removal,
): Promise<AudienceCopy> {
  if (removal.denied.length === 0) return { path: database.path, removed: new Set() };
  try {
    const [, copy] = await editCopy(workshop, await inUtf8(workshop, database.path), (editable) => {
      const removed = removeFrom(editable, removal);
      return { path: editable.compact(), removed };
    });
    return copy;
  } catch (error) {
    throw new Error(`Could not take the private tables out of ${database.name}: ${messageOf(error)}`, {
      cause: error,
    });
  }
}

function removeFrom(database: EditedDatabase, removal: Removal): Set<string> {
  const objects = database.all(SCHEMA_SQL).map(toSchemaObject);
  const removed = remove(objects, removal, {
    compiles(name) {
      try {
        database.all(`select * from ${quoteName(name)} limit 0`);
        return true;
      } catch {
        return false;
      }
    },
    drop({ name, type }, virtual) {
      // DROP would need a virtual table's module.
      database.exec(
        virtual
          ? `pragma writable_schema = on; delete from sqlite_master where name = ${quoteText(name)}; pragma writable_schema = reset`
          : `drop ${type} if exists ${quoteName(name)}`,
      );
    },
    onFed(name) {
      throw new Error(
        `a trigger copies from a private table into ${name}, which would be published in the clear. Give ${name} an allow rule of its own.`,
      );
    },
  });
  // The planner's statistics hold samples of indexed values.
  for (const { name } of objects.filter((object) => /^sqlite_stat\d$/.test(object.name)))
    database.exec(`delete from ${name}`);
  return removed;
}
