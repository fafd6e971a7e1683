import { newCodes, StoredColumn, type ColumnSpec, type Computation, type Rows } from "./column";
import type { Judge } from "./judge";
import type { RowidList } from "./rowids";
import {
  TooManyRows,
  type ColumnSource,
  type Filled,
  type Provenance,
  type ReadingSource,
  type TableSpec,
} from "./source";
import type { ColumnStore } from "./store";
import { KIND, ValueList } from "./values/value-list";
import { SharedWork, takeStep, type Steps, type Work } from "./work";

/** A read that is under way. Whoever needs one of its columns takes its next step, so a cancelled one resumes. */
interface Fill {
  names: string[];
  steps: Steps<void>;
  takers: number;
}

/** One table's columns. They are read when first needed, and share the store's memory with every other table's. */
export class StoredTable<Source extends ColumnSource = ColumnSource> {
  readonly shared = new SharedWork();
  private knownRowids: RowidList | undefined;
  private allRows: Rows | undefined;
  private refusal: TooManyRows | undefined;
  private readonly unsuitable = new Set<string>();
  private readonly fills = new Set<Fill>();
  private readonly id: string;

  /**
   * @param rowidNames The columns that are the rowid under some name.
   * @param provenance Without it, nothing outlives a write.
   */
  constructor(
    readonly spec: TableSpec,
    readonly source: Source,
    readonly judge: Judge,
    readonly store: ColumnStore,
    private readonly rowidNames: string[],
    private readonly provenance?: Provenance,
  ) {
    this.id = store.newId();
    if (this.isCurrent()) this.knownRowids = store.rowids.get(this.sourceKey());
  }

  /** Known once anything has been loaded. */
  get rowids(): RowidList {
    return this.knownRowids!;
  }

  get everyRow(): Rows {
    return (this.allRows ??= this.store.firstRows(this.rowids.count));
  }

  /** A key for something of this table's in one of the store's caches. */
  keyFor(...parts: unknown[]): string {
    return `${this.id} ${JSON.stringify(parts)}`;
  }

  isRowid(column: string): boolean {
    return this.rowidNames.includes(column);
  }

  canRead(column: string): boolean {
    return this.isRowid(column) || (this.source.has?.(column) ?? true);
  }

  /** These columns are never to be held. */
  leaveToSql(columns: Iterable<string>): void {
    for (const column of columns) this.unsuitable.add(column);
  }

  /** For a table that will not be asked again. Its columns make way for others in their turn. */
  forget(): void {
    this.store.rowids.delete(this.sourceKey());
  }

  /** Whether using these columns needs no reading. */
  holds(columns: ColumnSpec[]): boolean {
    const isHeld = ({ name, computed }: ColumnSpec): boolean => {
      if (!computed) return this.isRowid(name) || this.find(name) !== undefined;
      return this.hasComputed(computed) || (!this.readsInPlace(computed) && computed.inputs.every(isHeld));
    };
    return this.knownRowids !== undefined && columns.every(isHeld);
  }

  /** Whether SQLite had better work it out as it reads the table, than the store from its inputs. */
  readsInPlace({ inputs, arithmetic, hasBulkyInput = false }: Computation): boolean {
    const mayBeLong = ({ affinity, computed }: ColumnSpec): boolean =>
      computed ? this.readsInPlace(computed) : affinity === "TEXT" || affinity === "BLOB";
    const hasLongInput = inputs.length === 0 || (inputs.length > 1 && inputs.some(mayBeLong));
    return this.source.isLocal && !arithmetic && (hasBulkyInput || hasLongInput);
  }

  /** The table's own columns that these are, or are still to be worked out from. */
  sourcesOf(columns: ColumnSpec[]): ColumnSpec[] {
    return columns.flatMap((spec) => {
      const { computed } = spec;
      if (!computed) return spec;
      return this.hasComputed(computed) || this.readsInPlace(computed) ? [] : this.sourcesOf(computed.inputs);
    });
  }

  private hasComputed({ overInputs }: Computation): boolean {
    return this.store.columns.get(this.keyFor("derived", overInputs)) !== undefined;
  }

  /** One of the table's own columns, or undefined if it cannot be held. */
  async column(spec: ColumnSpec, work: Work): Promise<StoredColumn | undefined> {
    return (await this.load([spec], work)).get(spec.name);
  }

