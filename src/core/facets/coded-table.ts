import type { Budget } from "../../sqlite/budget";
import type { Connection } from "../../sqlite/connection";
import type { Statement } from "../../sqlite/statements/statement";
import { MIN_INTEGER } from "../../sqlite/values";
import { CodedColumn } from "./coded-column";
import { JointColumn, type RowMask } from "./joint-column";

/** Consecutive rows. A table is read a chunk at a time, so that reading can be cancelled and resumed. */
export interface Chunk {
  length: number;
  firstRowid: number;
  /** Absent when the rowids have no gaps. */
  rowids: Float64Array | undefined;
}

/** The coded columns of one table. */
export class CodedTable {
  readonly chunks: Chunk[] = [];
  /** Least recently used first. */
  readonly columns = new Map<string, CodedColumn>();
  /** Expressions that were tried and had too many distinct values. */
  readonly tooVaried = new Set<string>();
  private hasLastChunk = false;
  private joint: JointColumn | undefined;
  private positions: Uint16Array | undefined;

  /** @param from The table and `rowid` its rowid, as SQL. */
  constructor(
    private readonly connection: Connection,
    readonly from: string,
    readonly rowid: string,
    private readonly chunkRows: number,
  ) {}

  get heldBytes(): number {
    const rowids = this.chunks.reduce((sum, chunk) => sum + (chunk.rowids?.byteLength ?? 0), 0);
    return [...this.columns.values()].reduce(
      (sum, column) => sum + column.heldBytes,
      rowids + (this.joint?.heldBytes ?? 0),
    );
  }

  get everyRow(): RowMask {
    const positions = (this.positions ??= Uint16Array.from({ length: this.chunkRows }, (_, i) => i));
    return this.chunks.map(({ length }) => positions.subarray(0, length));
  }

  /** Joins what it can of some complete columns. Only the latest is kept: it serves while the facets stay. */
  jointOf(columns: CodedColumn[]): JointColumn {
    const members = JointColumn.membersOf(columns);
    const kept = this.joint?.members;
    const isSame = kept?.length === members.length && members.every((member) => kept.includes(member));
    return (this.joint = isSame ? this.joint! : new JointColumn(members, this.everyRow));
  }

  drop(expression: string): void {
    this.columns.delete(expression);
    this.joint = undefined;
  }

  isComplete(expression: string): boolean {
    return this.hasLastChunk && this.columns.get(expression)?.chunks.length === this.chunks.length;
  }

  /** Reads one more chunk of the expressions that are furthest behind. Returns false when none is left. */
  async readMore(expressions: string[], budget: Budget): Promise<boolean> {
    const columns = expressions.filter((text) => !this.tooVaried.has(text)).map((text) => this.use(text));
    const unfinished = columns.filter((column) => !this.isComplete(column.expression));
    if (unfinished.length === 0) return false;
    const index = Math.min(...unfinished.map((column) => column.chunks.length));
    const batch = unfinished.filter((column) => column.chunks.length === index);
    const previous = this.chunks[index - 1];
    const start = previous ? BigInt(rowidAt(previous, previous.length - 1) + 1) : MIN_INTEGER;
    const sql = `select ${[this.rowid, ...batch.map((column) => column.expression)].join(", ")}
      from ${this.from} not indexed where ${this.rowid} >= :start order by ${this.rowid}`;
    await this.connection.run({ sql, params: { start }, budget }, (rows) =>
      this.readChunk(rows, batch, index),
    );
    for (const { expression } of batch.filter((column) => column.isTooVaried)) {
      this.columns.delete(expression);
      this.tooVaried.add(expression);
    }
    return true;
  }

  private use(expression: string): CodedColumn {
    const column = this.columns.get(expression) ?? new CodedColumn(expression);
    this.columns.delete(expression);
    this.columns.set(expression, column);
    return column;
  }

  private readChunk(rows: Statement, batch: CodedColumn[], index: number): void {
    const rowids = new Float64Array(this.chunkRows);
    const codes = batch.map(() => new Uint16Array(this.chunkRows));
    let length = 0;
    for (; length < this.chunkRows && rows.step(); length++) {
      const rowid = (rowids[length] = rows.api.column_double(rows.pointer, 0));
      for (let i = 0; i < batch.length; i++) {
        const column = batch[i]!;
        const code = (codes[i]![length] = column.coder.code(rows, i + 1));
        if (code < column.sampleRowids.length) continue;
        column.sampleRowids.push(rowid);
        // Large values must not fill the memory before the chunk ends.
        if (column.isTooVaried) return;
      }
    }
    const hasGaps = length > 0 && rowids[length - 1]! - rowids[0]! !== length - 1;
    this.chunks[index] ??= {
      length,
      firstRowid: rowids[0]!,
      rowids: hasGaps ? rowids.subarray(0, length) : undefined,
    };
    this.hasLastChunk ||= length < this.chunkRows;
    batch.forEach((column, i) => column.chunks.push(codes[i]!));
  }
}

export function rowidAt(chunk: Chunk, position: number): number {
  return chunk.rowids ? chunk.rowids[position]! : chunk.firstRowid + position;
}
