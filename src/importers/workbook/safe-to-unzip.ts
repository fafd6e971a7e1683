import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { checkLimit } from "../limits";
import { readDirectory } from "../zip/directory";
import { piecesOf } from "../zip/extract";

/** About what SheetJS needs for a cell, and what one takes in the XML when it is written out. */
const BYTES_PER_CELL = 32;
const BARE_VALUE = /(<table:table-cell\b[^>]*value-type[^>]*)\/>/g;
const ROW_OR_CELL = /<table:(table-row|table-cell)\b([^>]*)>/g;

/** The zip as SheetJS should have it, unless it holds too much. */
export async function safeToUnzip(zip: Blob, bytes: Uint8Array): Promise<Uint8Array> {
  if (!(await survey(zip)).hasBareValues) return bytes;
  // SheetJS takes a cell with a value and no text for an empty one, unless it has a closing tag.
  const files = unzipSync(bytes);
  const content = strFromU8(files["content.xml"]!).replace(BARE_VALUE, "$1></table:table-cell>");
  return zipSync({ ...files, "content.xml": strToU8(content) }, { level: 0 });
}

/** SheetJS unpacks a zip whole, trusts no declared size, and makes every copy of a repeated cell. */
async function survey(zip: Blob): Promise<{ hasBareValues: boolean }> {
  const entries = await readDirectory(zip);
  checkLimit(
    "oldWorkbookBytes",
    entries.reduce((sum, { size }) => sum + size, 0),
  );
  const decoder = new TextDecoder("latin1");
  let cells = 0;
  let rows = 1;
  let hasBareValues = false;
  for (const entry of entries) {
    let rest = "";
    for await (const piece of piecesOf(zip, entry)) {
      if (entry.path !== "content.xml") continue;
      const text = rest + decoder.decode(piece);
      const cut = text.lastIndexOf(">") + 1;
      rest = text.slice(cut);
      for (const [, tag, attributes = ""] of text.slice(0, cut).matchAll(ROW_OR_CELL)) {
        const repeats = Number(/-repeated=["'](\d+)/.exec(attributes)?.[1] ?? 1);
        hasBareValues ||= attributes.includes("value-type") && attributes.endsWith("/");
        if (tag === "table-row") rows = repeats;
        else if (attributes.includes("value-type") || !attributes.endsWith("/")) cells += rows * repeats;
      }
      checkLimit("oldWorkbookBytes", cells * BYTES_PER_CELL);
    }
  }
  return { hasBareValues };
}
