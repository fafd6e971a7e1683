import type { ImportReport } from "../../importers/types";
import { IMPORT_COPY_PREFIX } from "../../storage/files";
import { sourcesOf, type Part, type StoredFile } from "../../storage/stored-file";
import type { Address } from "../address";
import { checkedImport } from "../files/earlier-imports";
import { stateOf } from "../files/history";
import type { Reporter } from "../files/library";
import type { DatasetNews } from "../open-database";
import { baseOf, joinCopies } from "./bases";
import { importKey, isSamePart, wantedParts, type DataFile, type Wanted } from "./parts";
import { asInCopy, planOnCopy, planOnImport, type CopyPlan } from "./plan";
import { carryOutInFull, readInputs, type Base, type Reading, type ReadingContext } from "./reading";

/** What an address asks of the `data` database. */
export interface DatasetRequest {
  files: DataFile[];
  choices: Address["choices"];
  /** The keys of the files that it names and that are gone, and of the working copies that it names by their ids. */
  absent: string[];
}

export interface Dataset extends Reading {
  copyKey: string;
  copy?: StoredFile;
  news?: DatasetNews;
}

/**
 * Makes the `data` database from the nearest thing that is in hand. That is the visitor's working copy if it has
 * any of the files, so no address can hide an edit. Opening never changes a copy: what the address adds to it is an
 * import on top, which the next write takes in.
 */
export async function openDataset(request: DatasetRequest, context: ReadingContext): Promise<Dataset> {
  const stored = await context.library.list();
  const named = [...request.files.map(({ file }) => file.key), ...request.absent];
  const shared = ({ key, madeFrom = [] }: StoredFile): number =>
    named.includes(key) ? Infinity : madeFrom.filter((one) => named.includes(one)).length;
  const copies = stored
    .filter((file) => file.role === "copy" && file.madeFrom && shared(file) > 0)
    .sort(
      (a, b) => shared(b) - shared(a) || a.madeFrom!.length - b.madeFrom!.length || b.blob.size - a.blob.size,
    );
  if (copies.length > 0) return openOnCopy(copies, request, named, context);

  const wanted = await wantedParts(request.files, request.choices);
  const copyKey = IMPORT_COPY_PREFIX + [...new Set(wanted.map(({ part }) => part.source.key))].join(" ");
  // This throws if a later release has written that copy.
  await context.library.store.get(copyKey);
  if (wanted.length === 0) return { copyKey, reports: [] };
  return { copyKey, ...(await openUnedited(wanted, stored, request, context)) };
}

async function openUnedited(
  wanted: Wanted[],
  stored: StoredFile[],
  { files, choices }: DatasetRequest,
  context: ReadingContext,
): Promise<Reading> {
  const { library, reporter } = context;
  const key = importKey(wanted.map(({ part }) => part));
  const imports = stored.filter(({ role, overCopy }) => role === "import" && !overCopy);
  const earlier = imports.find((file) => file.key === key);
  if (earlier) {
    // One that was made in steps has other bytes than a new import would, so it cannot be compared with one.
    const sourceBytes = earlier.layers ? Infinity : bytesIn(wanted);
    const inputs = wanted.map(({ input }) => input);
    const file = await checkedImport(
      earlier,
      sourceBytes,
      () => readInputs(inputs, context, "Checking"),
      library,
    ).catch(
      // What is stored opens even where the importer cannot be loaded, as when offline.
      () => (reporter.signal.throwIfAborted(), earlier),
    );
    return { file, reports: file.reports as ImportReport[] };
  }

  const ways = [];
  for (const file of imports) {
    if (!file.madeFrom!.every((source) => files.some((one) => one.file.key === source))) continue;
    const base = await baseOf(file, files, choices, library);
    const plan = base.isCertain && planOnImport(base, wanted);
    if (plan) ways.push({ base, plan, bytes: bytesIn(plan.read) });
  }
  const [best] = ways.sort((a, b) => a.bytes - b.bytes || a.plan.dropped!.length - b.plan.dropped!.length);
  // The same files in another order.
  if (best?.plan.read.length === 0) return { file: best.base.file, reports: best.base.reports };
  const { file, reports } = await carryOutInFull(
    best?.plan ?? { kept: [], read: wanted },
    wanted,
    best?.base,
    key,
    context,
  );
  return { file: file ? hold(file, files, context) : best?.base.file, reports };
}

