import type { ScratchDatabase } from "../../../sqlite/writing/scratch-database";
import type { Catalog } from "./catalog";

/** What the dumps of an import have defined so far, for a later file that holds their rows or keys. */
export const earlierDumps = new WeakMap<ScratchDatabase, Catalog>();
