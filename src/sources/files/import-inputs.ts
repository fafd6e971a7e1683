import { readBytes, isZip } from "../../importers/bytes";
import type { ImportInput } from "../../importers/types";
import { nameTables } from "../table-names";

export type FileToImport = Pick<ImportInput, "blob" | "fileName" | "hint"> & {
  /** What its table is named after. */
  segment: string;
};

/** An input for each file, or for each data file in a zip, in the order in which they are imported. */
export async function importInputs<File extends FileToImport>(
  files: File[],
  choices: ReadonlyMap<string, Record<string, string>>,
): Promise<{ input: ImportInput; from: File }[]> {
  const parts = [];
  for (const from of files) {
    const { blob, fileName, hint, segment } = from;
    const members = isZip(await readBytes(blob, 0, 4))
      ? await (await import("../../importers/zip/contents")).dataFilesIn(blob)
      : [];
    if (members.length === 0) parts.push({ from, fileName, hint, segment, member: undefined });
    for (const member of members) parts.push({ from, fileName: member.name, segment: member.name, member });
  }
  return nameTables(parts).map(({ from, table, hint, member }) => ({
    from,
    input: {
      blob: from.blob,
      fileName: from.fileName,
      table,
      hint,
      member,
      choices: choices.get(table) ?? {},
    },
  }));
}
