import {
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type AsyncBuffer,
  type Compressors,
} from "hyparquet";
import { compressors as codecs } from "hyparquet-compressors";
import { messageOf } from "../../common/errors";
import type { Job } from "../job";
import { checkLimit } from "../limits";
import { chooseConventions } from "../reading/conventions";
import { noteRounding } from "../reading/notes";
import { TableReading } from "../reading/table-reading";
import { Refusal } from "../refusal";
import { ValueColumn, type Column, type Value } from "../table/column";
import { PREVIEW_ROWS, sendPreview } from "../table/preview";
import { writeTable } from "../table/write-table";
import { prepareColumn, isDecimal } from "./cells";
import { DecimalColumn } from "./decimal-column";
import { TEMPORAL_PARSERS } from "./temporal";

const ROWS_PER_BATCH = 2000;

// The LZ4 decoders fail on an empty page, which a column of nulls has. A page's size is its own claim.
const compressors: Compressors = Object.fromEntries(
  Object.entries(codecs).map(([name, decompress]) => [
    name,
    (input: Uint8Array, length: number) => {
      checkLimit("rowGroupBytes", length);
      return length === 0 ? new Uint8Array() : decompress(input, length);
    },
  ]),
);

export async function importParquet(job: Job): Promise<void> {
  const { blob, table } = job.input;
  const file: AsyncBuffer = {
    byteLength: blob.size,
    slice: (start, end) => blob.slice(start, end).arrayBuffer(),
  };
  const metadata = await refuseOnFailure(parquetMetadataAsync(file));
  const columns = parquetSchema(metadata).children;
  checkLimit("columns", columns.length);
  for (const group of metadata.row_groups) checkLimit("rowGroupBytes", Number(group.total_byte_size));
  const decimals = columns.map(({ element }) =>
    isDecimal(element) && element.repetition_type !== "REPEATED" ? new DecimalColumn() : undefined,
  );
  const converters = columns.map(prepareColumn);
  const options = { file, metadata, compressors, parsers: TEMPORAL_PARSERS, utf8: false };

  const headings = columns.map((column) => column.element.name);
  const conventions = chooseConventions(job, "parquet");
  const newLiteralColumn = (position: number): Column<Value> => decimals[position] ?? new ValueColumn(job);
  const reading = new TableReading(job, { name: table, headings, conventions, newLiteralColumn });

  const readRows = async (rowStart: number, rowEnd: number): Promise<unknown[][]> => {
    let rows: unknown[][] = [];
    await refuseOnFailure(parquetRead({ ...options, rowStart, rowEnd, onComplete: (all) => (rows = all) }));
    return rows;
  };
  const cellsOf = (row: unknown[]): Value[] => converters.map((convert, i) => convert(row[i]));

  // A row group may be the whole file, of which this decodes only the first pages.
  if (job.onPreview) {
    const first = await readRows(0, Math.min(PREVIEW_ROWS, Number(metadata.num_rows)));
    sendPreview(job, headings, first.map(cellsOf));
  }
  await writeTable<Value>(job, {
    name: table,
    headings,
    reading,
    async *read(onProgress) {
      let rowStart = 0;
      for (const group of metadata.row_groups) {
        const rowEnd = rowStart + Number(group.num_rows);
        const rows = await readRows(rowStart, rowEnd);
        for (let at = 0; at < rows.length; at += ROWS_PER_BATCH) {
          yield rows.slice(at, at + ROWS_PER_BATCH).map(cellsOf);
          onProgress((rowStart + at) / Number(metadata.num_rows));
        }
        rowStart = rowEnd;
      }
    },
  });
  reading.columns.forEach(({ answer, type }, i) => {
    const rounded = decimals[i]?.rounded;
    if (rounded && type === "REAL" && !answer) noteRounding(job, headings[i]!, rounded);
  });
}

async function refuseOnFailure<T>(reading: Promise<T>): Promise<T> {
  try {
    return await reading;
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal(
      `The Parquet file cannot be read (${messageOf(error)}). ` +
        "It may be cut off, damaged or encrypted: download or export it again.",
    );
  }
}
