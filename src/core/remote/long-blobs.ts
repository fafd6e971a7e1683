import { LongRecord } from "../../sqlite/file-format/long-record";
import { DamagedPage } from "../../sqlite/file-format/table-tree";
import type { Row, SqlValue } from "../../sqlite/values";
import { rasterImageType } from "../formats/raster-images";
import { IN_A_LIST } from "../pages/cells";
import { sqlName } from "../schema/names";
import type { Selection } from "../table/selection";
import { readSorts } from "../table/sort";
import { fetchRows, hasRowidKey, openTree } from "./side-by-side";

/** A shorter BLOB is on the pages that its row would fetch anyway. */
const LONG_BYTES = 8192;
/** For the previews of one page's images. Later ones show only their size. */
const IMAGES_BYTES = 2e6;
const VIRTUAL_GENERATED = 2;

/**
 * The rows with these rowids, in which a long BLOB is only its start and its length. SQLite would fetch all of it,
 * for any part or for a later column. Undefined if there is none, or the table's pages cannot be decoded.
 */
export async function rowsWithShortBlobs(
  selection: Selection,
  selected: string[],
  rowids: Row[],
): Promise<Row[] | undefined> {
  const { table, request } = selection;
  const budget = request.budget();
  const stored = table.columns.filter(({ hidden }) => hidden !== VIRTUAL_GENERATED);
  const alias = (await hasRowidKey(selection)) ? table.key[0]!.column : undefined;
  const isRowid = (sql: string): boolean =>
    [table.rowid, alias].some((one) => one && sqlName(one.name) === sql);
  const places = selected.map((sql) => stored.findIndex(({ name }) => sqlName(name) === sql));
  const needsWhole = (place: number): boolean =>
    stored[place]!.keyPosition > 0 || readSorts(selection).some(({ column }) => column === stored[place]);
  // SQLite works these out, and reads only what they name.
  const computed = selected.filter((sql, i) => places[i]! < 0 || isRowid(sql));
  let imageBytes = IMAGES_BYTES;

  async function valueOf(record: LongRecord, place: number): Promise<SqlValue> {
    const length = record.blobLength(place);
    if (length > LONG_BYTES && !needsWhole(place)) {
      const start = await record.blobStart(place);
      const isShown = rasterImageType(start) && length <= Math.min(IN_A_LIST.imageBytes, imageBytes);
      if (!isShown) return start;
      imageBytes -= length;
    }
    const value = await record.value(place);
    // A REAL column stores a whole number as an integer, to save room.
    return typeof value === "bigint" && stored[place]!.affinity === "REAL" ? Number(value) : value;
  }

  async function rowOf(key: Row, record: LongRecord | undefined): Promise<Row | undefined> {
    if (!record) return (await fetchRows(selection, selected, [key], budget))[0];
    // A column that was added since has its default, which SQLite knows without reading the row.
    const bySql = selected.filter((sql, i) => computed.includes(sql) || places[i]! >= record.fieldCount);
    const [others] = await fetchRows(selection, [...bySql, "1"], [key], budget);
    return Promise.all(
      selected.map(async (sql, i) =>
        bySql.includes(sql) ? others![bySql.indexOf(sql)]! : valueOf(record, places[i]!),
      ),
    );
  }

  try {
    const tree = await openTree(selection, budget);
    if (!tree.isUtf8) return undefined;
    const records = await Promise.all(
      rowids.map(async ([rowid]) => {
        const cell = await tree.find(rowid as bigint);
        const record = cell && (await LongRecord.read(tree, cell));
        return stored.some((_, place) => record && record.blobLength(place) > LONG_BYTES)
          ? record
          : undefined;
      }),
    );
    if (!records.some(Boolean)) return undefined;
    const rows = await Promise.all(rowids.map((key, i) => rowOf(key, records[i])));
    return rows.filter((row) => row !== undefined);
  } catch (error) {
    if (error instanceof DamagedPage) return undefined;
    throw error;
  }
}
