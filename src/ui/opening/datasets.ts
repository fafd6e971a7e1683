import { plural } from "../../common/counts";
import { addChoices } from "../../sources/address";
import { stateOf } from "../../sources/files/history";
import { fileNameOf } from "../../sources/names";
import { sourcesOf, type StoredFile } from "../../storage/stored-file";

/** Something to carry on with: a database, or files that were opened together, and the edits made to it. */
export interface Listed {
  /** What opens it. */
  file: StoredFile;
  copy?: StoredFile;
  /** The keys of the files that it was made from. */
  sources: string[];
}

const sourceKeysOf = ({ key, role, madeFrom }: StoredFile): string[] =>
  madeFrom ?? [role === "copy" ? key.slice("copy:".length) : key];

/** Each file is in one entry, unless it was opened with two different sets of files. @param files Newest first. */
export function listDatasets(files: StoredFile[]): Listed[] {
  const edited = files
    .filter(({ role }) => role === "copy")
    .map((copy) => {
      const file = files.find(({ overCopy }) => overCopy === copy.revision) ?? copy;
      return { file, copy, sources: sourceKeysOf(file) };
    });
  // An address that names a file of a working copy opens that copy.
  const isEdited = (key: string): boolean => edited.some(({ sources }) => sources.includes(key));
  const unedited: Listed[] = files
    .filter(({ role }) => role !== "copy" && role !== "metadata")
    .map((file) => ({ file, sources: sourceKeysOf(file) }))
    .filter(({ sources }) => !sources.some(isEdited));
  const rank = ({ file, sources }: Listed): number => sources.length + (file.role === "import" ? 0.5 : 0);
  const covers = (other: Listed, one: Listed): boolean =>
    one.sources.every((key) => other.sources.includes(key)) &&
    (rank(other) - rank(one) || unedited.indexOf(one) - unedited.indexOf(other)) > 0;
  return [...edited, ...unedited.filter((one) => !unedited.some((other) => covers(other, one)))].sort(
    (a, b) => b.file.storedAt - a.file.storedAt,
  );
}

/** The names of a dataset's files. @param all Where to look them up, for a record that has only their keys. */
export function filesIn(file: StoredFile, all: StoredFile[] = []): string {
  const nameOf = (key: string): string | undefined =>
    all.find((one) => one.key === key)?.name ??
    (key.startsWith("url:") ? fileNameOf(key.slice(4)) : undefined);
  const listed = sourcesOf(file).map(({ name }) => name);
  const names = listed.length > 0 ? listed : sourceKeysOf(file).flatMap((key) => nameOf(key) ?? []);
  return names.join(", ") || file.name;
}

export function editsIn(file: StoredFile): string {
  const { edits, hasUncountedEdits } = stateOf(file);
  if (hasUncountedEdits) return "edits";
  return edits > 0 ? plural(edits, "edit") : "no edits left";
}

/** The query string that opens a stored file. @param byId Picks this working copy, where its files would not. */
export function searchFor(file: StoredFile, byId = false): string {
  const { role, id, parts = [], reports } = file;
  const params = new URLSearchParams();
  for (const one of id && byId ? [`file:${id}`] : sourceKeysOf(file)) {
    const hint = parts.find(({ source }) => source.key === one)?.hint;
    if (one.startsWith("file:")) params.append("file", one.slice("file:".length));
    else if (one.startsWith("url:"))
      params.append(role === "metadata" ? role : (hint ?? "url"), one.slice("url:".length));
  }
  addChoices(params, reports);
  const text = params.toString().replace(/%2F|%3A/g, decodeURIComponent);
  return text ? `?${text}` : "./";
}
