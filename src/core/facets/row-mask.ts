import type { Budget } from "../../sqlite/budget";
import { namedParameters } from "../../sqlite/sql-text";
import type { Statement } from "../../sqlite/statements/statement";
import type { Condition } from "../table/condition";
import type { Selection } from "../table/selection";
import type { CodedColumn } from "./coded-column";
import { rowidAt, type CodedTable } from "./coded-table";
import type { Passes, RowMask } from "./joint-column";

/** The rows that stand for a column's codes, as `from … where …`. It takes the parameter `:samples`. */
export function sampleRows({ from, rowid }: CodedTable): string {
  return `from ${from} not indexed where ${rowid} in (select value from json_each(:samples))`;
}

export function codesBySample(column: CodedColumn): Map<number, number> {
  return new Map(column.sampleRowids.map((rowid, code) => [rowid, code]));
}

/** What a selection's conditions come to. */
export interface Matches {
  passes: Passes;
  /** The rows that meet the conditions that no coded column could answer, if there are any. */
  listed: RowMask | undefined;
}

/** SQLite decides what matches, on the table itself, so that affinity and collation stay its own. */
export async function findMatches(selection: Selection, table: CodedTable, budget: Budget): Promise<Matches> {
  const byColumn = new Map<CodedColumn, Condition[]>();
  const others: Condition[] = [];
  for (const condition of selection.conditions) {
    const { expression } = condition;
    const column = expression !== undefined && table.isComplete(expression) && table.columns.get(expression);
    if (column) byColumn.set(column, [...(byColumn.get(column) ?? []), condition]);
    else others.push(condition);
  }
  const passes = new Map<CodedColumn, Uint8Array>();
  for (const [column, conditions] of byColumn) {
    passes.set(column, await passingCodes(selection, table, column, conditions, budget));
  }
  return {
    passes,
    listed: others.length > 0 ? await listedRows(selection, table, others, budget) : undefined,
  };
}

/** The matching rows, leaving aside the filters on `except`. Undefined when that is every row. */
export function maskOf(
  { passes, listed }: Matches,
  table: CodedTable,
  except: CodedColumn[],
): RowMask | undefined {
  let mask = listed;
  for (const [column, passing] of passes) {
    if (except.includes(column)) continue;
    mask = (mask ?? table.everyRow).map((positions, chunk) =>
      narrow(positions, column.chunks[chunk]!, passing),
    );
  }
  return mask;
}

function narrow(positions: Uint16Array, codes: Uint16Array, passes: Uint8Array): Uint16Array {
  const kept = new Uint16Array(positions.length);
  let length = 0;
  // No branch: one that cannot be predicted would cost more than all the rest.
  for (let i = 0; i < positions.length; i++) {
    const position = positions[i]!;
    kept[length] = position;
    length += passes[codes[position]!]!;
  }
  return kept.subarray(0, length);
}

const allOf = (conditions: Condition[]): string => conditions.map(({ sql }) => sql).join(" and ");

function eachRowid(rows: Statement, visit: (rowid: number) => void): void {
  while (rows.step()) visit(rows.api.column_double(rows.pointer, 0));
}

async function passingCodes(
  { database, params }: Selection,
  table: CodedTable,
  { sampleRowids }: CodedColumn,
  conditions: Condition[],
  budget: Budget,
): Promise<Uint8Array> {
  const passes = new Uint8Array(sampleRowids.length);
  const query = {
    sql: `select ${table.rowid} ${sampleRows(table)} and ${allOf(conditions)} order by ${table.rowid}`,
    params: { ...params, samples: JSON.stringify(sampleRowids) },
    budget,
  };
  // Codes are given out in rowid order, so the two lists can be walked together.
  let code = 0;
  await database.connection.run(query, (rows) =>
    eachRowid(rows, (rowid) => {
      while (sampleRowids[code]! < rowid) code++;
      passes[code] = 1;
    }),
  );
  return passes;
}

/** The latest list of each table, since a search stays the same while its facets are clicked. */
const latestLists = new WeakMap<CodedTable, { key: string; mask: RowMask }>();

/** For conditions that no coded column can answer: a search, `_where`, a filter on a unique column. */
async function listedRows(
  { database, params }: Selection,
  table: CodedTable,
  conditions: Condition[],
  budget: Budget,
): Promise<RowMask> {
  const where = allOf(conditions);
  const key = JSON.stringify([where, namedParameters(where).map((name) => params[name])]);
  const latest = latestLists.get(table);
  if (latest?.key === key) return latest.mask;

  const { chunks } = table;
  const found = chunks.map(({ length }) => new Uint16Array(length));
  const lengths = chunks.map(() => 0);
  const sql = `select ${table.rowid} from ${table.from} where ${where} order by ${table.rowid}`;
  let [chunk, position] = [0, 0];
  await database.connection.run({ sql, params, budget }, (rows) =>
    eachRowid(rows, (rowid) => {
      while (rowidAt(chunks[chunk]!, chunks[chunk]!.length - 1) < rowid) [chunk, position] = [chunk + 1, 0];
      while (rowidAt(chunks[chunk]!, position) < rowid) position++;
      found[chunk]![lengths[chunk]!++] = position;
    }),
  );
  const mask = found.map((positions, i) => positions.slice(0, lengths[i]));
  latestLists.set(table, { key, mask });
  return mask;
}
