import { markdownTable } from "markdown-table";
import { downloadReply, textReply, type Reply } from "../reply";
import { isNumber, valueText } from "../value-text";
import { WholeFileWriter, type ExportValue } from "./row-writer";

const TYPE = "text/markdown; charset=utf-8";
/** Padding every cell of a column to match a longer one would make the file harder to read, not easier. */
const LONGEST_PADDED = 60;

/** Leaves nothing that Markdown would read as markup. An underscore inside a word is none. */
function cellText(value: ExportValue): string {
  if (typeof value !== "string") return valueText(value);
  return value
    .replace(/[\\`*[\]<>|~&$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, "\\$&")
    .replace(/\r\n?|\n/g, "<br>");
}

/** Writes a GitHub-flavoured Markdown table. */
export class MarkdownWriter extends WholeFileWriter {
  protected build(header: string[]): Reply {
    const { lines } = this;
    const align = header.map((_, i) => {
      const values = lines.map((cells) => cells[i]).filter((value) => value !== null);
      return values.length > 0 && values.every(isNumber) ? "r" : null;
    });
    const table = [header, ...lines].map((cells) => cells.map(cellText));
    const alignDelimiters = table.every((cells) => cells.every(({ length }) => length <= LONGEST_PADDED));
    const body = new Blob([markdownTable(table, { align, alignDelimiters }), "\n"]);
    if (!this.request.href.flag("_dl")) return textReply(body, TYPE);
    return downloadReply(body, TYPE, `${this.source.name}.md`);
  }
}
