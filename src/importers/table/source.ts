import type { Spelling } from "../../common/typed/spelling";
import type { OnProgress } from "../text/text-file";
import type { Choice, ImportedTable } from "../types";
import type { LearningColumn } from "./column";

/** A column of the source, as it is in the table. */
export interface WrittenColumn {
  position: number;
  name: string;
  /** The name of the column that holds its strays. */
  strays?: string;
}

export interface Explanation {
  readings: Choice[];
  spellings: Map<string, Spelling>;
  proofs: ImportedTable["proofs"];
}

/** Makes a table's columns, and decides how they are read. */
export interface ColumnReader<T> {
  newColumn(): LearningColumn<T>;
  /** Takes rows whose cells the columns have seen, for what one column tells about another. */
  compare(rows: T[][]): void;
  /** Brings the columns' types and methods up to date with the cells that they have seen. */
  settle(): void;
  explain(columns: WrittenColumn[]): Explanation;
}

export interface TableSource<T> {
  name: string;
  /** Which sheet it is, from 1, where the file has several. */
  partNumber?: number;
  /** It may grow while the rows are read. Rows may be shorter or longer. */
  headings: readonly string[];
  /** Whether to leave out a column that has neither a heading nor a value. */
  dropsBlankColumns?: boolean;
  firstColumnIsKey?: boolean;
  reading: ColumnReader<T>;
  /** Gives the same rows, in batches, each time that it is called. */
  read(onProgress: OnProgress): AsyncIterable<T[][]>;
}
