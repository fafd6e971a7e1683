import { patched } from "../sqlite/writing/patch";
import type { Records } from "./records";
import type { Versioned } from "./store";
import type { Layer, StoredFile } from "./stored-file";

/** A file that is stored in layers has this format, so that a release which knows only whole files leaves it alone. */
export const LAYERED_FORMAT = 2;
/** A layer that is stored later goes in pieces, so that a write never waits for more than one. */
export const PIECE_BYTES = 16 * 1024 ** 2;

type LayerRecord = Omit<Layer, "blob">;
export type FileRecord = Omit<StoredFile, "blob" | "layers"> & { blob?: Blob; layers?: LayerRecord[] };
export interface PagesRecord extends Versioned {
  layer: string;
  blob: Blob;
}

const FILE_KEY = /^(file|url|site|import|copy):/;

export const layerIdOf = ({ key, revision }: Pick<StoredFile, "key" | "revision">): string =>
  `${key} ${revision}`;

export const pagesKey = (id: string, piece?: number): string =>
  piece === undefined ? `pages:${id}` : `pages:${id} ${piece}`;

export function fileRecords(records: Records): FileRecord[] {
  return [...records].flatMap(([key, record]) =>
    FILE_KEY.test(key) && record.format <= LAYERED_FORMAT ? (record as FileRecord) : [],
  );
}

export function joinLayers([lowest, ...rest]: Layer[]): Blob {
  return rest.reduce(
    (under, { size, runs, blob }) => patched(under, { size, runs: runs!, blob }),
    lowest!.blob,
  );
}

export function toRecord({ blob, layers, ...file }: StoredFile): FileRecord {
  delete file.unstoredSource;
  // A File may be stored as a mere path to the disk. A plain Blob is always copied.
  if (!layers) return { ...file, blob: new Blob([blob]) };
  return { ...file, format: LAYERED_FORMAT, layers: layers.map((layer) => ({ ...layer, blob: undefined })) };
}

function inOwnRecord({ id, from }: LayerRecord, records: ReadonlyMap<string, Versioned>): Blob | undefined {
  const own = from === undefined ? undefined : (records.get(from) as FileRecord | undefined);
  return own && layerIdOf(own) === id ? own.blob : undefined;
}

export function bytesOf(layer: LayerRecord, records: ReadonlyMap<string, Versioned>): Blob | undefined {
  const at = (piece?: number): Blob | undefined =>
    (records.get(pagesKey(layer.id, piece)) as PagesRecord | undefined)?.blob;
  const whole = inOwnRecord(layer, records) ?? at();
  if (whole || !layer.isStoredLater) return whole;
  const pieces = Array.from({ length: Math.ceil(layer.size / PIECE_BYTES) }, (_, piece) => at(piece));
  return pieces.includes(undefined) ? undefined : new Blob(pieces as Blob[]);
}

/**
 * Makes a change to the files, and then sees to it that every layer in use is stored, and no other. So a source
 * that is replaced or removed lives on for as long as a working copy lies on it.
 * @param given Layers that may not have been stored before.
 */
export function keepingLayers(records: Records, change: () => void, given: Layer[] = []): void {
  const before = new Map(records);
  change();
  const revisions = new Set(fileRecords(records).map(({ revision }) => revision));
  for (const { key, overCopy, takesIn = [] } of fileRecords(records)) {
    const copies = [overCopy ?? [], takesIn.map(([, revision]) => revision)].flat();
    if (!copies.every((revision) => revisions.has(revision))) records.delete(key);
  }

  const used = new Map(
    fileRecords(records).flatMap(({ layers = [] }) => layers.map((one) => [one.id, one] as const)),
  );
  for (const [id, layer] of used) {
    if (bytesOf(layer, records)) continue;
    const { from = "" } = layer;
    // To leave an import where it is costs nothing, and to move it would write all of it again.
    if (from.startsWith("import:") && !records.has(from) && inOwnRecord(layer, before)) {
      records.set(from, before.get(from)!);
      continue;
    }
    const blob =
      bytesOf(layer, before) ?? (layer.isStoredLater ? undefined : given.find((one) => one.id === id)?.blob);
    if (blob) records.set(pagesKey(id), pagesRecord(id, blob));
  }
  // A later release's record may use layers in a way that this one cannot see.
  if ([...records.values()].some(({ format }) => format > LAYERED_FORMAT)) return;
  for (const [key, record] of records) {
    if (!key.startsWith("pages:")) continue;
    const layer = used.get((record as PagesRecord).layer);
    if (!layer || inOwnRecord(layer, records)) records.delete(key);
  }
}

export function pagesRecord(layer: string, blob: Blob): PagesRecord {
  return { format: LAYERED_FORMAT, layer, blob: new Blob([blob]) };
}
