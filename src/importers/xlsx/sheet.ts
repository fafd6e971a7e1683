import { checkLimit } from "../limits";
import type { Value } from "../table/column";
import type { OnProgress, TextFile } from "../text/text-file";
import { damaged, parseXml, type XmlListener } from "./archive";
import type { Merge } from "../workbook/merged-cells";
import { numberCell } from "../workbook/number-formats";
import { RichText, unescapeText, type Workbook } from "./workbook";

const LAST_ROW = 1_048_576;
const MERGE = /<(?:\w+:)?mergeCell\s[^<>]*?ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)["'][^<>]*>/g;
const LONGEST_MERGE_TAG = 200;

/** Collects a sheet's rows, with empty ones for those that the file leaves out, so that numbers match. */
export class SheetReader implements XmlListener {
  /** Formulas whose result was not saved with the workbook. */
  uncalculated = 0;
  private rows: Value[][] = [];
  private row: Value[] = [];
  private rowNumber = 0;
  private cell = { column: -1, type: "n", style: 0, stored: "", hasFormula: false };
  private readonly richText = new RichText();

  constructor(private readonly workbook: Workbook) {}

  async *read(file: TextFile, onProgress?: OnProgress): AsyncGenerator<Value[][], void> {
    for (const steps = parseXml(file, this, onProgress); !(await steps.next()).done; this.rows = []) {
      yield this.rows;
    }
  }

  open(name: string, attribute: (name: string) => string | undefined): void {
    if (name === "c") {
      const reference = attribute("r");
      const column = reference ? columnOf(reference) : this.cell.column + 1;
      const [type, style] = [attribute("t") ?? "n", Number(attribute("s") ?? 0)];
      this.cell = { column, type, style, stored: "", hasFormula: false };
    } else if (name === "row") {
      const number = Math.min(Number(attribute("r") ?? 0), LAST_ROW);
      while (++this.rowNumber < number) this.rows.push([]);
      this.row = [];
      this.cell.column = -1;
    } else {
      this.richText.open(name);
    }
  }

  close(name: string, text: string): void {
    if (name === "v") this.cell.stored = text;
    else if (name === "f") this.cell.hasFormula = true;
    else if (name === "c") this.store(this.value());
    else if (name === "row") this.rows.push(this.row);
    else this.richText.close(name, text);
  }

  private store(value: Value): void {
    if (value === "") return;
    checkLimit("columns", this.cell.column + 1);
    while (this.row.length < this.cell.column) this.row.push(null);
    this.row[this.cell.column] = value;
  }

  private value(): Value {
    const { type, style, stored, hasFormula } = this.cell;
    const { sharedStrings, displays, countsFrom1904 } = this.workbook;
    if (type === "inlineStr") return this.richText.take() || stored;
    if (stored === "") {
      if (hasFormula && type !== "str") this.uncalculated++;
      return "";
    }
    if (type === "b") return stored === "1" || stored === "true";
    if (type === "s") {
      const text = sharedStrings[Number(stored)];
      if (text === undefined) throw damaged("a cell's text is missing");
      return text;
    }
    if (type !== "n" || Number.isNaN(Number(stored))) return unescapeText(stored);
    // Programs other than Excel write whole numbers that are longer than a double holds.
    if (/^-?\d{16,}$/.test(stored)) return BigInt(stored);
    return numberCell(Number(stored), displays[style], countsFrom1904);
  }
}

/** A sheet lists these after its rows. To search its text for them takes a fraction of the time of parsing it twice. */
export async function mergesIn(file: TextFile): Promise<Merge[]> {
  const merges: Merge[] = [];
  let unfinished = "";
  for await (const piece of file.pieces()) {
    const text = unfinished + piece;
    for (const [, letters, top, bottom] of text.includes("mergeCell") ? text.matchAll(MERGE) : [])
      merges.push({ column: columnOf(letters!), top: Number(top) - 1, bottom: Number(bottom) - 1 });
    unfinished = text.slice(text.lastIndexOf(">") + 1).slice(-LONGEST_MERGE_TAG);
  }
  return merges;
}

/** From 0, for a reference such as `AB12`. */
function columnOf(reference: string): number {
  let column = 0;
  for (const letter of reference.toUpperCase().replace(/[^A-Z]/g, "")) {
    column = column * 26 + parseInt(letter, 36) - 9;
  }
  return column - 1;
}
