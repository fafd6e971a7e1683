import { isZip, readBytes, startsWith } from "./bytes";
import { isHtml, standsInForData } from "./html/signs";
import { NOT_THE_FILE } from "./html/web-page";
import { Refusal } from "./refusal";
import { dumpDialect, otherServer, scriptDialect } from "./sql/dump/dialect";
import { markedEncoding } from "./text/marks";
import type { Format, ImportInput } from "./types";
import { describeUnreadBytes, describeUnreadText } from "./unread-formats";

export const HEAD_BYTES = 64 * 1024;
const SECTOR_BYTES = 512;
export const NOT_A_FORMAT =
  "This is none of the formats that Loupe reads: SQLite, CSV, TSV, JSON, Parquet, XLSX, XLS, ODS, HTML tables or a SQL script.";

const EXTENSIONS: [RegExp, Format][] = [
  [/\.(csv|tsv|tab|psv)(\.gz)?$/i, "csv"],
  [/\.(json|jsonl|ndjson|geojson)(\.gz)?$/i, "json"],
  [/\.sql(\.gz)?$/i, "sql"],
];
export const DATABASE_EXTENSION = /\.(db3?|sqlite3?|s3db|sl3|sqlcipher|gpkg|mbtiles)(\.gz)?$/i;

const SQL_PREAMBLE = /^(?:\s+|--[^\n\r]*|\/\*[\s\S]*?\*\/|\.[a-z]+\b[^\n\r]*|;)*/;
const SQL_START = new RegExp(
  "^(?:(?:create|drop|alter)\\s+(?:(?:temp|temporary|unique|virtual)\\s+)?(?:table|view|index|trigger)\\s" +
    "|(?:insert|replace)\\s+(?:or\\s+\\w+\\s+)?into\\s|pragma\\s+[\\w.]+\\s*[=(;]" +
    "|begin(?:\\s+(?:deferred|immediate|exclusive))?(?:\\s+transaction\\s*;|\\s*;\\s*[\\r\\n]))",
  "i",
);
const DUMP_START =
  /^(?:(?:set|use|select|lock|copy|create|drop|start|source|delimiter|begin|truncate)[\s;]|\\[a-z]|$)/i;
const MYSQL_PREAMBLE = /^(?:\s+|(?:#|--|mysqldump:|warning:)[^\n\r]*|\/\*[\s\S]*?\*\/|;)*/i;
// A header such as `[id],[name]` or `"id","name"` starts as JSON does, but does not go on so.
const JSON_START =
  /^\s*(?:\{\s*["}]|\[\s*(?:[[{"]|\]\s*$|(?:-?\d[\d.eE+-]*|true|false|null)\s*(?:,|\]\s*$)))/;