  /** Reads, in one pass, those of the columns that are not held. Gives those that can be held. */
  async load(columns: ColumnSpec[], work: Work): Promise<Map<string, StoredColumn>> {
    const loaded = new Map<string, StoredColumn>();
    const distinct = [...new Map(this.sourcesOf(columns).map((spec) => [spec.name, spec])).values()];
    let missing = distinct.filter(({ name }) => !this.isRowid(name));
    for (let heldBytes = 0; ;) {
      for (const { name } of missing) {
        const column = this.find(name);
        if (column) heldBytes += loaded.set(name, column) && column.heldBytes;
      }
      missing = missing.filter(({ name }) => !loaded.has(name) && !this.unsuitable.has(name));
      if (this.knownRowids && (missing.length === 0 || heldBytes > this.store.columns.mostBytes / 2)) break;
      await this.fill(missing, work);
    }
    for (const { name } of distinct) if (this.isRowid(name)) loaded.set(name, this.rowidColumn());
    return loaded;
  }

  /** Takes one of the table's own columns, as it was just read. */
  keep(name: string, column: StoredColumn): void {
    this.store.columns.set(this.keyToKeep(name), column, column.heldBytes);
  }

  private find(name: string): StoredColumn | undefined {
    return this.isCurrent(name) ? this.store.columns.get(this.sourceKey(name)) : undefined;
  }

  /** The key of a column as the file has it, or with none, of the rowids. */
  private sourceKey(column?: string): string {
    return this.provenance ? JSON.stringify([this.provenance.name, column]) : this.keyFor("own", column);
  }

  private isCurrent(column?: string): boolean {
    return this.store.versions.get(this.sourceKey(column)) === this.provenance?.versionOf(column);
  }

  /** Notes which version is about to be kept, and gives its key. */
  private keyToKeep(column?: string): string {
    if (this.provenance) this.store.versions.set(this.sourceKey(column), this.provenance.versionOf(column));
    return this.sourceKey(column);
  }

  private async fill(missing: ColumnSpec[], work: Work): Promise<void> {
    const source: ColumnSource = this.source;
    if (this.refusal) throw this.refusal;
    if ("borrow" in source) return this.keepAll(await source.borrow(missing, work));
    const helps = ({ names }: Fill): boolean =>
      missing.length === 0 || missing.some(({ name }) => names.includes(name));
    const fill = [...this.fills].find(helps) ?? this.begin(source, missing);
    fill.takers++;
    try {
      while (this.fills.has(fill)) await takeStep(fill.steps, work);
    } finally {
      fill.takers--;
    }
  }

  private begin(source: ReadingSource, columns: ColumnSpec[]): Fill {
    for (const abandoned of this.fills) if (abandoned.takers === 0) this.fills.delete(abandoned);
    const fill: Fill = {
      names: columns.map(({ name }) => name),
      takers: 0,
      steps: this.readAndKeep(source, columns, () => this.fills.delete(fill)),
    };
    this.fills.add(fill);
    return fill;
  }

  private async *readAndKeep(
    source: ReadingSource,
    specs: ColumnSpec[],
    onEnd: () => void,
  ): AsyncGenerator<void, void> {
    try {
      this.keepAll(yield* source.read(specs, this.store.columns.mostBytes / 2));
    } catch (error) {
      if (error instanceof TooManyRows) this.refusal = error;
      throw error;
    } finally {
      onEnd();
    }
  }

  private keepAll({ rowids, columns }: Filled<RowidList>): void {
    if (rowids && !this.knownRowids) this.store.rowids.set(this.keyToKeep(), (this.knownRowids = rowids));
    for (const [name, column] of columns) {
      // One that the store would drop at once would be read for ever.
      if (!column || column.heldBytes > this.store.columns.mostBytes / 2) this.unsuitable.add(name);
      else this.keep(name, column);
    }
  }

  rowidColumn(): StoredColumn {
    const key = this.keyFor("rowid");
    const known = this.store.columns.get(key);
    if (known) return known;
    const { rowids } = this;
    const size = rowids.count + 1;
    const [numbers, codes] = [new Float64Array(size), newCodes(rowids.count, size)];
    for (let code = 1; code < size; code++) {
      numbers[code] = rowids.at(code - 1);
      codes[code - 1] = code;
    }
    const values = new ValueList(size, new Uint8Array(size).fill(KIND.INTEGER, 1), numbers, new Uint8Array());
    const column = new StoredColumn(values, codes);
    return this.store.columns.set(key, column, column.heldBytes);
  }
}
