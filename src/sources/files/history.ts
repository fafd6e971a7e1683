import type { Step } from "../../core/write/draft";
import { patched, type Patch } from "../../sqlite/writing/patch";
import { joinPatches } from "../../sqlite/writing/join-patches";
import { joinLayers, layerIdOf } from "../../storage/layers";
import { randomId } from "../../storage/store";
import type { Contents, EditState, Layer, StoredFile } from "../../storage/stored-file";
import { STORED_UNASKED_BYTES } from "./library";

/** At least this many of the last changes can be undone. */
export const UNDO_DEPTH = 20;

/** A database, and the layers that it is put together from. */
export type Version = Required<Pick<StoredFile, "blob" | "layers">>;

export function versionOf(file: StoredFile): Version {
  const { key, role, blob, layers, madeFrom, reports, parts } = file;
  if (layers) return { blob, layers };
  const id = layerIdOf(file);
  const reading = role === "import" ? key : id;
  const lowest: Layer = {
    id,
    from: key,
    blob,
    size: blob.size,
    // Only a dropped file can wait to be stored, since it can be dropped again if the tab closes first.
    isStoredLater: file.mark !== undefined && blob.size > STORED_UNASKED_BYTES,
    state: { reading, edits: 0, tables: new Map(), hasUncountedEdits: role === "copy" },
    contents: madeFrom && { madeFrom, reports, parts },
  };
  return { blob, layers: [lowest] };
}

export const stateOf = (file: StoredFile): EditState => versionOf(file).layers.at(-1)!.state;

export const contentsOf = ({ layers }: Version): Contents | undefined =>
  layers.findLast(({ contents }) => contents)?.contents;

export function withLayer(
  { blob, layers }: Version,
  patch: Patch,
  facts: Pick<Layer, "state" | "label" | "contents">,
): Version {
  return { blob: patched(blob, patch), layers: [...layers, { id: randomId(), ...patch, ...facts }] };
}

export function withEdit(version: Version, { patch, touched, label }: Step): Version {
  const before = version.layers.at(-1)!.state;
  const [tables, stamp] = [new Map(before.tables), randomId()];
  for (const [name, changed] of touched) {
    const { edits = 0, rows = "", columns = [] } = tables.get(name) ?? {};
    tables.set(
      name,
      changed === "rows"
        ? { edits: edits + 1, rows: stamp, columns: new Map() }
        : {
            edits: edits + 1,
            rows,
            columns: new Map([...columns, ...changed.map((one) => [one, stamp] as const)]),
          },
    );
  }
  return withLayer(version, patch, { label, state: { ...before, edits: before.edits + 1, tables } });
}

/** The last change that can be undone. Files that were added after it go with it, and the address adds them again. */
export function lastChange(layers: Layer[] = []): Layer | undefined {
  return layers.findLast(({ label }) => label);
}

export function withoutLastChange({ layers }: Version): Version {
  const rest = layers.slice(0, layers.indexOf(lastChange(layers)!));
  return { blob: joinLayers(rest), layers: rest };
}

export function hasChanges({ layers }: Version): boolean {
  const { edits, hasUncountedEdits = false } = layers.at(-1)!.state;
  return edits > 0 || hasUncountedEdits || lastChange(layers) !== undefined;
}

const bytesIn = (layers: Layer[]): number => layers.reduce((sum, { blob }) => sum + blob.size, 0);

/**
 * Now and then makes one layer of the oldest changes, so that a file opens as quickly after thousands as after a few.
 * An older layer joins them only if it is no larger, so no page is written again more than a few times.
 */
export function settled(version: Version): Version {
  const { layers } = version;
  const changes = layers.filter(({ label }) => label);
  if (changes.length < 2 * UNDO_DEPTH) return version;
  const end = layers.indexOf(changes.at(-UNDO_DEPTH)!);
  let start = layers.indexOf(changes[0]!);
  while (start > 1 && layers[start - 1]!.blob.size <= bytesIn(layers.slice(start, end))) start--;
  const old = layers.slice(start, end);
  const patches = old.map(({ size, runs, blob }) => ({ size, runs: runs!, blob }));
  const joined: Layer = {
    id: randomId(),
    ...joinPatches(patches, joinLayers(layers.slice(0, end))),
    state: old.at(-1)!.state,
    contents: contentsOf({ ...version, layers: old }),
  };
  return { ...version, layers: [...layers.slice(0, start), joined, ...layers.slice(end)] };
}
