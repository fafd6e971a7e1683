import { isGzip, isZip, readBytes } from "../../importers/bytes";
import { NOT_THE_FILE, WEB_PAGE } from "../../importers/html/web-page";
import { HEADER_BYTES } from "../../sqlite/file-format/header";
import { isSqlite, parseHeader, isWal } from "../../sqlite/file-format/parse-header";
import type { StoredFile } from "../../storage/files";
import { formatBytes } from "../notices";

export const SNIFFED_BYTES = 1024;
const SEARCHED_FOR_A_TABLE = 16_000_000;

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

export const LONE_LOG =
  "It is a database's write-ahead log. Drop it together with the database that it belongs to.";

/** Whether a dropped database may be missing its `-wal` file. Merging that file in clears the header's WAL flag. */
export async function mayLackLog({ key, blob }: StoredFile): Promise<boolean> {
  return key.startsWith("file:") && parseHeader(await headOf(blob, HEADER_BYTES)).usesWal;
}
