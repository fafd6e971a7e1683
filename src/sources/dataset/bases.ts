import type { ImportReport } from "../../importers/types";
import type { StoredFile } from "../../storage/stored-file";
import type { Address } from "../address";
import { stateOf } from "../files/history";
import type { Library } from "../files/library";
import { guessParts, importKey, type DataFile } from "./parts";
import { importOver, type Base, type ReadingContext } from "./reading";

/** What a stored import or a working copy holds. The first releases' records leave that to be worked out. */
export async function baseOf(
  file: StoredFile,
  files: DataFile[],
  asked: Address["choices"],
  library: Library,
): Promise<Base & { isCertain: boolean }> {
  if (file.parts)
    return { file, parts: file.parts, reports: file.reports as ImportReport[], isCertain: true };
  const key = file.role === "copy" ? file.baseRevision! : file.key;
  const reports = ((await library.get(key).catch(() => undefined))?.reports ?? []) as ImportReport[];
  return { file, reports, ...(await guessParts(key, file.madeFrom!, reports, files, asked)) };
}

/**
 * Two working copies as one, for an address that names a file of each. Undefined if they cannot be joined, since
 * they have a file or a table's name in common. Both stay as they are until the next write.
 */
export async function joinCopies(
  base: Base,
  other: Base,
  context: ReadingContext,
): Promise<Base | undefined> {
  const { library, runImport, reporter } = context;
  const shares = other.parts.some((part) =>
    base.parts.some(({ source, table }) => source.key === part.source.key || table === part.table),
  );
  if (shares || base.file.isTabOnly || other.file.isTabOnly) return undefined;
  const held = { parts: [...base.parts, ...other.parts], reports: [...base.reports, ...other.reports] };
  const key = importKey(held.parts, [stateOf(base.file).reading, base.file.revision, other.file.revision]);
  const earlier = await library.get(key).catch(() => undefined);
  if (earlier) return { ...held, file: earlier };

  reporter.progress({ label: "Bringing your changes together" });
  const onto = { database: base.file.blob, dropped: [], takenIn: other.file.blob };
  const { patch } = await runImport([], reporter.signal, () => {}, onto);
  if (!patch) return undefined;
  const [ours, theirs] = [stateOf(base.file), stateOf(other.file)];
  const joined = importOver(base.file, patch, held, {
    reading: key,
    edits: ours.edits + theirs.edits,
    tables: new Map([...ours.tables, ...theirs.tables]),
    hasUncountedEdits: ours.hasUncountedEdits || theirs.hasUncountedEdits,
  });
  const file = library.hold({
    ...joined,
    // To undo a change from before this would take the other copy's with it.
    layers: joined.layers!.map((layer) => ({ ...layer, label: undefined })),
    takesIn: [...(joined.takesIn ?? []), [other.file.key, other.file.revision]],
    isPrivate: joined.isPrivate || other.file.isPrivate,
  });
  return { ...held, file };
}
