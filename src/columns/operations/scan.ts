import { tokenize } from "../../sqlite/sql-text";
import type { Params } from "../../sqlite/values";
import type { Rows } from "../column";
import { eachRow } from "../filling/from-sql";
import { listedRows } from "../published/listed-rows";
import { fromSql } from "../source";
import type { StoredTable } from "../stored-table";
import type { Work } from "../work";

/** The rows that meet a condition which no stored column can answer, such as a search. SQLite reads the table. */
export async function* scan(
  table: StoredTable,
  where: string,
  params: Params,
  work: Work,
): AsyncGenerator<void, Rows> {
  if (!table.source.isLocal) return yield* listedRows(table, where, params, work);
  const { spec, rowids } = table;
  const { stepRows } = table.store.options;
  const found = new Uint32Array(rowids.count);
  let length = 0;
  if (!spec.byRowid) {
    let position = 0;
    yield* eachRow(
      spec,
      stepRows,
      () => [`iif(${where}, 1, 0)`],
      params,
      (row) => {
        found[length] = position++;
        length += row.api.column_double(row.pointer, 0);
      },
    );
    return found.slice(0, length);
  }
  const [rowid] = spec.order;
  const read = (terms: string, more: Params): Promise<void> => {
    const sql = `select ${rowid} from ${fromSql(spec)} where ${terms} order by ${rowid}`;
    return spec.connection.run({ sql, params: { ...params, ...more }, budget: work.budget() }, (row) => {
      while (row.step()) found[length++] = rowids.before(row.api.column_double(row.pointer, 0));
    });
  };
  // A list, such as a full-text index's matches, would be made again at every step.
  if (/ in \( select /i.test(tokenize(where).join(" "))) await read(where, {});
  else {
    for (let from = 0; from < rowids.count; from += stepRows) {
      const [first, last] = [rowids.at(from), rowids.at(Math.min(from + stepRows, rowids.count) - 1)];
      await read(`${rowid} between :_loupe_first and :_loupe_last and ${where}`, {
        _loupe_first: BigInt(first),
        _loupe_last: BigInt(last),
      });
      yield;
    }
  }
  return found.slice(0, length);
}
