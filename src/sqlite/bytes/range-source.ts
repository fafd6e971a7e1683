import { FileHost, type RemoteFile } from "./remote/file-host";
import type { HashedFile, HashedFiles } from "./remote/hashed-files";
import { PartsHost, type Parts } from "./remote/parts-host";
import { unpackPieces, type Piece, type Span } from "./remote/pieces";
import { RemoteSource } from "./remote/remote-source";
import type { Shelf, Traffic } from "./remote/surroundings";

export type { RemoteFile };

/** Pages that `loupe publish` also wrote as compressed files. */
export interface PagePacks {
  /** Those that every visit reads: the schema, the upper levels of each tree, and each table's first rows. */
  opening: HashedFile;
  /** Stretches that shrink to almost nothing, as a search index's list for a common word does. */
  stretches: (Span & { file: HashedFile })[];
}

export interface PartedFile extends Parts {
  packs?: PagePacks;
}

export async function rangeSource(
  file: RemoteFile | PartedFile,
  shelf: Shelf,
  traffic: Traffic,
  files: HashedFiles,
): Promise<RemoteSource> {
  if (!("urls" in file)) return new RemoteSource(file.size, new FileHost(file, traffic), shelf, traffic);
  const read = async (pack: HashedFile, signal?: AbortSignal): Promise<Piece[]> =>
    unpackPieces(await files.read(pack, signal));
  const packs = file.packs?.stretches.map((stretch) => ({
    ...stretch,
    read: (signal?: AbortSignal) => read(stretch.file, signal),
  }));
  const source = new RemoteSource(file.size, new PartsHost(file, traffic), shelf, traffic, packs);
  // The parts hold the same pages, and will say what is wrong if the site has gone.
  if (file.packs) source.pin(await read(file.packs.opening).catch(() => []));
  return source;
}
