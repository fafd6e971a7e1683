import { quoteName } from "../../../sqlite/sql-text";
import { BulkInsert } from "../../../sqlite/writing/bulk-insert";
import type { Job } from "../../job";
import { checkLimit } from "../../limits";
import { ValueColumn, type Value } from "../../table/column";
import { columnNames } from "../../table/names";
import type { ColumnType } from "../../table/numerals";
import type { ImportedTable } from "../../types";
import { excerpt } from "../../wording";
import { positionOf, type Definition, type DumpedColumn, type ForeignKey } from "./definitions";
import { typeOf, valueReader, type Literal } from "./rows";
import type { Scanner } from "./scanner";

const ROWS_PER_BATCH = 1000;

type ReadRows = (scanner: Scanner) => Iterable<Literal[]>;

/** Where one statement's rows start, and which columns they fill. */
interface Run {
  at: number;
  positions: number[];
  read: ReadRows;
}

/** A table of a dump. Its rows are read twice: to learn the types that hold them, and to write them. */
export class DumpedTable implements Definition {
  readonly columns: DumpedColumn[] = [];
  primaryKey: string[] = [];
  readonly foreignKeys: ForeignKey[] = [];
  rows = 0;
  /** What it is called in the new database. */
  ownName = "";
  private readonly runs: Run[] = [];
  private readonly values: { column: ValueColumn; read: (literal: Literal) => Value }[] = [];

  constructor(
    private readonly job: Job,
    readonly schema: string,
    readonly name: string,
  ) {}

  /** Reads the rows that the scanner has come to. @param names Their columns, if the statement lists them. */
  learn(names: string[] | undefined, scanner: Scanner, read: ReadRows): void {
    // An inherited column, or a dump of data alone, has no definition.
    const place = (name: string): number =>
      positionOf(this, name) < 0 ? this.columns.push({ name, type: "" }) - 1 : positionOf(this, name);
    const positions = names?.map(place) ?? this.columns.map((_, i) => i);
    const previous = this.runs.at(-1)?.positions;
    this.runs.push({
      at: scanner.at,
      positions: String(previous) === String(positions) && previous ? previous : positions,
      read,
    });
    for (const row of read(scanner)) {
      if (positions.length === 0) positions.push(...row.map((_, i) => place(`column_${i + 1}`)));
      if (row.length !== positions.length) {
        throw scanner.fault(
          `has ${row.length} values for the ${positions.length} columns of ${excerpt(this.name)}`,
        );
      }
      row.forEach((literal, i) => {
        const { column, read } = this.valuesAt(positions[i]!);
        column.observe(read(literal));
      });
      this.rows++;
      this.job.rows++;
    }
  }

  /** @param nameOf The new name of a table that a key refers to, if the dump has it. */
  write(scanner: Scanner, nameOf: (table: string[]) => string | undefined): ImportedTable {
    checkLimit("columns", this.columns.length);
    const names = columnNames(this.columns.map(({ name }) => name));
    const kept = this.columns.flatMap((column, position) => {
      if (!column.isGenerated || !this.valuesAt(position).column.isEmpty) {
        return [{ position, name: names[position]!, type: this.typeAt(position) }];
      }
      this.job.note(
        `Left out ${excerpt(`${this.name}.${column.name}`)}, a generated column with no values in the dump.`,
      );
      return [];
    });
    const list = (columns: string[]): string | undefined => {
      const found = columns.flatMap(
        (name) => kept.find(({ position }) => position === positionOf(this, name)) ?? [],
      );
      return found.length === columns.length
        ? found.map(({ name }) => quoteName(name)).join(", ")
        : undefined;
    };
    const key = list(this.primaryKey);
    const lines = [
      ...kept.map(({ name, type }) => `${quoteName(name)} ${type}`),
      ...(key ? [`PRIMARY KEY (${key})`] : []),
      ...this.foreignKeys.flatMap(({ columns, table, otherColumns }) => {
        const [own, other] = [list(columns), nameOf(table)];
        const targets = otherColumns.length > 0 ? ` (${otherColumns.map(quoteName).join(", ")})` : "";
        return own && other ? [`FOREIGN KEY (${own}) REFERENCES ${quoteName(other)}${targets}`] : [];
      }),
    ];
    const { handle } = this.job.database;
    handle.exec(`CREATE TABLE ${quoteName(this.ownName)} (\n  ${lines.join(",\n  ")}\n)`);
    const inserter = new BulkInsert(handle, this.ownName, kept.length);
    try {
      for (const batch of this.batches(scanner)) {
        inserter.insert(batch, (row, i) => {
          const { position, type } = kept[i]!;
          const { column, read } = this.valuesAt(position);
          return column.convert(read(row[position]), type);
        });
      }
    } finally {
      inserter.close();
    }
    return { name: this.ownName, rows: this.rows, columns: kept.map(({ name, type }) => ({ name, type })) };
  }

  private *batches(scanner: Scanner): Generator<Literal[][], void> {
    let batch: Literal[][] = [];
    for (const { at, positions, read } of this.runs) {
      scanner.at = at;
      for (const literals of read(scanner)) {
        const row: Literal[] = [];
        literals.forEach((literal, i) => (row[positions[i]!] = literal));
        if (batch.push(row) < ROWS_PER_BATCH) continue;
        yield batch;
        batch = [];
      }
    }
    yield batch;
  }

  private valuesAt(position: number): DumpedTable["values"][number] {
    return (this.values[position] ??= {
      column: new ValueColumn(this.job),
      read: valueReader(this.columns[position]!.type),
    });
  }

  private typeAt(position: number): ColumnType {
    const { column } = this.valuesAt(position);
    const declared = typeOf(this.columns[position]!.type);
    if (column.isEmpty) return declared;
    if (column.type === "TEXT" && (declared === "INTEGER" || declared === "REAL")) {
      const name = excerpt(`${this.name}.${this.columns[position]!.name}`);
      this.job.note(`${name} is text, because SQLite cannot hold all of its values as numbers.`);
    }
    return column.type;
  }
}
