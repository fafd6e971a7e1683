import type { Heap, Pointer } from "./heap";

/** Where `struct sqlite3` has xProgress, which pProgressArg and nProgressOps follow. */
const HANDLER_OFFSET = 380;

/**
 * Does what `sqlite3_progress_handler` does. sql.js is compiled with the handler, but does not export the function
 * that sets it. The offset is that of the pinned build, and connection.test.ts guards it.
 */
export function setProgressHandler(heap: Heap, db: Pointer, instructions: number, handler: Pointer): void {
  new Uint32Array(heap.bytes.buffer, db + HANDLER_OFFSET).set([handler, 0, instructions]);
}
