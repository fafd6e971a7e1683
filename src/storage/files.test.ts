import { expect, test } from "vitest";
import { MemoryRecords } from "../testing/browser-storage";
import { FileStore } from "./files";
import { PIECE_BYTES } from "./layers";

test("a very large source for which there is no room leaves none of its pieces behind", async () => {
  const storage = new MemoryRecords();
  const store = new FileStore(storage);
  const blob = new Blob([new Uint8Array(PIECE_BYTES + 1)]);
  const layer = { id: "large", blob, size: blob.size, isStoredLater: true };
  await store.replace({ key: "copy:file:large", blob, layers: [layer] }, new Map());
  const fillUp = (fraction) => {
    if (fraction === 0) return;
    expect(storage.records.size).toBe(2);
    throw new Error("Full");
  };
  await expect(store.storeInPieces(layer, fillUp)).rejects.toThrow("Full");
  expect([...storage.records.keys()]).toEqual(["copy:file:large"]);
});
