import { expect, test } from "vitest";
import { BlockCache } from "./byte-source";

test("a scan that reads each branch ahead of its leaves still reads far ahead, and rightly", () => {
  const [BLOCK, BLOCKS] = [16, 3000];
  const file = new Uint8Array(BLOCK * BLOCKS).map((_, i) => i % 251);
  let [reads, bytes] = [0, 0];
  const read = (offset, length) => (reads++, (bytes += length), file.slice(offset, offset + length));
  const shape = { blockBytes: BLOCK, maxReadAheadBytes: 128 * BLOCK, capacityBytes: 640 * BLOCK };
  const cache = new BlockCache({ size: file.length, read }, shape);
  const isRight = (block) =>
    cache.read(block * BLOCK, BLOCK).every((byte, i) => byte === file[block * BLOCK + i]);
  for (let branch = 29; branch < BLOCKS; branch += 30)
    expect([branch, ...Array.from({ length: 29 }, (_, i) => branch - 29 + i)].every(isRight)).toBe(true);
  expect(reads).toBeLessThan(60);
  expect(bytes).toBeLessThan(1.05 * file.length);
});
