import type { TableTree } from "../../sqlite/file-format/table-tree";
import { quoteName } from "../../sqlite/sql-text";
import type { Rowids } from "../rowids";
import type { TableSpec } from "../source";
import type { ColumnBuilder } from "./column-builder";
import { FieldReader } from "./field-reader";
import { advance, rowids as runRowids, RUN_BYTES, startRun } from "./records";

/**
 * Decodes a table's leaf pages, several times sooner than SQLite can hand over their values.
 * @param builders Whoever takes the steps may remove some between them.
 * @param stored The names of the columns that a record holds, in its order.
 */
export async function* readPages(
  table: TableSpec,
  tree: TableTree,
  stored: string[],
  builders: Set<ColumnBuilder>,
  rowids: Rowids,
): AsyncGenerator<void> {
  const fields = [...builders]
    .map((builder) => new FieldReader(builder, stored.indexOf(builder.spec.name), tree))
    .sort((a, b) => a.index - b.index);
  const pagesPerRun = RUN_BYTES / tree.pageSize;
  for await (const leaves of tree.leaves()) {
    const wanted = fields.filter(({ builder }) => builders.has(builder));
    for (let first = 0; first < leaves.length; first += pagesPerRun) {
      const run = leaves.slice(first, first + pagesPerRun);
      for (let left = wanted, lack; (lack = readRun(tree, run, left, rowids));) {
        await learnDefault(table, lack);
        left = left.slice(left.indexOf(lack.field));
      }
    }
    yield;
  }
}

/** A row that ends before a field whose default is not known. */
interface Lack {
  field: FieldReader;
  rowid: number;
}

/** Adds the fields in turn, and then the rowids, unless it meets a lack. */
function readRun(tree: TableTree, leaves: number[], fields: FieldReader[], rowids: Rowids): Lack | undefined {
  const count = startRun(tree, leaves, rowids.count > 0 ? rowids.at(rowids.count - 1) : -Infinity);
  let reached = -1;
  for (const field of fields) {
    advance(count, field.index - reached);
    reached = field.index;
    const lacking = field.read(count);
    if (lacking !== undefined) return { field, rowid: runRowids[lacking]! };
  }
  rowids.append(runRowids.subarray(0, count));
  return undefined;
}

/** SQLite gives such a row the column's default. */
async function learnDefault({ name, connection, order }: TableSpec, { field, rowid }: Lack): Promise<void> {
  const sql = `select ${quoteName(field.builder.spec.name)} from ${quoteName(name)} where ${order[0]} = :rowid`;
  const [row] = await connection.all({ sql, params: { rowid } });
  field.defaultCode = field.builder.codeOf(row?.[0] ?? null);
}
