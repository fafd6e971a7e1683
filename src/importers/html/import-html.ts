import { plural } from "../../common/counts";
import type { Job } from "../job";
import { checkLimit } from "../limits";
import { NOT_A_FORMAT } from "../recognise";
import { Refusal } from "../refusal";
import { openText } from "../text/open-text";
import { TextFile } from "../text/text-file";
import { excerpts } from "../wording";
import { importSheets } from "../workbook/import-sheets";
import { gridOf, tidy } from "./grid";
import { readTables } from "./tables";

const ROWS_PER_BATCH = 2000;
const LONGEST_NAME = 60;
const DECLARED_ENCODING = /<(?:meta\b[^>]*charset|\?xml\b[^>]*encoding)\s*=\s*["']?([\w-]+)/i;

/** Reads each table of a page as a sheet of a workbook, which is how banks and portals mean theirs. */
export async function importHtml(job: Job): Promise<void> {
  checkLimit("oldWorkbookBytes", job.input.blob.size);
  const file = await openPage(job);
  const all = (await readTables(file.pieces((fraction) => job.progress(fraction / 2)))).map((table) => {
    const { rows: grid, merges } = gridOf(table.rows);
    const filled = grid.map((row) => row.filter(Boolean).length).filter(Boolean);
    return { ...table, grid, merges, filled, isGrid: filled.filter((count) => count > 1).length > 1 };
  });
  const grids = all.filter(({ isGrid }) => isGrid);
  // A list of one column, or a header with no rows, is data only where there is nothing better.
  const tables =
    grids.length > 0
      ? grids
      : all.filter(({ holdsTables, filled }) => !holdsTables && (filled.length > 1 || filled[0]! > 1));
  if (tables.length === 0) throw await noTable(file);
  const skipped = all.filter((table) => !tables.includes(table) && table.filled.length > 0);
  if (skipped.length > 0) {
    const texts = excerpts(skipped.map(({ grid }) => grid.flat().filter(Boolean).join(", ")));
    job.note(`Skipped ${plural(skipped.length, "table")} with only one row or column: ${texts}.`);
  }
  const sheets = tables.map(({ title, grid, merges }, i) => {
    const name = tidy(title);
    return {
      name: name && name.length <= LONGEST_NAME ? name : `${job.input.table}_${i + 1}`,
      open: () => ({ read: () => batchesOf(grid), merges }),
    };
  });
  await importSheets(job, sheets);
}

/** The encoding that a page names holds, unless its bytes are plainly Unicode. */
async function openPage(job: Job): Promise<TextFile> {
  const file = await openText(job);
  const choice = job.report.choices.find(({ key }) => key === "encoding")!;
  if (job.input.choices.encoding === choice.value || file.encoding.startsWith("utf")) return file;
  const declared = encodingCalled(DECLARED_ENCODING.exec((await file.head(1)).text)?.[1]);
  if (!declared || declared.startsWith("utf")) return file;
  if (!choice.options.some(({ value }) => value === declared))
    choice.options = [...choice.options, { value: declared, label: declared }];
  choice.value = declared;
  delete choice.doubt;
  return new TextFile(job.input.blob, declared);
}

function encodingCalled(label: string | undefined): string | undefined {
  try {
    return label && new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

async function noTable(file: TextFile): Promise<Refusal> {
  const way = /<frameset|WorksheetSource/i.test((await file.head(1)).text)
    ? "Its sheets are in a folder beside it: open the .htm files in that, or save the workbook as .xlsx."
    : "Use the data's raw or direct download address, or save the page once its table shows.";
  return new Refusal(`${NOT_A_FORMAT} It is an HTML web page with no table of data. ${way}`);
}

/** Copies, since the rows are trimmed as they are read and may be read twice. */
function* batchesOf(grid: string[][]): Generator<(string | null)[][]> {
  for (let at = 0; at < grid.length; at += ROWS_PER_BATCH)
    yield grid
      .slice(at, at + ROWS_PER_BATCH)
      .map((row) => row.slice(0, row.findLastIndex(Boolean) + 1).map((text) => text || null));
}
