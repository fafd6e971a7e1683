import { foldName } from "../../common/fold-name";
import { unknownCollationsIn } from "../definitions";
import type { Engine } from "../engines/engine";
import { ENCODING_OFFSET, HEADER_BYTES } from "../file-format/header";
import { parseHeader } from "../file-format/parse-header";
import { quoteName, tokenize } from "../sql-text";
import { Handle } from "../statements/handle";
import type { Row } from "../values";
import { replaceCollations, standInTable, withStandIns } from "./collation-stand-ins";
import { parseFullText } from "./full-text-definition";

/** As much of a connection as it takes to read one file. */
export interface Reader {
  all(query: { sql: string }): Promise<Row[]>;
  each(query: { sql: string }, visit: (row: Row) => void): Promise<unknown>;
}

export interface SchemaRow {
  type: string;
  name: string;
  table: string;
  rootPage: bigint;
  sql: string | null;
}

const FTS4_TOKENIZERS = ["simple", "porter", "unicode61"];

export async function readSchemaRows(reader: Reader): Promise<SchemaRow[]> {
  const rows = await reader.all({
    sql: "select type, name, tbl_name, rootpage, sql from sqlite_master order by rowid",
  });
  return rows.map(
    ([type, name, table, rootPage, sql]) => ({ type, name, table, rootPage, sql }) as SchemaRow,
  );
}

const unknownIn = ({ sql }: SchemaRow): string[] => unknownCollationsIn(tokenize(sql ?? ""));

/** A schema that describes the same pages, and needs nothing that the engines lack. A row that needs no change is kept. */
export function standInRows(rows: SchemaRow[]): SchemaRow[] {
  const isOrdinary = (row: SchemaRow): boolean => row.type === "table" && row.rootPage > 0;
  const tables = new Map(
    rows
      .filter((row) => isOrdinary(row) && unknownIn(row).length > 0)
      .map((row) => [foldName(row.name), standInTable(row.sql!)]),
  );
  return rows.flatMap((row) => {
    const table = tables.get(foldName(row.table));
    if (row.type === "index") return unknownIn(row).length > 0 || table?.distrusts(row.sql) ? [] : row;
    if (row.type === "table") return table ? { ...row, sql: table.sql } : (standInFullText(row, rows) ?? row);
    return unknownIn(row).length > 0 ? { ...row, sql: withStandIns(row.sql!) } : row;
  });
}

function standInFullText(row: SchemaRow, rows: SchemaRow[]): SchemaRow[] | undefined {
  const index = parseFullText(row.sql ?? "");
  if (!index || index.module === "fts5") return undefined;
  const shadow = (suffix: string): SchemaRow | undefined =>
    rows.find(({ name }) => foldName(name) === foldName(`${row.name}_${suffix}`));
  const columns = index.columns.map(quoteName);

  if (!FTS4_TOKENIZERS.includes(index.tokenizer[0]!)) {
    // FTS4 will not open it, but its text is in an ordinary table.
    const rootPage = index.content === undefined && !index.isCompressed && shadow("content")?.rootPage;
    const sql = `create table ${quoteName(row.name)} (rowid integer primary key, ${columns.join(", ")})`;
    return rootPage ? [{ ...row, rootPage, sql }] : undefined;
  }
  const sizes = index.content === "" && shadow("docsize");
  if (!sizes) return undefined;
  // FTS4 fails on any read of a row whose text was not kept. This gives it NULLs, as FTS5 has.
  const name = `${row.name} (no content)`;
  const view = `create view ${quoteName(name)} (rowid, ${columns.join(", ")})
    as select docid, ${columns.map(() => "null").join(", ")} from ${quoteName(sizes.name)}`;
  const sql = row.sql!.replace(/\bcontent\s*=\s*(''|""|``|\[\])?/i, () => `content=${quoteName(name)}`);
  return [
    { type: "view", name, table: name, rootPage: 0n, sql: view },
    { ...row, sql },
  ];
}

export function insertSchemaRows(handle: Handle, into: string, rows: SchemaRow[]): void {
  handle.using(`insert into ${into} values (?, ?, ?, ?, ?)`, (insert) => {
    for (const { type, name, table, rootPage, sql } of rows)
      insert.runWith([type, name, table, rootPage, sql]);
  });
}

export interface StandIn {
  /**
   * A database of nothing but the stand-in schema, under the real one's header. SQLite reads a schema once, so it
   * can be shown this, and then the real file, whose sqlite_master still says what its author wrote.
   */
  image: Uint8Array;
  /** For a statement that names one of the database's collations. */
  rewrite(sql: string): string;
}

/** From the header: the change counter and page count, the schema's version, and what vouches for the count. */
const SHARED_FIELDS = [
  [24, 32],
  [40, 48],
  [92, 96],
] as const;

/** Makes the first table the schema: the header of an inner page with no cells, whose only child is page 2. */
const LEADS_TO_SECOND_PAGE = [5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2];

/** Undefined for a database that needs none. */
export async function standInFor(
  engine: Engine,
  reader: Reader,
  head: Uint8Array,
): Promise<StandIn | undefined> {
  const original = await readSchemaRows(reader);
  const rows = standInRows(original);
  if (rows.length === original.length && rows.every((row, i) => row === original[i])) return undefined;
  const scratch = engine.openWritable();
  try {
    const handle = new Handle(engine, scratch.db);
    const encoding = ["UTF-8", "UTF-8", "UTF-16le", "UTF-16be"][head[ENCODING_OFFSET]!];
    handle.exec(`pragma page_size = ${parseHeader(head).pageSize}; pragma encoding = '${encoding}';
      create table rows (type, name, tbl_name, rootpage, sql); begin`);
    insertSchemaRows(handle, "rows", rows);
    handle.exec("commit");
    const image = scratch.serialize();
    image.set(LEADS_TO_SECOND_PAGE, HEADER_BYTES);
    for (const [start, end] of SHARED_FIELDS) image.set(head.subarray(start, end), start);
    const known = original.flatMap(unknownIn).map(foldName);
    const isNamed = (name: string): boolean => known.includes(foldName(name));
    return {
      image,
      rewrite: (sql) =>
        unknownCollationsIn(tokenize(sql)).some(isNamed) ? replaceCollations(sql, isNamed) : sql,
    };
  } finally {
    scratch.close();
  }
}
