import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { chunksOf } from "./chunks";

const noise = (bytes) => createHash("shake256", { outputLength: bytes }).digest();

async function joined(blob) {
  const copies = [];
  for await (const chunk of chunksOf(blob)) copies.push(Buffer.from(chunk));
  return Buffer.concat(copies);
}

test.each([0, 1, 131_072, 4_500_000])("%d bytes come whole, with or without byte streams", async (size) => {
  const bytes = noise(size);
  const parts = [bytes.subarray(0, 1000), bytes.subarray(1000)];
  expect((await joined(new Blob(parts))).equals(bytes)).toBe(true);
  const inSafari = Object.assign(new Blob(parts), { stream: () => new ReadableStream() });
  expect((await joined(inSafari)).equals(bytes)).toBe(true);
});

test("a file that ends before its size is an error, and not a shorter table", async () => {
  const start = (controller) => (controller.enqueue(new Uint8Array(5)), controller.close());
  const blob = { size: 9, stream: () => new ReadableStream({ type: "bytes", start }) };
  await expect(joined(blob)).rejects.toThrow("ended early");
});
