import { foldName } from "../../common/fold-name";
import { Job } from "../job";
import type { Value } from "./column";
import type { TableSource } from "./source";

/** A file or a sheet that has been read once, and waits for the others of its stack. */
export interface Layer {
  job: StackingJob;
  source: TableSource<Value>;
  rows: number;
  stack: string;
  /** The choice that put it there. */
  key: string;
  notePrefix: string;
}

type Named = Pick<TableSource<unknown>, "name" | "partNumber">;

/** The import of a file, some of whose tables may be stacked with others rather than written. */
export class StackingJob extends Job {
  /** By sheet, since a file may be read again in another way. */
  readonly layers = new Map<number | undefined, Layer>();
  /** The folded names of all the import's stacks. A file whose table has such a name is in that stack. */
  stackNames: readonly string[] = [];

  stacks(source: Named): boolean {
    return this.placeOf(source).stack !== "";
  }

  setAside(source: TableSource<Value>, rows: number): void {
    const { notePrefix } = this;
    this.layers.set(source.partNumber, { job: this, source, rows, notePrefix, ...this.placeOf(source) });
  }

  private placeOf({ name, partNumber }: Named): Pick<Layer, "stack" | "key"> {
    const { choices } = this.input;
    const key = partNumber ? `into-${partNumber}` : "into";
    const stack = (choices[key] ?? choices.into)?.trim();
    return { key, stack: stack ?? (!partNumber && this.stackNames.includes(foldName(name)) ? name : "") };
  }
}
