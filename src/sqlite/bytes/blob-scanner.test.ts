import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { BlobScanner } from "./blob-scanner";
import { SEGMENT_BYTES } from "./scan-sizes";
import { WINDOW_BYTES } from "./blob-source";
import { BlockCache } from "./byte-source";

const PAGE = 64 * 1024;

test("a scan through a window gives every page rightly, in memory that it uses again", async () => {
  const bytes = createHash("shake256", { outputLength: 10.5 * SEGMENT_BYTES }).digest();
  const blob = new Blob([bytes]);
  const slice = blob.slice.bind(blob);
  let newBuffers = 0;
  blob.slice = (...span) =>
    Object.assign(slice(...span), { arrayBuffer: () => (newBuffers++, slice(...span).arrayBuffer()) });
  const shape = { blockBytes: PAGE, maxReadAheadBytes: PAGE, capacityBytes: WINDOW_BYTES };
  const cache = new BlockCache({ size: bytes.length, read: () => expect.unreachable() }, shape);
  const scanner = new BlobScanner(blob, cache, () => false);
  for (let start = 0; start < bytes.length; start += 16 * PAGE) {
    const offsets = Array.from({ length: 16 }, (_, i) => start + i * PAGE);
    await scanner.read(offsets, PAGE);
    const wrong = offsets.filter((at) => !bytes.subarray(at, at + PAGE).equals(cache.read(at, PAGE)));
    expect(wrong).toEqual([]);
  }
  expect(newBuffers).toBeLessThan(11);
});
