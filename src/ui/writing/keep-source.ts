import type { StoredFile } from "../../storage/files";
import { whyNotStored } from "../../storage/store";
import { copies } from "../opening/change";
import { library } from "../session/services";

/** How far each large source has got, by its layer: a fraction, or why it could not be stored. */
const storing = new Map<string, number | string>();

const askBeforeLeaving = (event: Event): void => {
  if ([...storing.values()].some((state) => typeof state === "number" && state < 1)) event.preventDefault();
};

/**
 * A very large file is read where it is, so it is stored only once a working copy lies on it, and no write waits
 * for that. Says how it stands, until it is stored.
 */
export function keepSource(
  { unstoredSource, layers, source }: StoredFile,
  onChange: () => void,
): string | undefined {
  if (unstoredSource !== "in hand") return undefined;
  const lowest = layers![0]!;
  const tell = (state: number | string): void => {
    storing.set(lowest.id, state);
    onChange();
  };
  if (!storing.has(lowest.id)) {
    storing.set(lowest.id, 0);
    addEventListener("beforeunload", askBeforeLeaving);
    const beforePiece = (fraction: number): Promise<void> => {
      tell(fraction);
      return copies.whenQuiet();
    };
    library.store.storeInPieces(lowest, beforePiece).then(
      () => tell(1),
      (error) => tell(whyNotStored(error)),
    );
  }
  const state = storing.get(lowest.id)!;
  if (state === 1) return undefined;
  return typeof state === "number"
    ? `${source!.name} itself is being stored too (${Math.floor(state * 100)}%), so keep this tab open.`
    : `${source!.name} itself could not be stored: ${state}. Keep that file unchanged, and drop it here again to carry on.`;
}
