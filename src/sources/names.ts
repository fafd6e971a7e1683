import { foldName, freeName } from "../common/fold-name";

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
    const name = freeName(wanted, (one) => this.taken.has(foldName(one)), { first: this.firstSuffix });
    this.taken.add(foldName(name));
    return name;
  }
}

export function databaseName(fileName: string): string {
  return fileName.replace(/\.gz$/i, "").replace(/(?<=.)\.[^.]*$/, "") || "database";
}
