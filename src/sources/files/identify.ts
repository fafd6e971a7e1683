import { isRecord } from "../../core/config/lookup";
import { isGzip, isZip, readBytes } from "../../importers/bytes";
import { NOT_THE_FILE, WEB_PAGE } from "../../importers/html/signs";
import { HEADER_BYTES, isSqlite, parseHeader, isWal } from "../../sqlite/file-format/header";
import type { StoredFile } from "../../storage/files";
import { configText } from "../config/config-text";
import { formatBytes } from "../notices";

const SNIFFED_BYTES = 1024;
const SEARCHED_FOR_A_TABLE = 16_000_000;
const LARGEST_SNIFFED_METADATA = 2_000_000;

export type FileKind = "database" | "gzip" | "zip" | "wal" | "other";

export interface Identified {
  blob: Blob;
  name: string;
  kind: FileKind;
}

export function headOf(blob: Blob, length = SNIFFED_BYTES): Promise<Uint8Array> {
  return readBytes(blob, 0, length);
}

/** Judges a file by its content. Throws the reason when it is plainly not what the visitor meant to open. */
export async function identify(blob: Blob): Promise<FileKind> {
  if (blob.size === 0) throw new Error("The file is empty (0 bytes). Export or upload it again.");
  const head = await headOf(blob);
  if (isGzip(head)) return "gzip";
  if (isZip(head)) return "zip";
  if (isWal(head)) return "wal";
  if (isSqlite(head)) {
    assertWhole(head, blob.size);
    return "database";
  }
  const text = new TextDecoder().decode(head);
  if (WEB_PAGE.test(text) && !(await hasTable(blob))) throw new Error(NOT_THE_FILE);
  if (text.startsWith("version https://git-lfs")) {
    throw new Error(
      "It is a Git LFS pointer, not the file itself. GitHub Pages does not serve LFS files: " +
        "use the file's media.githubusercontent.com address, or commit it without LFS.",
    );
  }
  return "other";
}

async function hasTable(page: Blob): Promise<boolean> {
  return /<table\b/i.test(await page.slice(0, SEARCHED_FOR_A_TABLE).text());
}

export function assertWhole(head: Uint8Array, size: number): void {
  const header = head.length >= HEADER_BYTES ? parseHeader(head) : undefined;
  if (header && !header.pageSize)
    throw new Error("The database is corrupt: its header is damaged. Get a fresh copy.");
  const expected = header?.fileSize ?? header?.pageSize;
  if (expected !== undefined && size >= expected) return;
  const ofExpected = expected ? ` of its ${formatBytes(expected)}` : "";
  throw new Error(
    `The database is cut off: it has only ${formatBytes(size)}${ofExpected}. Copy or download it again.`,
  );
}

const METADATA_KEY =
  /^(title|description(_html)?|(source|license|about)(_url)?|databases|home_report|settings|plugins|custom_units|extra_(css|js)_urls)$/;

/** Data may well have a list called `reports`. */
const areReports = (value: unknown): boolean =>
  isRecord(value) &&
  Object.values(value).every((report) => isRecord(report) && typeof report.body === "string");

/** Whether a dropped file describes data rather than holds it. */
export async function isMetadata(blob: Blob, name: string): Promise<boolean> {
  if (/\.ya?ml$/i.test(name)) return true;
  // UTF-16 has a mark and zeros before its first brace.
  const start = (await blob.slice(0, SNIFFED_BYTES).text()).replace(/[\0\ufffd]/g, "");
  if (blob.size > LARGEST_SNIFFED_METADATA || !/^\s*\{/.test(start)) return false;
  const isNamedSo = /(^|[._-])metadata([._-].*)?\.json$|^(datasette|loupe)\.json$/i.test(name);
  try {
    const document = JSON.parse(await configText(blob, name)) as Record<string, unknown>;
    const keys = Object.keys(document);
    const known = keys.filter((key) =>
      key === "reports"
        ? areReports(document[key])
        : METADATA_KEY.test(key) && (key !== "databases" || !Array.isArray(document[key])),
    );
    return known.length > 0 && (isNamedSo || known.length === keys.length);
  } catch {
    // Its mistake is better explained as one in metadata.
    return isNamedSo;
  }
}

export const LONE_LOG =
  "It is a database's write-ahead log. Drop it together with the database that it belongs to.";

/** A folded database no longer carries the mark, so one that does was dropped alone. */
export async function mayLackLog({ key, blob }: StoredFile): Promise<boolean> {
  return key.startsWith("file:") && parseHeader(await headOf(blob, HEADER_BYTES)).usesWal;
}
