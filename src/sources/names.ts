import { foldName } from "../sqlite/sql-text";

export const IMPORT_DATABASE = "data";

/** Still percent-encoded. */
export function lastSegment(url: string): string {
  return url.startsWith("data:") ? "" : url.split(/[?#]/)[0]!.split("/").at(-1)!;
}

export function fileNameOf(url: string): string {
  const segment = lastSegment(url);
  try {
    return decodeURIComponent(segment) || url.slice(0, 80);
  } catch {
    return segment;
  }
}

/** Gives out names, each unlike those before it. */
export class Namer {
  private readonly taken: Set<string>;

  /** @param firstSuffix What the first repeat of a name ends with. */
  constructor(
    private readonly firstSuffix: number,
    reserved: string[] = [],
  ) {
    this.taken = new Set(reserved);
  }

  unique(wanted: string): string {
    let name = wanted;
    for (let n = this.firstSuffix; this.taken.has(foldName(name)); n++) name = `${wanted}_${n}`;
    this.taken.add(foldName(name));
    return name;
  }
}

export function databaseName(fileName: string): string {
  return fileName.replace(/\.gz$/i, "").replace(/(?<=.)\.[^.]*$/, "") || "database";
}

/** Datasette Lite's rule, which old links rely on. */
export function tableName(segment: string): string {
  return segment.split(".")[0]!.trim() || "table";
}
