import { Namer } from "./names";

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
