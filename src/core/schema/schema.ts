import { foldName } from "../../common/fold-name";
import type { Connection } from "../../sqlite/connection";
import { unknownCollationsIn } from "../../sqlite/definitions";
import { tokenize } from "../../sqlite/sql-text";
import { RequestError } from "../errors";
import { findNamed } from "./names";
import { readTable, type Entry, type ForeignKey, type Table } from "./table-info";
import { isFullText, parseVirtualTable, shadowTables, type VirtualTable } from "./virtual-tables";

export type { ForeignKey };

/** The links that start or end in a database, or in one of its tables, and why any others there do not hold. */
export type LinkedKeys = (
  end: "from" | "to",
  table?: string,
) => Promise<{ keys: ForeignKey[]; refused: { column: string; message: string }[] }>;

const NO_LINKS: LinkedKeys = () => Promise.resolve({ keys: [], refused: [] });

/** The tables and views that SpatiaLite makes. Datasette hides the oldest of them, and whatever starts `idx_`. */
const SPATIALITE_TABLE =
  /^((ElementaryGeometries|SpatialIndex|KNN2?|data_licenses|sql_statements_log|topologies|networks|stored_(procedures|variables))$|spatial_ref_sys|spatialite_|(views_|virts_)?(geometry_columns|layer_statistics)|geom_cols_|idx_|(vector|raster)_(layers|coverages)|ISO_metadata|SE_(external|fonts|vector|raster|styled|group)|rl2map_|wms_(get|settings|ref))/;
const GEOPACKAGE_TABLE = /^(gpkg_|rtree_)/;

/** A database's tables and views. Each is read when first needed, so a broken one costs only itself. */
export class Schema {
  readonly virtualTables: VirtualTable[];
  /** The collations that only the database's own program has, for which Loupe stands in. */
  readonly unknownCollations: string[];
  private readonly tables = new Map<string, Table>();
  private readonly internalTables: Set<string>;
  private readonly isSpatialite: boolean;
  private foreignKeyCache: ForeignKey[] | undefined;

  private constructor(
    readonly connection: Connection,
    readonly entries: Entry[],
    readonly links: LinkedKeys,
  ) {
    this.virtualTables = entries.flatMap((entry) => parseVirtualTable(entry) ?? []);
    const indexes = this.virtualTables.filter((table) => isFullText(table) && table.options.has("content"));
    const names = [...this.virtualTables.flatMap(shadowTables), ...indexes.map(({ name }) => name)];
    this.internalTables = new Set(names.map(foldName));
    const collated = entries.filter(({ sql }) => /collate/i.test(sql));
    this.unknownCollations = [...new Set(collated.flatMap(({ sql }) => unknownCollationsIn(tokenize(sql))))];
    this.isSpatialite = findNamed(entries, "geometry_columns") !== undefined;
  }

  /** @param isVisible A table that fails it is left out of everything, as if it were not there. */
  static async read(
    connection: Connection,
    isVisible: (table: string) => boolean,
    links = NO_LINKS,
  ): Promise<Schema> {
    const rows = await connection.all({
      sql: "select name, type, sql from sqlite_master where type in ('table', 'view') order by name collate nocase",
    });
    const entries = rows.map(([name, type, sql]) => ({
      name: name as string,
      isView: type === "view",
      sql: (sql ?? "") as string,
    }));
    const indexes = entries
      .flatMap((entry) => parseVirtualTable(entry) ?? [])
      .filter(({ options }) => options.get("content"));
    const ofUnseen = indexes
      .filter(({ options }) => !isVisible(options.get("content")!))
      .flatMap((index) => [index.name, ...shadowTables(index)]);
    const schema = new Schema(
      connection,
      entries.filter(({ name }) => isVisible(name) && !ofUnseen.includes(name)),
      links,
    );
    // Now rather than at the first failure, so that every worker sees the same keys and indexes.
    if (schema.unknownCollations.length > 0) await connection.standIn();
    return schema;
  }

