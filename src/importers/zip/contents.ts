import { HEADER_BYTES } from "../../sqlite/file-format/header";
import { isSqlite } from "../../sqlite/file-format/parse-header";
import { checkLimit } from "../limits";
import { DATABASE_EXTENSION } from "../recognise";
import { Refusal } from "../refusal";
import type { ZipMember } from "../types";
import { excerpts } from "../wording";
import { readDirectory, type ZipEntry } from "./directory";
import { headOfEntry } from "./extract";

const DATA = /\.(csv|tsv|tab|psv|json|jsonl|ndjson|geojson|parquet|xls[xmb]?|ods|sql)(\.gz)?$/i;
/** A transit feed's tables end so, and so does prose. */
const PERHAPS_DATA = /\.(txt|dat|data)$|^[^.]*$/i;
const ABOUT_THE_DATA = /^(read_?me|licen[cs]e|copying|changelog|metadata|datapackage)(\.(txt|json))?$/i;
const LEFT_BY_THE_SYSTEM = /\/$|(^|\/)(__MACOSX\/|\.[^./]|Thumbs\.db$)/;
/** A database under an unusual name is looked for among this many of the largest files. */
const MOST_SNIFFED = 20;

export const nameOf = ({ path }: ZipEntry): string => path.split("/").at(-1)!;

/** The kind of document that a zip is, where it is one and not a folder of files. */
export function documentKind(entries: ZipEntry[]): "xlsx" | "xls" | "ods" | "other" | undefined {
  const has = (pattern: RegExp): boolean => entries.some(({ path }) => pattern.test(path));
  if (has(/^xl\/workbook\.bin$/i)) return "xls";
  if (has(/^_rels\/\.rels$/i)) return "xlsx";
  if (has(/^content\.xml$/) && has(/^META-INF\/manifest\.xml$/)) return "ods";
  return has(/^Index\/Document\.iwa$/) ? "other" : undefined;
}

async function filesIn(zip: Blob): Promise<ZipEntry[]> {
  const entries = await readDirectory(zip);
  return documentKind(entries) ? [] : entries.filter(({ path }) => !LEFT_BY_THE_SYSTEM.test(path));
}

/** Empty for a workbook, and for a zip that its import will refuse. */
export async function dataFilesIn(zip: Blob): Promise<ZipMember[]> {
  const files = await filesIn(zip).catch(() => []);
  const wanted = files.filter((entry) => isData(entry) && entry.size > 0);
  const leftOut = files.filter((entry) => !wanted.includes(entry)).map(({ path }) => path);
  return wanted.map((entry, i) => ({
    entry,
    name: nameOf(entry),
    mayBeProse: !DATA.test(entry.path),
    leftOut: i === 0 ? leftOut : [],
  }));
}

const isData = (entry: ZipEntry): boolean => isDataName(nameOf(entry));

/** Whether a file in a zip or a folder is worth importing. */
export function isDataName(name: string): boolean {
  return (DATA.test(name) || PERHAPS_DATA.test(name)) && !ABOUT_THE_DATA.test(name);
}

export interface ZippedDatabase {
  entry: ZipEntry;
  log?: ZipEntry;
  leftOut: string[];
}

/** The database that a zip holds. With none, it checks that the data files are few enough bytes to import. */
export async function databaseIn(zip: Blob): Promise<ZippedDatabase | undefined> {
  const files = await filesIn(zip);
  const others = files.filter(({ path }) => !DATA.test(path)).sort((a, b) => b.size - a.size);
  const databases: ZipEntry[] = [];
  for (const entry of others.filter(({ path }, i) => i < MOST_SNIFFED || DATABASE_EXTENSION.test(path))) {
    const head = await headOfEntry(zip, entry, HEADER_BYTES).catch((error) => {
      if (DATABASE_EXTENSION.test(entry.path)) throw error;
    });
    if (head && isSqlite(head)) databases.push(entry);
  }
  const [entry, second] = databases;
  if (second) {
    const names = excerpts(databases.map(({ path }) => path));
    throw new Refusal(`The zip file holds several databases: ${names}. Unzip it, and open them together.`);
  }
  if (!entry) {
    checkLimit(
      "fileBytes",
      files.filter(isData).reduce((sum, { size }) => sum + size, 0),
    );
    return undefined;
  }
  const log = files.find(({ path, size }) => path === `${entry.path}-wal` && size > 0);
  const isOwn = (path: string): boolean => path.replace(/-(wal|shm)$/, "") === entry.path;
  return { entry, log, leftOut: files.map(({ path }) => path).filter((path) => !isOwn(path)) };
}
