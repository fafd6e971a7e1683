import { spellingsIn } from "../../common/typed/spelling";
import { tokenize } from "../../sqlite/sql-text";
import type { SqlValue } from "../../sqlite/values";
import { commonestKind, sampleOf } from "../facets/columns/verdict";
import type { Request } from "../requests/request";
import type { Column } from "../schema/table-info";
import { resolveTable } from "../table/table-request";
import { isDateEntry, type EntryField } from "./entries";

/** The columns of a table that a visitor can type into, and what each of them holds. */
export async function entryFields(request: Request): Promise<EntryField[]> {
  const resolved = await resolveTable(request);
  const { table } = resolved;
  if (table.isView) return [];
  const columns = table.columns.filter(({ hidden }) => !hidden);
  const samples: SqlValue[][] = [];
  for (const column of columns) samples.push(await sampleOf(resolved, column));
  const tokens = tokenize(table.sql.toLowerCase());
  const isStrict = tokens.slice(tokens.lastIndexOf(")")).includes("strict");
  const spellings = spellingsIn(table.sql);
  return columns.map((column, i) => {
    const { name, type, affinity, notNull, defaultSql, keyPosition } = column;
    const isRowid =
      table.rowid && table.primaryKey.length === 1 && keyPosition > 0 && /^integer$/i.test(type);
    return {
      name,
      holds: entriesFor(column, samples[i]!),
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

/** It goes by the cells as they are stored, where a verdict would also see keys, and times in numbers. */
function entriesFor(column: Column, values: SqlValue[]): EntryField["holds"] {
  const { affinity, type } = column;
  const kind = commonestKind(values, column);
  if (kind === "time" && values.some((value) => typeof value === "string" && isDateEntry(value)))
    return "dates";
  if (kind === "number" || affinity === "INTEGER" || affinity === "REAL") return "numbers";
  return values.length === 0 && /^(num|dec)/i.test(type) ? "numbers" : "text";
}