const bytesIn = (wanted: Wanted[]): number =>
  wanted.reduce((sum, { input }) => sum + (input.member?.entry.size ?? input.blob.size), 0);

function hold(file: StoredFile, files: DataFile[], { library }: ReadingContext): StoredFile {
  return library.hold({ ...file, isPrivate: file.isPrivate || files.some((one) => one.file.isPrivate) });
}

async function openOnCopy(
  copies: StoredFile[],
  { files: given, choices }: DatasetRequest,
  named: string[],
  context: ReadingContext,
): Promise<Dataset> {
  const { library } = context;
  const [copy, ...others] = copies as [StoredFile, ...StoredFile[]];
  const files = [...given];
  for (const key of new Set(copies.flatMap(({ madeFrom }) => madeFrom!))) {
    const file = named.includes(key) ? undefined : await library.get(key).catch(() => undefined);
    if (file) files.push({ file });
  }
  let base: Base = await baseOf(copy, files, choices, library);
  const apart = [];
  for (const other of others) {
    const joined = await joinCopies(base, await baseOf(other, files, choices, library), context);
    if (joined) base = joined;
    else apart.push(other);
  }

  const isHeld = ({ file }: DataFile): boolean => base.parts.some(({ source }) => source.key === file.key);
  const own = files.filter((one) => given.includes(one) || isHeld(one));
  const state = stateOf(base.file);
  const wanted = asInCopy(base, state, await wantedParts(own, choices), choices);
  const follow = async (plan: CopyPlan, using: ReadingContext, label?: string): Promise<Reading> => {
    if (plan.read.length === 0) return { file: base.file, reports: base.reports };
    const key = importKey([...plan.kept, ...plan.read.map(({ part }) => part)], [base.file.revision]);
    const earlier = await library.get(key).catch(() => undefined);
    if (earlier) return { file: earlier, reports: earlier.reports as ImportReport[] };
    const { file, reports } = await carryOutInFull(plan, wanted, base, key, using, label);
    return { file: file && hold(file, own, context), reports };
  };

  const plan = planOnCopy(base, state, wanted, false);
  const { file = base.file, reports } = await follow(plan, context);
  const wishFor = (part: Part): Part => wanted.find((one) => isSamePart(one.part, part))!.part;
  const names = [...new Set(plan.heldBack.map(({ source }) => source.name))].join(", ");
  const readAgain = async (reporter: Reporter): Promise<StoredFile> => {
    const read = await follow(
      planOnCopy(base, state, wanted, true),
      { ...context, reporter },
      `read ${names} again`,
    );
    const refusal = read.reports.find(
      ({ error, table }) => error && plan.heldBack.some((one) => one.table === table),
    );
    if (refusal || !read.file) throw new Error(refusal?.error ?? "It could not be read.");
    return read.file;
  };
  const news: DatasetNews = {
    apart,
    unnamed: sourcesOf({ ...copy, parts: base.parts })
      .filter(({ key }) => !named.includes(key) && !named.includes(copy.key))
      .map(({ name }) => name),
    heldBack: plan.heldBack.map((part) => ({
      part,
      hasChanged: part.source.revision !== wishFor(part).source.revision,
    })),
    readAgain,
  };
  const isRead = ({ table }: ImportReport, error: unknown): boolean =>
    !error || wanted.some(({ part }) => part.table === table && named.includes(part.source.key));
  return {
    copyKey: copy.key,
    copy,
    file: file === copy ? undefined : file,
    reports: reports.filter((report) => isRead(report, report.error)),
    news,
  };
}
