import type { ByteSource } from "../../sqlite/bytes/byte-source";
import { DamagedPage, TableTree } from "../../sqlite/file-format/table-tree";
import type { ColumnSpec, StoredColumn } from "../column";
import type { Judge } from "../judge";
import { Rowids } from "../rowids";
import { TooManyRows, type Filled, type ReadingSource, type TableSpec } from "../source";
import { ColumnBuilder } from "./column-builder";
import { readPages } from "./from-pages";
import { readBySql } from "./from-sql";

const ENCODING_OFFSET = 59;

/** Where a table's records are, for one whose pages can be decoded. */
export interface PageLayout {
  bytes: ByteSource;
  rootPage: number;
  /** The columns that a record holds, in its order. */
  stored: string[];
}

/** The file's own word for it: SQLite may be reading a converted copy. */
const isUtf8 = (file: ByteSource): boolean => file.read(ENCODING_OFFSET, 1)[0] === 1;

type Reading = (builders: Set<ColumnBuilder>, rowids: Rowids) => AsyncGenerator<void>;

/** A table's columns, from a file on this device. */
export class LocalSource implements ReadingSource {
  readonly isLocal = true;

  constructor(
    private readonly table: TableSpec,
    private readonly judge: Judge,
    private readonly stepRows: number,
    private layout?: PageLayout,
  ) {}

  async *read(columns: ColumnSpec[], mostBytes: number): AsyncGenerator<void, Filled> {
    const { table, layout } = this;
    if (layout && isUtf8(layout.bytes) && columns.every(({ name }) => layout.stored.includes(name))) {
      try {
        const tree = new TableTree(layout.bytes, layout.rootPage);
        return yield* this.build(columns, mostBytes, (...into) =>
          readPages(table, tree, layout.stored, ...into),
        );
      } catch (error) {
        if (!(error instanceof DamagedPage)) throw error;
        this.layout = undefined;
      }
    }
    return yield* this.build(columns, mostBytes, (...into) => readBySql(table, this.stepRows, ...into));
  }

  private async *build(specs: ColumnSpec[], mostBytes: number, read: Reading): AsyncGenerator<void, Filled> {
    const filled = { rowids: new Rowids(), columns: new Map<string, StoredColumn | null>() };
    const builders = new Set(specs.map((spec) => new ColumnBuilder(spec)));
    const steps = read(builders, filled.rowids);
    while (!(await steps.next()).done) {
      if (this.table.unkeyed && filled.rowids.count * Uint32Array.BYTES_PER_ELEMENT > mostBytes)
        throw new TooManyRows();
      const largestLast = [...builders].sort((a, b) => a.heldBytes - b.heldBytes);
      let held = 0;
      for (const builder of largestLast) {
        const isHopeless = builder.isUnsuitable || builder.heldBytes > mostBytes;
        if (isHopeless) filled.columns.set(builder.spec.name, null);
        if (isHopeless || (held += builder.heldBytes) > mostBytes) builders.delete(builder);
      }
      if (specs.length > 0 && builders.size === 0) return { columns: filled.columns };
      yield;
    }
    for (const builder of builders) {
      builders.delete(builder);
      filled.columns.set(builder.spec.name, (yield* builder.finish(this.judge)) ?? null);
    }
    return filled;
  }
}
