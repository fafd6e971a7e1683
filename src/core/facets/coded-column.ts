import { ValueCoder } from "../../sqlite/statements/value-coder";

/** Codes are 16 bits. Past that, a facet is mostly single rows, and SQLite's sort is no slower. */
const MAX_DISTINCT_VALUES = 2 ** 16;
const MAX_DICTIONARY_BYTES = 16 * 1024 ** 2;

/** One expression's value in every row, as a code for each distinct value. */
export class CodedColumn {
  readonly chunks: Uint16Array[] = [];
  /** For each code, the first row that has it. SQLite is asked about that row in place of them all. */
  readonly sampleRowids: number[] = [];
  readonly coder = new ValueCoder();

  constructor(readonly expression: string) {}

  get heldBytes(): number {
    return this.chunks.reduce((sum, codes) => sum + codes.byteLength, this.coder.heldBytes);
  }

  get codeCount(): number {
    return this.sampleRowids.length;
  }

  get isTooVaried(): boolean {
    return this.coder.size > MAX_DISTINCT_VALUES || this.coder.heldBytes > MAX_DICTIONARY_BYTES;
  }
}
