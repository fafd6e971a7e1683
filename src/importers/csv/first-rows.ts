import { readBytes } from "../bytes";
import { Job } from "../job";
import { claimedFormat } from "../recognise";
import { PREVIEW_ROWS, sendPreview } from "../table/preview";
import type { ImportInput, Preview } from "../types";
import { chooseDialect } from "./dialect";
import { chooseLayout } from "./layout";
import { parseRecords } from "./records";

const HEAD_BYTES = 16 * 1024;
const LINE_FEED = 10;

/**
 * Previews a plain CSV file from its first few lines, without waiting for a worker and SQLite to start. Any other
 * file is previewed by its import. It rejects if those lines are not UTF-8, or cannot be parsed.
 */
export async function previewCsv(input: ImportInput, onPreview: (preview: Preview) => void): Promise<void> {
  if (input.member || input.choices.encoding || claimedFormat(input) !== "csv") return;
  const bytes = await readBytes(input.blob, 0, HEAD_BYTES);
  const text = new TextDecoder("utf-8", { fatal: true }).decode(
    bytes.subarray(0, bytes.lastIndexOf(LINE_FEED) + 1),
  );
  const head = { text, isWhole: false };
  // Choosing a layout writes nothing, so it needs no database.
  const job = Object.assign(new Job(input, undefined as never, [], () => undefined), { onPreview });
  const { dialect, isEvidentTable } = chooseDialect(job, head);
  const { headings, rowsAbove } = chooseLayout(job, head, dialect).header;
  const rows = parseRecords(text, dialect, false).rows.slice(rowsAbove);
  if (isEvidentTable && rows.length >= PREVIEW_ROWS) sendPreview(job, headings, rows);
}
