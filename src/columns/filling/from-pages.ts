import type { TableTree } from "../../sqlite/file-format/table-tree";
import { quoteName } from "../../sqlite/sql-text";
import type { Rowids } from "../rowids";
import type { TableSpec } from "../source";
import type { ColumnBuilder } from "./column-builder";
import { FieldReader } from "./field-reader";
import { RecordReader } from "./record-reader";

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
  const reader = new RecordReader(tree, rowids);
  let fields = [...builders].map((builder) => new FieldReader(builder, stored.indexOf(builder.spec.name)));
  for await (const leaves of tree.leaves()) {
    reader.want((fields = fields.filter(({ builder }) => builders.has(builder))));
    for (let short = reader.readLeaves(leaves, 0); short; short = reader.readLeaves(leaves, short.cell)) {
      await learnDefault(table, fields, short.rowid);
      leaves.splice(0, short.leaf);
    }
    yield;
  }
}

/** The row lacks at least the last field that has no default yet, so SQLite's value for that is the default. */
async function learnDefault(
  { name, connection, order }: TableSpec,
  fields: FieldReader[],
  rowid: number,
): Promise<void> {
  const field = fields
    .filter(({ defaultCode }) => defaultCode === undefined)
    .reduce((a, b) => (b.index > a.index ? b : a));
  const sql = `select ${quoteName(field.builder.spec.name)} from ${quoteName(name)} where ${order[0]} = :rowid`;
  const [row] = await connection.all({ sql, params: { rowid } });
  field.defaultCode = field.builder.codeOf(row?.[0] ?? null);
}
