import type { ImportInput, ImportProgress, Preview } from "./types";

const MS_BETWEEN_REPORTS = 200;

/** A smaller file is imported before its preview could be read. */
const LEAST_PREVIEWED_BYTES = 2e6;

const sizeOf = ({ blob, member }: ImportInput): number => member?.entry.size ?? blob.size;

export const isWorthPreviewing = (input: ImportInput): boolean => sizeOf(input) >= LEAST_PREVIEWED_BYTES;

const bytesIn = (inputs: ImportInput[]): number => inputs.reduce((sum, input) => sum + sizeOf(input), 0);

/** Makes one measure of progress from the steps of an import, each weighed by the bytes that it reads. */
export class Meter {
  private readonly totalBytes: number;
  private begunBytes = 0;
  private fraction = 0;
  private reportedAt = -Infinity;

  /** @param readings How many times the inputs will be read. */
  constructor(
    inputs: ImportInput[],
    readings: number,
    private readonly report: (progress: ImportProgress) => void,
  ) {
    this.totalBytes = bytesIn(inputs) * readings || 1;
  }

  /** Begins a step, and gives what it reports its own progress to. */
  next(fileName: string, inputs: ImportInput[]): (fraction: number, rows: number) => void {
    const [before, bytes] = [this.begunBytes, bytesIn(inputs)];
    this.begunBytes += bytes;
    return (fraction, rows) => {
      if (performance.now() - this.reportedAt < MS_BETWEEN_REPORTS) return;
      this.reportedAt = performance.now();
      this.fraction = Math.min(1, (before + fraction * bytes) / this.totalBytes);
      this.report({ fileName, fraction: this.fraction, rows });
    };
  }

  preview = (preview: Preview): void =>
    this.report({ fileName: preview.fileName, fraction: this.fraction, rows: 0, preview });
}
