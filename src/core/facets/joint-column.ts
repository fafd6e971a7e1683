import type { CodedColumn } from "./coded-column";

const MOST_CELLS = 2 ** 16;

/** For each chunk, the positions of the rows that match. */
export type RowMask = Uint16Array[];

/** For a column, which of its codes pass the filters: 1 or 0. */
export type Passes = ReadonlyMap<CodedColumn, Uint8Array>;

/**
 * Several columns as one: each row has a cell, numbered by its codes in them all. One pass over the rows
 * then counts for every member, and a filter on a member needs no pass at all.
 */
export class JointColumn {
  private readonly chunks: Uint16Array[];
  private readonly cellCount: number;
  private readonly totals: Uint32Array;

  /** As many of the columns as fit, those with the fewest values first. */
  static membersOf(columns: CodedColumn[]): CodedColumn[] {
    let cells = 1;
    const smallestFirst = columns.toSorted((a, b) => a.codeCount - b.codeCount);
    return smallestFirst.filter((column) => (cells *= column.codeCount) <= MOST_CELLS);
  }

  constructor(
    readonly members: CodedColumn[],
    everyRow: RowMask,
  ) {
    this.cellCount = members.reduce((cells, column) => cells * column.codeCount, 1);
    this.chunks = everyRow.map(({ length }, chunk) => {
      if (members.length === 1) return members[0]!.chunks[chunk]!;
      const cells = new Uint16Array(length);
      for (const column of members) appendDigit(cells, column.chunks[chunk]!, column.codeCount);
      return cells;
    });
    this.totals = countCodes(this.chunks, this.cellCount, everyRow);
  }

  get heldBytes(): number {
    return this.members.length === 1 ? 0 : this.chunks.reduce((sum, cells) => sum + cells.byteLength, 0);
  }

  /** For each member, the rows with each of its codes. @param mask The rows left by other filters, if any. */
  count(mask: RowMask | undefined, passes: Passes): Map<CodedColumn, Uint32Array> {
    const { members } = this;
    const cells = mask ? countCodes(this.chunks, this.cellCount, mask) : this.totals;
    const counts = members.map((column) => new Uint32Array(column.codeCount));
    const filters = members.map((column) => passes.get(column));
    const codes = members.map(() => 0);
    for (let cell = 0; cell < cells.length; cell++) {
      let rows = cells[cell]!;
      for (let i = members.length - 1, rest = cell; i >= 0 && rows > 0; i--) {
        const code = (codes[i] = rest % counts[i]!.length);
        rest = (rest - code) / counts[i]!.length;
        rows *= filters[i]?.[code] ?? 1;
      }
      for (let i = 0; i < members.length && rows > 0; i++) counts[i]![codes[i]!]! += rows;
    }
    return new Map(members.map((column, i) => [column, counts[i]!]));
  }
}

function appendDigit(cells: Uint16Array, codes: Uint16Array, base: number): void {
  for (let i = 0; i < cells.length; i++) cells[i] = cells[i]! * base + codes[i]!;
}

export function countCodes(chunks: Uint16Array[], codeCount: number, mask: RowMask): Uint32Array {
  const counts = new Uint32Array(codeCount);
  mask.forEach((positions, chunk) => addCounts(counts, positions, chunks[chunk]!));
  return counts;
}

function addCounts(counts: Uint32Array, positions: Uint16Array, codes: Uint16Array): void {
  for (let i = 0; i < positions.length; i++) counts[codes[positions[i]!]!]!++;
}
