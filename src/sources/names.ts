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

/** Datasette Lite's rule, which old links rely on. */
export function tableName(segment: string): string {
  return segment.split(".")[0]!.trim() || "table";
}

/** Puts SQL scripts first, and gives each file the table that its `segment` names. */
export function nameTables<File extends { fileName: string; segment: string; hint?: string }>(
  files: File[],
): (File & { table: string })[] {
  const isScript = ({ fileName, hint }: File): boolean => (hint ? hint === "sql" : /\.sql$/i.test(fileName));
  const [tables, scripts] = [new Namer(1), new Namer(1)];
  return [
    // A script names its own tables, so it must not use up the name of a CSV beside it.
    ...files
      .filter(isScript)
      .map((file) => ({ ...file, table: `${scripts.unique(tableName(file.segment))}.sql` })),
    ...files
      .filter((file) => !isScript(file))
      .map((file) => ({ ...file, table: tables.unique(tableName(file.segment)) })),
  ];
}