  /** What to tell the visitor, once, about how this database is read. */
  caveat(database: string): string | undefined {
    if (this.unknownCollations.length === 0) return undefined;
    return `${database} orders text by its own program's rules (${this.unknownCollations.join(", ")}). Loupe compares that text ignoring the case of A to Z, so accented letters may sort differently.`;
  }

  entry(name: string): Entry | undefined {
    return findNamed(this.entries, name);
  }

  async table(name: string): Promise<Table> {
    const entry = this.entry(name);
    if (!entry) throw new RequestError(`Table not found: ${name}`, 404);
    const table = this.tables.get(entry.name) ?? (await readTable(this.connection, entry));
    this.tables.set(entry.name, table);
    return table;
  }

  /** Whether the table is machinery rather than data. */
  isInternal(name: string): boolean {
    if (/^(_|sqlite_)/.test(name) || this.internalTables.has(foldName(name))) return true;
    if (GEOPACKAGE_TABLE.test(name) && this.entry("gpkg_contents")) return true;
    return this.isSpatialite && SPATIALITE_TABLE.test(name);
  }

  /** The full-text index over a table, which may be the table itself. */
  fullTextIndex(table: string): VirtualTable | undefined {
    const indexes = this.virtualTables.filter(isFullText);
    const covers = ({ options }: VirtualTable): boolean =>
      foldName(options.get("content") ?? "") === foldName(table);
    return indexes.find(covers) ?? findNamed(indexes, table);
  }

  /** Every foreign key in the file that leads to a table and columns that exist. */
  async declaredKeys(): Promise<ForeignKey[]> {
    if (this.foreignKeyCache) return this.foreignKeyCache;
    const rows = await this.connection.all({
      sql: `select t.name, k."table", json_group_array(k."from" order by k.seq), json_group_array(other.name order by k.seq)
        from sqlite_master as t join pragma_foreign_key_list(t.name) as k
        join sqlite_master as parent on parent.name = k."table" collate nocase and parent.rootpage > 0 and parent.type = 'table'
        left join pragma_table_xinfo(parent.name) as other
          on iif(k."to" is null, other.pk = k.seq + 1, other.name = k."to" collate nocase)
        where t.type = 'table' and t.rootpage > 0
        group by t.name, k.id having count(other.name) = count(*) order by t.name, k.id desc`,
    });
    const visible = rows.filter(
      ([table, other]) => this.entry(table as string) && this.entry(other as string),
    );
    return (this.foreignKeyCache = visible.map(([table, otherTable, columns, otherColumns]) => ({
      table: table as string,
      columns: JSON.parse(columns as string) as string[],
      otherTable: this.entry(otherTable as string)!.name,
      otherColumns: JSON.parse(otherColumns as string) as string[],
    })));
  }

  async declaredKeysFrom(table: Table): Promise<ForeignKey[]> {
    if (!/references/i.test(table.sql)) return [];
    return (await this.declaredKeys()).filter((key) => key.table === table.name);
  }

  /** Those that are declared, and the links. */
  async foreignKeysFrom(table: Table): Promise<ForeignKey[]> {
    return [...(await this.declaredKeysFrom(table)), ...(await this.links("from", table.name)).keys];
  }

  async foreignKeysTo(table: Table): Promise<ForeignKey[]> {
    const declared = (await this.declaredKeys()).filter((key) => key.otherTable === table.name);
    return [...declared, ...(await this.links("to", table.name)).keys];
  }

  /** The SQL that made the database, or one table with its indexes. */
  async definition(table?: string): Promise<string> {
    const rows = await this.connection.all({
      sql: `select sql || ';', tbl_name from sqlite_master
        where sql is not null and (:table is null or (tbl_name = :table and type != 'trigger'))`,
      params: { table: table ?? null },
    });
    return rows.flatMap(([sql, owner]) => (this.entry(owner as string) ? [sql as string] : [])).join("\n");
  }
}