const JSON_COMMENTS = /^(?:\s+|\/\/[^\n\r]*|\/\*[\s\S]*?\*\/)*/;
/** The line that opens a Markdown code block of JSON. */
export const JSON_FENCE =
  /^ {0,3}(`{3,}|~{3,}) *(?:(?:nd|geo)?json[cl5]?|js|javascript)? *[\r\n]+(?=\s*[[{/])/im;
const XML_WORKBOOK =
  /^\s*<[^]*?(?:<(?:\w+:)?Workbook\s[^>]*:office:spreadsheet|<office:document\s[^>]*\.spreadsheet")/;

type Named = Pick<ImportInput, "hint" | "fileName">;

/** The format that the address or the file's name claims. */
export function claimedFormat({ hint, fileName }: Named): Format | undefined {
  return hint ?? EXTENSIONS.find(([pattern]) => pattern.test(fileName))?.[1];
}

export async function recognise(input: ImportInput): Promise<Format> {
  const head = await readBytes(input.blob, 0, HEAD_BYTES);
  const format = formatOf(head, input, input.blob.size);
  if (format !== "csv" || input.choices.delimiter) return format;
  const unread = describeUnreadText(decodeHead(head), claimedFormat(input) === "csv");
  if (unread) throw new Refusal(`${NOT_A_FORMAT} ${unread}`);
  return format;
}

function decodeHead(head: Uint8Array): string {
  return new TextDecoder(markedEncoding(head) ?? "utf-8").decode(head);
}

/** Text that is nothing else goes to the CSV importer, which decides whether it is a table. */
export function formatOf(head: Uint8Array, input: Named, size = head.length): Format {
  const unread = describeUnreadBytes(head);
  if (unread) throw new Refusal(`${NOT_A_FORMAT} ${unread}`);
  const text = decodeHead(head);
  if (text.startsWith("PAR1") && head.includes(0)) return "parquet";
  if (isZip(head)) return "xlsx";
  if (startsWith(head, [0xd0, 0xcf, 0x11, 0xe0]) || isBareBiff(head)) return "xls";
  if (XML_WORKBOOK.test(text)) return "xls";
  if (standsInForData(text, input.fileName)) throw new Refusal(NOT_THE_FILE);
  if (isHtml(text, input.fileName)) return "html";
  if (text.startsWith("PGDMP") && head.includes(0)) {
    throw new Refusal("This is a pg_dump archive. Make a plain dump of it: pg_restore --file dump.sql FILE");
  }
  // A MySQL dump may hold BLOBs as they are.
  if (isBinary(text) && dumpDialect(text) !== "mysql") throw new Refusal(describeBinary(input, head, size));
  if (JSON_START.test(text.replace(JSON_COMMENTS, ""))) return "json";
  const statements = text.replace(SQL_PREAMBLE, "");
  if (SQL_START.test(statements)) return "sql";
  const claimed = claimedFormat(input);
  if (isForServer(text, claimed)) return "sql";
  if (claimed === "json" && (/^\s*[[{/]/.test(text) || !/\n\s*\S/.test(text.trim()))) return "json";
  if (claimed === "sql" && /;\s*$|^\s*(--|\/\*|select\s|with\s)/im.test(text)) return "sql";
  return hasJsonFence(text, claimed) ? "json" : "csv";
}

/** A header such as `start date` begins as a script does, so more is asked of one that no program wrote. */
function isForServer(text: string, claimed: Format | undefined): boolean {
  const start = text.replace(SQL_PREAMBLE, "").replace(MYSQL_PREAMBLE, "");
  if (!DUMP_START.test(start) && !SQL_START.test(start)) return false;
  if (dumpDialect(text)) return true;
  return claimed !== "csv" && /(;|^go)\s*$/im.test(text) && Boolean(scriptDialect(text) ?? otherServer(text));
}

/** Excel 2 to 4 wrote their records with no container around them. */
function isBareBiff(head: Uint8Array): boolean {
  return (
    head[0] === 9 && [0, 2, 4, 8].includes(head[1]!) && [4, 6, 8, 16].includes(head[2]!) && head[3] === 0
  );
}

/** One inside a quoted cell is only that cell's text. */
function hasJsonFence(text: string, claimed: Format | undefined): boolean {
  const at = text.search(JSON_FENCE);
  return at === 0 || (at > 0 && claimed !== "csv" && text.slice(0, at).split('"').length % 2 === 1);
}

function isBinary(text: string): boolean {
  // eslint-disable-next-line no-control-regex
  const controls = text.match(/[\x00\x02-\x08\x0e-\x19]/g)?.length ?? 0;
  return controls > 1 && controls > text.length / 100;
}

function describeBinary({ fileName }: Named, head: Uint8Array, size: number): string {
  const looksRandom = new Set(head.subarray(0, SECTOR_BYTES)).size > 200;
  return DATABASE_EXTENSION.test(fileName) || (looksRandom && size % SECTOR_BYTES === 0)
    ? `${NOT_A_FORMAT} It may be an encrypted database, which must be decrypted first.`
    : `${NOT_A_FORMAT} Convert it to one of them.`;
}
