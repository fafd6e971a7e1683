import { plural } from "../../common/counts";
import { isWorthPreviewing } from "../../importers/meter";
import type { Onto } from "../../importers/onto";
import { borrowedReadings } from "../../importers/stack/borrow";
import type { ImportInput, ImportProgress, ImportReport, ImportResult, Preview } from "../../importers/types";
import { wholePatch, type Patch } from "../../sqlite/writing/patch";
import type { Contents, EditState, Part, StoredFile } from "../../storage/stored-file";
import { stateOf, versionOf, withLayer } from "../files/history";
import { newFile, type Library, type Reporter } from "../files/library";
import { IMPORT_DATABASE } from "../names";
import type { Progress } from "../notices";
import { reportOf, tablesOf, type Held, isSamePart, type Wanted } from "./parts";
import { editsAfter, type Plan } from "./plan";

/** With `onto`, it gives a patch in place of a database. It gives neither if it failed. */
export type RunImport = (
  inputs: ImportInput[],
  signal: AbortSignal,
  onProgress: (progress: ImportProgress) => void,
  onto?: Onto<Blob>,
) => Promise<ImportResult & { patch?: Patch }>;

export interface ReadingContext {
  runImport: RunImport;
  library: Library;
  reporter: Reporter;
}

/** A database that is in hand, and what it holds. */
export interface Base extends Held {
  file: StoredFile;
}

export interface Reading {
  /** Absent when nothing could be read. */
  file?: StoredFile;
  reports: ImportReport[];
}

export function readInputs(
  inputs: ImportInput[],
  { runImport, reporter }: ReadingContext,
  verb: string,
  onto?: Onto<Blob>,
): ReturnType<RunImport> {
  let progress: Progress = { label: `${verb} ${inputs[0]!.fileName}`, fraction: 0 };
  let isOver = false;
  const show = (change: Partial<Progress>): void =>
    void (isOver || reporter.progress((progress = { ...progress, ...change })));
  const showPreview = (preview: Preview): void =>
    void (progress.preview?.fileName === preview.fileName || show({ preview }));
  const onProgress = ({ fileName, fraction, rows, preview }: ImportProgress): void => {
    if (preview) return showPreview(preview);
    show({
      label: `${verb} ${fileName}`,
      detail: rows > 0 ? `${plural(rows, "row")} so far` : undefined,
      fraction,
    });
  };
  show({});
  const large = inputs.find(isWorthPreviewing);
  // Whatever is wrong with the file is for its import to say.
  if (large)
    import("../../importers/csv/first-rows")
      .then(({ previewCsv }) => previewCsv(large, showPreview))
      .catch(() => undefined);
  return runImport(inputs, reporter.signal, onProgress, onto).finally(() => (isOver = true));
}

export function toContents({ parts, reports }: Held): Contents {
  return { madeFrom: [...new Set(parts.map(({ source }) => source.key))], parts, reports };
}

/** An import that lies on `base`. What it owes to working copies is passed on. */
export function importOver(
  base: StoredFile,
  patch: Patch,
  held: Held,
  state: EditState,
  label?: string,
): StoredFile {
  const contents = toContents(held);
  const { blob, layers } = withLayer(versionOf(base), patch, { state, contents, label });
  return {
    ...newFile(state.reading, `${IMPORT_DATABASE}.db`, "import", blob),
    ...contents,
    layers,
    overCopy: base.role === "copy" ? base.revision : base.overCopy,
    takesIn: base.takesIn,
    isPrivate: base.isPrivate,
  };
}

/**
 * Carries out a plan. If a file that it read settles a doubt about one that it kept, that one is read again too, so
 * that the order in which files arrive makes no difference. One with edits stays as it is.
 */
export async function carryOutInFull(
  plan: Plan,
  wanted: Wanted[],
  ...[base, ...rest]: [base: Base | undefined, key: string, context: ReadingContext, label?: string]
): Promise<Reading> {
  const reading = await carryOut(plan, base, ...rest);
  if (!base || !plan.dropped || !reading.file) return reading;
  const { tables, hasUncountedEdits } = stateOf(base.file);
  const isSettled = (part: Part): boolean => {
    const report = reportOf(base, part);
    const isEdited = hasUncountedEdits || tablesOf(base, part).some((table) => tables.has(table));
    return report !== undefined && !isEdited && borrowedReadings(report, reading.reports).size > 0;
  };
  const again = wanted.filter((one) =>
    plan.kept.some((part) => isSamePart(part, one.part) && isSettled(part)),
  );
  if (again.length === 0) return reading;
  const settled = plan.kept.filter((part) => again.some((one) => isSamePart(one.part, part)));
  const kept = plan.kept.filter((part) => !settled.includes(part));
  return carryOut(
    { kept, dropped: [...plan.dropped, ...settled], read: [...again, ...plan.read] },
    base,
    ...rest,
  );
}

/** Reads the files that the plan names, into `base` or into a new database. Nothing is stored here. */
async function carryOut(
  plan: Plan,
  base: Base | undefined,
  key: string,
  context: ReadingContext,
  label?: string,
): Promise<Reading> {
  const inputs = plan.read.map(({ input }) => input);
  const kept = plan.kept.flatMap((part) => reportOf(base!, part) ?? []);
  const onto = base &&
    plan.dropped && {
      database: base.file.blob,
      dropped: plan.dropped.flatMap((part) => tablesOf(base, part)),
      reports: kept,
    };
  const result = await readInputs(inputs, context, "Importing", onto);
  const reports = [...kept, ...result.reports];
  const held = { parts: [...plan.kept, ...plan.read.map(({ part }) => part)], reports };
  const patch = result.patch ?? (result.database && wholePatch(result.database));
  if (!patch) return { reports };
  if (!base)
    return {
      file: { ...newFile(key, `${IMPORT_DATABASE}.db`, "import", patch.blob), ...toContents(held) },
      reports,
    };
  const state = { ...editsAfter(base, stateOf(base.file), plan), reading: key };
  return { file: importOver(base.file, patch, held, state, label), reports };
}
