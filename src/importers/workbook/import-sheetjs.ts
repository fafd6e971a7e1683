import { read, set_cptable, type CellObject, type WorkBook } from "@e965/xlsx";
import { messageOf } from "../../common/errors";
import { MS_PER_DAY } from "../../common/iso-dates";
import { isZip, readBytes } from "../bytes";
import type { Job } from "../job";
import { checkLimit } from "../limits";
import { Refusal } from "../refusal";
import type { Value } from "../table/column";
import type { OnProgress } from "../text/text-file";
import { safeToUnzip } from "./safe-to-unzip";
import { importSheets, type ReadSheet } from "./import-sheets";
import { displayOf, numberCell } from "./number-formats";

const ROWS_PER_BATCH = 2000;
const SECTOR_BYTES = 512;
/** From Excel 97, text is Unicode. */
const FIRST_UNICODE_BIFF = 8;
// prettier-ignore
const ERRORS: Record<number, string> = {
  0x00: "#NULL!", 0x07: "#DIV/0!", 0x0f: "#VALUE!", 0x17: "#REF!", 0x1d: "#NAME?", 0x24: "#NUM!", 0x2a: "#N/A",
};

type Cells = (CellObject | undefined)[];

/** XLS, XLSB, ODS and the XML forms of both suites. XLSX has a reader that streams. */
export async function importWithSheetJs(job: Job): Promise<void> {
  const { blob } = job.input;
  checkLimit("oldWorkbookBytes", blob.size);
  const given = await readBytes(blob, 0);
  // SheetJS would read the stump of a workbook as text.
  if (given[0] === 0xd0 && given.length < SECTOR_BYTES) throw damaged("it ends early");
  const bytes = isZip(given) ? await safeToUnzip(blob, given) : given;
  let workbook = parse(bytes);
  if (((workbook as { opts?: { biff?: number } }).opts?.biff ?? FIRST_UNICODE_BIFF) < FIRST_UNICODE_BIFF) {
    set_cptable(await import("@e965/xlsx/dist/cpexcel.full.mjs"));
    workbook = parse(bytes);
  }
  const countsFrom1904 = Boolean(workbook.Workbook?.WBProps?.date1904);
  const sheets = workbook.SheetNames.map((name) => {
    const sheet = workbook.Sheets[name];
    // A chart's sheet holds a copy of the values that it plots.
    const rows = (sheet?.["!type"] === "chart" ? [] : (sheet?.["!data"] ?? [])) as (Cells | undefined)[];
    const read: ReadSheet = (onProgress) => batchesOf(rows, countsFrom1904, onProgress);
    const merges = (sheet?.["!merges"] ?? []).map(({ s, e }) => ({ column: s.c, top: s.r, bottom: e.r }));
    return { name, open: () => ({ read, merges }) };
  });
  await importSheets(job, sheets);
}

function parse(bytes: Uint8Array): WorkBook {
  try {
    return read(bytes, {
      dense: true,
      cellNF: true,
      cellText: false,
      cellFormula: false,
      cellHTML: false,
      UTC: true,
    });
  } catch (error) {
    const cause = messageOf(error);
    if (!/password|encrypt/i.test(cause)) throw damaged(cause);
    throw new Refusal("The workbook has a password. Save it without one, or as CSV.");
  }
}

function damaged(cause: string): Refusal {
  return new Refusal(
    `It is no workbook, or one that is cut off or damaged (${cause}). Save it as .xlsx or CSV.`,
  );
}

function* batchesOf(
  rows: (Cells | undefined)[],
  countsFrom1904: boolean,
  onProgress?: OnProgress,
): Generator<Value[][]> {
  for (let at = 0; at < rows.length; at += ROWS_PER_BATCH) {
    yield Array.from(rows.slice(at, at + ROWS_PER_BATCH), (cells = []) => {
      const row = Array.from(cells, (cell) => valueOf(cell, countsFrom1904));
      row.length = row.findLastIndex((value) => value !== null) + 1;
      checkLimit("columns", row.length);
      return row;
    });
    onProgress?.(at / rows.length);
  }
}

function valueOf(cell: CellObject | undefined, countsFrom1904: boolean): Value {
  const { t: type, v: value, z: format } = cell ?? {};
  if (type === "e") return ERRORS[Number(value)] ?? "#N/A";
  if (value instanceof Date) return isoOf(value);
  if (typeof value !== "number") return value === "" ? null : (value ?? null);
  const display = typeof format === "number" ? displayOf(format, undefined) : displayOf(0, format);
  // OpenDocument, unlike Excel, has dates before 1900.
  if (value < 0 && (display === "date" || display === "datetime")) {
    const epoch = countsFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 31);
    return isoOf(new Date(epoch + Math.round(value * MS_PER_DAY)));
  }
  return numberCell(value, display, countsFrom1904);
}

function isoOf(date: Date): string | null {
  return Number.isNaN(date.getTime()) ? null : date.toISOString().replace(/(T00:00:00)?\.000Z|Z/, "");
}
