import type { Query } from "../../sqlite/connection";
import type { SqlValue } from "../../sqlite/values";
import { planOf } from "../analysis/plans";
import { keysetPager } from "./paging";
import type { RowReader } from "./rows";
import type { Selection } from "./selection";

/** Each slice costs a reading of the table, so they are as large as a tab can spare. */
const SLICE_BYTES = 256 * 1024 ** 2;
const SAMPLED_ONE_IN = 100;

/** About what it takes in SQLite's sorter. */
const sizeOf = (value: SqlValue): number =>
  8 + (typeof value === "string" || value instanceof Uint8Array ? value.length : 0);

/**
 * Queries that give all of a selection's rows in order, one after another. SQLite sorts in memory, so a large sort is
 * cut where a sample says that it would be too much.
 */
export async function exportSlices(
  selection: Selection,
  reader: RowReader,
  sliceBytes = SLICE_BYTES,
): Promise<Query[]> {
  const { database, table, params } = selection;
  const { sorts, everyRow, selected } = reader;
  // A row whose place in the order changed between two readings would be lost, or written twice.
  const isSteady = sorts.every(
    ({ column: { field } }) => !field || field.stored.computed?.overInputs !== undefined,
  );
  const mayCut =
    database.file.size > sliceBytes &&
    !database.file.remote &&
    !table.isVirtual &&
    reader.pager.keyset &&
    isSteady;
  if (!mayCut || !(await planOf(database, everyRow.sql, params)).includes("TEMP B-TREE FOR ORDER BY"))
    return [everyRow];

  const cuts: string[] = [];
  let bytes = 0;
  const sql = reader.statement(selected, [`random() % ${SAMPLED_ONE_IN} = 0`]);
  await database.connection.each({ sql, params }, (row) => {
    for (const value of row) bytes += sizeOf(value) * SAMPLED_ONE_IN;
    if (bytes < sliceBytes) return;
    cuts.push(reader.tokenAfterRow(row));
    bytes = 0;
  });
  return [undefined, ...cuts].map((start, i) => {
    const [from, to] = [keysetPager(table, sorts, start), keysetPager(table, sorts, cuts[i], "until")];
    const within = [...from.after, ...to.after.map((beyond) => `(${beyond}) is not 1`)];
    return { sql: reader.statement(selected, within), params: { ...params, ...from.params, ...to.params } };
  });
}
