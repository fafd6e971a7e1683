import type { Definition, DumpedColumn, Types } from "./definitions";
import type { DumpDialect } from "./dialect";
import type { ReadRows } from "./rows";
import type { Scanner, Settings } from "./scanner";
import type { Name } from "./tokens";

/** Where one statement's rows are, and which columns they fill. */
export interface Run {
  scanner: Scanner;
  at: number;
  settings: Settings;
  read: ReadRows;
  /** Empty where neither the statement nor a definition names the columns. */
  keys: readonly string[];
  /** As they were then, with their defaults. */
  columns: readonly DumpedColumn[];
}

/** What a name without a database or a schema is taken to be in. A MySQL database counts as a schema. */
export interface Place {
  database: string;
  schemas: string[];
}

export interface DumpedTable extends Definition {
  id: number;
  database: string;
  schema: string;
  name: string;
  label: string;
  /** False where only its rows have been seen. */
  isDefined: boolean;
  runs: Run[];
  /** The ids of the tables that it is a partition of, or inherits from. */
  parents: number[];
  isPartition?: boolean;
  onConflict?: "ignore" | "replace";
  /** Whether the file that is being read has added to it. */
  isChanged: boolean;
  /** Its name in the new database, once it is there, and how many rows it had. */
  written?: { name: string; rows: number };
  /** A script in SQLite's dialect made it, so it can only be added to. */
  isNative?: boolean;
}

export const DEFAULT_SCHEMA: Record<DumpDialect, string> = { mysql: "", postgres: "public" };

/** The tables of a dump, which may come in several files. */
export class Catalog implements Types {
  domains: Types["domains"] = new Map();
  sequences: Types["sequences"] = new Map();
  /** By their names in lower case. */
  private readonly namesakes = new Map<string, DumpedTable[]>();
  private count = 0;

  constructor(readonly dialect: DumpDialect) {}

  get tables(): DumpedTable[] {
    return [...this.namesakes.values()].flat().sort((a, b) => a.id - b.id);
  }

  /** A copy for the next file to add to, so that this catalog is unchanged if that file is refused. */
  continued(): Catalog {
    const next = new Catalog(this.dialect);
    [next.domains, next.sequences, next.count] = [new Map(this.domains), new Map(this.sequences), this.count];
    for (const table of this.tables) next.put({ ...table, runs: [...table.runs], isChanged: false });
    return next;
  }

  add(name: Name, place: Place): DumpedTable {
    const table: DumpedTable = {
      id: this.count++,
      ...this.locate(name, place),
      label: name.label,
      isDefined: false,
      columns: [],
      primaryKey: [],
      foreignKeys: [],
      runs: [],
      parents: [],
      isChanged: true,
    };
    this.put(table);
    return table;
  }

  remove(table: DumpedTable): void {
    const others = this.like(table.name).filter((other) => other !== table);
    this.namesakes.set(table.name.toLowerCase(), others);
  }

  rename(table: DumpedTable, { parts, label }: Name): void {
    this.remove(table);
    this.put(Object.assign(table, { name: parts.at(-1)!, label }));
  }

  like(name: string): DumpedTable[] {
    return this.namesakes.get(name.toLowerCase()) ?? [];
  }

  exactly(name: Name, place: Place): DumpedTable | undefined {
    const { database, schema, name: own } = this.locate(name, place);
    return this.like(own).findLast(
      (one) => one.name === own && one.schema === schema && one.database === database,
    );
  }

  /**
   * The table that a statement means. Servers differ over case, and a file of rows may not say which
   * database it is for, so a definition also matches where those are all that differ.
   */
  find(name: Name, place: Place): DumpedTable | undefined {
    const { database, schema, name: own } = this.locate(name, place);
    const agree = (a: string, b: string): boolean => !a || !b || a.toLowerCase() === b.toLowerCase();
    const exact = this.exactly(name, place);
    if (exact) return exact;
    const defined = this.like(own).filter((one) => one.isDefined && agree(one.database, database));
    const isQualified = name.parts.length > 1;
    for (const wanted of isQualified ? [schema] : [...place.schemas, schema]) {
      const found = defined.filter((one) => agree(one.schema, wanted));
      if (found.length > 0) return found.findLast((one) => one.name === own) ?? found.at(-1);
    }
    return !isQualified && this.dialect === "postgres" && defined.length === 1 ? defined[0] : undefined;
  }

  private locate({ parts }: Name, place: Place): Pick<DumpedTable, "database" | "schema" | "name"> {
    const schema = parts.at(-2) ?? place.schemas[0] ?? DEFAULT_SCHEMA[this.dialect];
    return { database: place.database, schema, name: parts.at(-1)! };
  }

  private put(table: DumpedTable): void {
    this.namesakes.set(table.name.toLowerCase(), [...this.like(table.name), table]);
  }
}
