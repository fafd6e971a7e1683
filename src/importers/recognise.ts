import { readBytes, startsWith } from "./bytes";
import { Refusal } from "./refusal";
import { markedEncoding } from "./text/marks";
import type { Format, ImportInput } from "./types";

const HEAD_BYTES = 64 * 1024;
const SECTOR_BYTES = 512;
export const NOT_A_FORMAT =
  "This is none of the formats that Loupe reads: SQLite, CSV, TSV, JSON, Parquet, XLSX or a SQL script.";

const EXTENSIONS: [RegExp, Format][] = [
  [/\.(csv|tsv|tab|psv)(\.gz)?$/i, "csv"],
  [/\.(json|jsonl|ndjson|geojson)(\.gz)?$/i, "json"],
  [/\.sql(\.gz)?$/i, "sql"],
];
const DATABASE_EXTENSION = /\.(db3?|sqlite3?|s3db|sl3|sqlcipher|gpkg|mbtiles)(\.gz)?$/i;

const SQL_PREAMBLE = /^(?:\s+|--[^\n\r]*|\/\*[\s\S]*?\*\/|\.[a-z]+\b[^\n\r]*|;)*/;
const SQL_START = new RegExp(
  "^(?:(?:create|drop|alter)\\s+(?:(?:temp|temporary|unique|virtual)\\s+)?(?:table|view|index|trigger)\\s" +
    "|(?:insert|replace)\\s+(?:or\\s+\\w+\\s+)?into\\s|pragma\\s+[\\w.]+\\s*[=(;]" +
    "|begin(?:\\s+(?:deferred|immediate|exclusive))?(?:\\s+transaction\\s*;|\\s*;\\s*[\\r\\n]))",
  "i",
);
// A header such as `[id],[name]` or `"id","name"` starts as JSON does, but does not go on so.
const JSON_START =
  /^\s*(?:\{\s*["}]|\[\s*(?:[[{"]|\]\s*$|(?:-?\d[\d.eE+-]*|true|false|null)\s*(?:,|\]\s*$)))/;

/** The format that the address or the file's name claims. */
export function claimedFormat({ hint, fileName }: ImportInput): Format | undefined {
  return hint ?? EXTENSIONS.find(([pattern]) => pattern.test(fileName))?.[1];
}

/** Text that is nothing else goes to the CSV importer, which decides whether it is a table. */
export async function recognise(input: ImportInput): Promise<Format> {
  const head = await readBytes(input.blob, 0, HEAD_BYTES);
  const text = new TextDecoder(markedEncoding(head) ?? "utf-8").decode(head);
  if (text.startsWith("PAR1") && head.includes(0)) return "parquet";
  if (startsWith(head, [0x50, 0x4b, 3, 4]) || startsWith(head, [0x50, 0x4b, 5, 6])) return "xlsx";
  if (startsWith(head, [0xd0, 0xcf, 0x11, 0xe0])) {
    throw new Refusal(
      "This is an old Office file (such as .xls) or a workbook with a password. " +
        "Save it as .xlsx without a password, or as CSV.",
    );
  }
  if (isBinary(text)) throw new Refusal(describeBinary(input, head));
  if (JSON_START.test(text)) return "json";
  if (SQL_START.test(text.replace(SQL_PREAMBLE, ""))) return "sql";
  const claimed = claimedFormat(input);
  if (claimed === "json" && (/^\s*[[{/]/.test(text) || !/\n\s*\S/.test(text.trim()))) return "json";
  if (claimed === "sql" && /;\s*$|^\s*(--|\/\*|select\s|with\s)/im.test(text)) return "sql";
  return "csv";
}

function isBinary(text: string): boolean {
  // eslint-disable-next-line no-control-regex
  const controls = text.match(/[\x00\x02-\x08\x0e-\x19]/g)?.length ?? 0;
  return controls > 1 && controls > text.length / 100;
}

function describeBinary({ fileName, blob }: ImportInput, head: Uint8Array): string {
  const looksRandom = new Set(head.subarray(0, SECTOR_BYTES)).size > 200;
  return DATABASE_EXTENSION.test(fileName) || (looksRandom && blob.size % SECTOR_BYTES === 0)
    ? `${NOT_A_FORMAT} It may be an encrypted database, which must be decrypted first.`
    : `${NOT_A_FORMAT} Convert it to one of them.`;
}
