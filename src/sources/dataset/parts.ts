import { foldName } from "../../common/fold-name";
import { sha256Hex } from "../../core/formats/hash";
import type { Choice, Format, ImportInput, ImportReport } from "../../importers/types";
import { refTo, type Part, type StoredFile } from "../../storage/stored-file";
import type { Address } from "../address";
import { importInputs } from "../files/import-inputs";
import { lastSegment } from "../names";

export interface DataFile {
  file: StoredFile;
  hint?: Format;
}

/** A part, and what to read it from. */
export interface Wanted {
  part: Part;
  input: ImportInput;
}

/** What a database holds of each file. */
export interface Held {
  parts: Part[];
  reports: ImportReport[];
}

export const isSamePart = (a: Part, b: Part): boolean =>
  a.source.key === b.source.key && a.member === b.member;

export const isScript = ({ table }: Part): boolean => table.endsWith(".sql");

export const reportOf = ({ reports }: Held, part: Part): ImportReport | undefined =>
  reports.find(({ table }) => table === part.table);

/** The folded names of the tables that a part made or added rows to. */
export function tablesOf(held: Held, part: Part): string[] {
  return (reportOf(held, part)?.tables.map(({ name }) => name) ?? [part.table]).map(foldName);
}

/** In the order in which they are imported, and named as they would be in a new database. */
export async function wantedParts(files: DataFile[], choices: Address["choices"]): Promise<Wanted[]> {
  const named = files.map(({ file, hint }) => ({
    file,
    hint,
    blob: file.blob,
    fileName: file.name,
    segment: file.key.startsWith("url:") ? lastSegment(file.key.slice(4)) : file.name,
  }));
  return (await importInputs(named, choices)).map(({ from, input }) => {
    const { table, hint, choices, member } = input;
    return { input, part: { source: refTo(from.file), member: member?.entry.path, table, hint, choices } };
  });
}

/** Stored imports are found by this, so a change to it would have them all made again. */
export function importKey(parts: Part[], overCopy?: string[]): string {
  const recipe = parts.map(({ source, table, hint, choices }) => [
    source.key,
    source.revision,
    table,
    hint,
    choices,
  ]);
  return `import:${sha256Hex(JSON.stringify(overCopy ? [overCopy, recipe] : recipe))}`;
}

export function choicesIn(report: ImportReport | undefined): Choice[] {
  return report ? [...report.choices, ...report.tables.flatMap(({ readings = [] }) => readings)] : [];
}

/**
 * The first records did not list their parts, but their key is a hash of them, so a guess can be checked.
 * @param key The import's own key, or that of the import that a copy began from.
 */
export async function guessParts(
  key: string,
  madeFrom: string[],
  reports: ImportReport[],
  files: DataFile[],
  asked: Address["choices"],
): Promise<{ parts: Part[]; isCertain: boolean }> {
  const own = madeFrom.flatMap((source) => files.find(({ file }) => file.key === source) ?? []);
  const answered = new Map(reports.map(({ table, answers = {} }) => [table, answers]));
  const partsWith = async (choices: Address["choices"]): Promise<Part[]> =>
    (await wantedParts(own, choices)).map(({ part }) => part);
  for (const choices of [asked, answered]) {
    const parts = await partsWith(choices);
    if (importKey(parts) === key) return { parts, isCertain: true };
  }
  // A dropped file never changes, but a linked one may have.
  const inHand = (await partsWith(answered)).map((part) =>
    part.source.key.startsWith("file:") ? part : { ...part, source: { ...part.source, revision: "" } },
  );
  const leftOver = reports.filter(({ table }) => !inHand.some((part) => part.table === table));
  const absent = madeFrom
    .filter((source) => !own.some(({ file }) => file.key === source))
    .map((source, i): Part => {
      const { fileName: name = lastSegment(source), table = "" } = leftOver[i] ?? {};
      return { source: { key: source, name, revision: "" }, table, choices: answered.get(table) ?? {} };
    });
  return { parts: [...inHand, ...absent], isCertain: false };
}
