import { newCodes, StoredColumn, translate, type ColumnSpec, type Through } from "../column";
import type { StoredTable } from "../stored-table";
import { CLASS, KIND, type ValueList } from "../values/value-list";
import type { Work } from "../work";
import type { StoreTerm } from "./evaluate";

/** Looking one key up costs about as much as reading so many of the other table's rows. */
const ROWS_PER_LOOKUP = 40;
/** The same for opening another table, as a share of the rows that make a table small. */
const FEW_KEYS_SHARE = 1 / 5;

type Get = (table: StoredTable, term: StoreTerm, work: Work) => Promise<StoredColumn | undefined>;

/**
 * A linked column, from the other table's stored one. The row that each key leads to is found once, for every field
 * behind that key. Undefined where looking each key up is the quicker way, or the only one.
 */
export async function followKey(
  table: StoredTable,
  key: ColumnSpec,
  through: Through<StoredTable>,
  work: Work,
  get: Get,
): Promise<StoredColumn | undefined> {
  const keys = await get(table, { column: key }, work);
  const { store } = table;
  if (!keys || keys.values.size <= store.options.smallRowCount * FEW_KEYS_SHARE) return undefined;
  const other = await through.table(keys.values.size * ROWS_PER_LOOKUP);
  const wanted = [through.key, through.target];
  // A field's values are in the order of their bytes.
  const isBinary =
    through.target.collation === "BINARY" && [table, other].every((one) => one?.judge.encoding === "UTF-8");
  if (!other?.spec.byRowid || !isBinary || !other.sourcesOf(wanted).every(({ name }) => other.canRead(name)))
    return undefined;
  await other.load(wanted, work);
  const target = await get(other, { column: through.target }, work);
  if (!target) return undefined;

  const id = table.keyFor("derived", through.rowidSql);
  const mayMerge =
    key.collation === "BINARY" && through.key.collation === "BINARY" && through.key.affinity !== "BLOB";
  if (mayMerge && !store.columns.get(id)) {
    const otherKeys = await get(other, { column: through.key }, work);
    const merged = otherKeys && byMerging(keys, otherKeys, other.rowidColumn(), through.skipsBlank);
    if (merged) store.columns.set(id, merged, merged.heldBytes);
  }
  const rowids = await get(table, { column: key, sql: through.rowidSql, trait: "looks up" }, work);
  return rowids && (other.isRowid(through.target.name) ? rowids : valuesAt(rowids, other, target));
}

function valuesAt(
  rowids: StoredColumn,
  other: StoredTable,
  { values, codes, leaders }: StoredColumn,
): StoredColumn {
  const { size, numbers } = rowids.values;
  const codeOf = newCodes(size, values.size);
  const isEveryRow = size === codes.length + 1;
  for (let code = 1; code < size; code++)
    codeOf[code] = codes[isEveryRow ? code - 1 : other.rowids.before(numbers[code]!)]!;
  return new StoredColumn(
    values,
    translate(rowids.codes, codeOf, newCodes(rowids.codes.length, values.size)),
    leaders,
  );
}

/** Between two lists of the same one of these, SQLite converts nothing. */
function sortOf(values: ValueList): "integers" | "text" | undefined {
  const [text, blobs] = [values.startOf(CLASS.TEXT), values.startOf(CLASS.BLOB)];
  if (text === 1 && blobs === values.size) return "text";
  return text === values.size && !values.kinds.includes(KIND.REAL) ? "integers" : undefined;
}

/** Each row's rowid in the other table, by walking both tables' keys, which are in order. Undefined where only SQLite can tell. */
function byMerging(
  keys: StoredColumn,
  otherKeys: StoredColumn,
  otherRowids: StoredColumn,
  skipsBlank: boolean,
): StoredColumn | undefined {
  const [ours, theirs] = [keys.values, otherKeys.values];
  const sort = sortOf(ours);
  if (!sort || sort !== sortOf(theirs)) return undefined;
  const rowOf = new Uint32Array(theirs.size);
  for (let row = 0; row < otherKeys.codes.length; row++) {
    const code = otherKeys.codes[row]!;
    if (code !== 0 && rowOf[code] !== 0) return undefined;
    rowOf[code] = otherRowids.codes[row]!;
  }
  const { size } = otherRowids.values;
  const leadsTo = newCodes(ours.size, size);
  const first = skipsBlank && ours.size > 1 && ours.value(1) === "" ? 2 : 1;
  for (let code = first, theirCode = 1; code < ours.size && theirCode < theirs.size;) {
    const order = ours.compare(code, theirCode, theirs);
    if (order === 0) leadsTo[code] = rowOf[theirCode]!;
    code += Number(order <= 0);
    theirCode += Number(order >= 0);
  }
  return new StoredColumn(
    otherRowids.values,
    translate(keys.codes, leadsTo, newCodes(keys.codes.length, size)),
  );
}
