import { Parser } from "htmlparser2";
import { checkLimit } from "../limits";
import type { Cell, Row } from "./grid";

export interface HtmlTable {
  /** Its caption, or the heading above it. */
  title: string;
  rows: Row[];
  holdsTables: boolean;
}

interface OpenTable extends HtmlTable {
  section: string;
  /** Counts the sections, since no cell spans two. */
  group: number;
  row?: Row;
  cell?: Cell;
}

const UNSEEN = new Set(["script", "style", "template", "title", "xml", "select", "noscript", "svg"]);
const TABLE_PARTS = new Set(["table", "thead", "tbody", "tfoot", "tr", "td", "th"]);
const STARTS_A_LINE = /^(br|p|div|li|h[1-6]|hr|dt|dd)$/;
const TITLES = /^(h[1-6]|caption)$/;

/** The tables of a page, in the order in which they start. Nothing in it is run or fetched. */
export async function readTables(pieces: AsyncIterable<string>): Promise<HtmlTable[]> {
  const collector = new TableCollector();
  const parser = new Parser(collector, { recognizeSelfClosing: true });
  for await (const piece of pieces) parser.write(piece);
  parser.end();
  return collector.tables;
}

class TableCollector {
  readonly tables: OpenTable[] = [];
  private readonly open: OpenTable[] = [];
  /** How many elements deep the parser is in one that does not show. */
  private unseenDepth = 0;
  private title: string | undefined;
  private lastHeading = "";

  onopentag(name: string, attributes: Record<string, string>): void {
    const table = this.open.at(-1);
    if (this.unseenDepth > 0 || UNSEEN.has(name) || (table?.cell && isHiddenInCell(name, attributes))) {
      this.unseenDepth++;
    } else if (name === "table") {
      if (table) table.holdsTables = true;
      const started = { title: this.lastHeading, rows: [], holdsTables: false, section: "tbody", group: 0 };
      this.tables.push(started);
      this.open.push(started);
      this.lastHeading = "";
    } else if (table && TABLE_PARTS.has(name)) startPart(table, name, attributes);
    else if (TITLES.test(name) && !table?.cell) this.title = "";
    else if (STARTS_A_LINE.test(name)) this.ontext(" ");
    // Otherwise 10 with a footnote 2 would be 102.
    else if (name === "sup" && /\d$/.test(table?.cell?.text ?? "")) this.ontext("^");
  }

  ontext(text: string): void {
    if (this.unseenDepth > 0) return;
    const cell = this.open.at(-1)?.cell;
    if (this.title !== undefined) this.title += text;
    else if (cell) checkLimit("cellBytes", (cell.text += text).length);
  }

  onclosetag(name: string): void {
    const table = this.open.at(-1);
    if (this.unseenDepth > 0) this.unseenDepth--;
    else if (name === "table") this.open.pop();
    else if (TITLES.test(name) && this.title !== undefined) {
      if (name === "caption" && table) table.title = this.title;
      else this.lastHeading = this.title;
      this.title = undefined;
    } else if (table && TABLE_PARTS.has(name)) {
      table.cell = undefined;
      if (name === "td" || name === "th") return;
      table.row = undefined;
      if (name !== "tr") [table.section, table.group] = ["tbody", table.group + 1];
    } else if (STARTS_A_LINE.test(name)) this.ontext(" ");
  }
}

function startPart(table: OpenTable, name: string, { colspan, rowspan }: Record<string, string>): void {
  table.cell = undefined;
  if (name !== "tr" && name !== "td" && name !== "th") {
    [table.section, table.group, table.row] = [name, table.group + 1, undefined];
    return;
  }
  if (name === "tr" || !table.row)
    table.rows.push((table.row = { cells: [], section: table.section, group: table.group }));
  if (name === "tr") return;
  const span = (value = ""): number => Math.max(1, parseInt(value) || 1);
  table.cell = {
    text: "",
    isHeading: name === "th",
    across: span(colspan),
    down: rowspan === "0" ? Infinity : span(rowspan),
  };
  table.row.cells.push(table.cell);
}

/** Such as a key to sort by, or the mark of a reference. A hidden row is still data. */
function isHiddenInCell(name: string, attributes: Record<string, string>): boolean {
  if (TABLE_PARTS.has(name)) return false;
  const isReference = name === "sup" && /\b(reference|footnote)/.test(attributes.class ?? "");
  return isReference || "hidden" in attributes || /display\s*:\s*none/i.test(attributes.style ?? "");
}
