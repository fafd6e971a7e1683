import { spellingsIn } from "../../common/typed/spelling";
import { quoteName, tokenize } from "../../sqlite/sql-text";
import type { SqlValue } from "../../sqlite/values";
import { isNumber } from "../formats/value-text";
import type { Request } from "../requests/request";
import type { Column } from "../schema/table-info";
import { resolveTable } from "../table/table-request";
import { isDateEntry, type EntryField } from "./entries";

const SAMPLED_ROWS = 200;

/** The columns of a table that a visitor can type into, and what each of them holds. */
export async function entryFields(request: Request): Promise<EntryField[]> {
  const { database, table } = await resolveTable(request);
  if (table.isView) return [];
  const columns = table.columns.filter(({ hidden }) => !hidden);
  // The start of a text is enough to know a date by.
  const terms = columns
    .map(({ name }) => quoteName(name))
    .map((name) => `iif(typeof(${name}) in ('text', 'blob'), substr(${name}, 1, 40), ${name})`);
  const sql = `select ${terms.join(", ")} from ${quoteName(table.name)} limit ${SAMPLED_ROWS}`;
  const sample = database.file.remote ? [] : await database.connection.all({ sql, budget: request.budget() });
  const tokens = tokenize(table.sql.toLowerCase());
  const isStrict = tokens.slice(tokens.lastIndexOf(")")).includes("strict");
  const spellings = spellingsIn(table.sql);
  return columns.map((column, i) => {
    const { name, type, affinity, notNull, defaultSql, keyPosition } = column;
    const isRowid =
      table.rowid && table.primaryKey.length === 1 && keyPosition > 0 && /^integer$/i.test(type);
    const values = sample.map((row) => row[i] ?? null).filter((value) => value !== null && value !== "");
    return {
      name,
      holds: judge(column, values),
      isUntyped: affinity === "BLOB",
      only:
        isRowid || (isStrict && affinity === "INTEGER")
          ? "whole numbers"
          : isStrict && affinity === "REAL"
            ? "numbers"
            : undefined,
      spelling: spellings.get(name),
      whenBlank: isRowid ? "the next number" : (defaultSql ?? undefined),
      isRequired: !isRowid && (notNull || keyPosition > 0),
    };
  });
}

function judge({ affinity, type }: Column, values: SqlValue[]): EntryField["holds"] {
  const areMostly = (is: (value: SqlValue) => boolean): boolean =>
    2 * values.filter(is).length > values.length;
  if (areMostly((value) => typeof value === "string" && isDateEntry(value))) return "dates";
  if (affinity === "INTEGER" || affinity === "REAL" || areMostly(isNumber)) return "numbers";
  return values.length === 0 && /^(num|dec)/i.test(type) ? "numbers" : "text";
}
