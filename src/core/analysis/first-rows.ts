import type { Row } from "../../sqlite/values";
import { fetchRows } from "../remote/side-by-side";
import { sqlName } from "../schema/names";
import { columnSql } from "../schema/table-info";
import { fromClause, type Selection } from "../table/selection";
import type { Analyst } from "./analyst";

const LONGEST_TEXT = 60;

/** A selection's first rows, to judge its columns by. Text is cut short, and a BLOB is empty. */
export async function firstRows(selection: Selection, analyst: Analyst, limit: number): Promise<Row[]> {
  const { table, database, request, conditions, params } = selection;
  const brief = table.shown
    .map(columnSql)
    .map(
      (name) =>
        `case typeof(${name}) when 'blob' then x'' when 'text' then substr(${name}, 1, ${LONGEST_TEXT}) else ${name} end`,
    );
  const rowids = conditions.length > 0 ? await analyst.firstRowids(limit) : undefined;
  if (rowids && database.file.remote) {
    const keys = rowids.map((rowid) => [BigInt(rowid)]);
    return (await fetchRows(selection, brief, keys, request.budget())).filter((row) => row !== undefined);
  }
  const from = rowids
    ? `from ${sqlName(table.name)} where ${table.rowid!.name} in (${rowids.join(", ")})`
    : fromClause(selection);
  return database.connection.all({
    sql: `select ${brief.join(", ")} ${from} limit ${limit}`,
    params,
    budget: request.budget(),
  });
}
