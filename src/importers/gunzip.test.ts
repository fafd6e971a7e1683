import { randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { isGzip } from "./bytes";
import { gunzip } from "./gunzip";
import { lowerLimit } from "./test-support";

const plain = Buffer.concat([randomBytes(1_500_000), Buffer.alloc(9_000_000, "abc")]);
const packed = gzipSync(plain);
const unpack = async (...parts) => Buffer.from(await (await gunzip(new Blob(parts))).arrayBuffer());

test("recognises gzip", () => {
  expect([isGzip(packed), isGzip(Buffer.from("id,name")), isGzip(new Uint8Array())]).toEqual([
    true,
    false,
    false,
  ]);
});

test("joins members, empty ones included", async () => {
  const joined = await unpack(packed, gzipSync(""), gzipSync("end"));
  expect(joined.equals(Buffer.concat([plain, Buffer.from("end")]))).toBe(true);
});

test("a member may end anywhere against the steps of reading", async () => {
  for (let length = 4050; length < 4090; length++) {
    const first = randomBytes(length);
    const joined = await unpack(gzipSync(first), gzipSync("end"));
    expect(joined.equals(Buffer.concat([first, Buffer.from("end")]))).toBe(true);
  }
});

test.each([5, 100_000, -9, -8, -3])("refuses a file cut at %i", async (end) => {
  await expect(unpack(packed.subarray(0, end))).rejects.toThrow("cut off or corrupt");
});

test("refuses a changed byte that still inflates, in any member", async () => {
  const changed = Buffer.from(packed);
  changed[1000] ^= 1;
  await expect(unpack(changed)).rejects.toThrow("cut off or corrupt");
  await expect(unpack(changed, gzipSync("end"))).rejects.toThrow("cut off or corrupt");
});

test("stops at the limit", async () => {
  lowerLimit("gunzippedBytes", 2 * 1024 ** 2);
  await expect(unpack(packed)).rejects.toThrow("decompresses to more than 2 MB");
});

test("reports progress, and can be cancelled", async () => {
  const fractions = [];
  await gunzip(new Blob([packed]), { onProgress: (fraction) => fractions.push(fraction) });
  expect(fractions.at(-1)).toBe(1);
  const controller = new AbortController();
  const work = gunzip(new Blob([packed]), { signal: controller.signal });
  controller.abort(new Error("cancelled"));
  await expect(work).rejects.toThrow("cancelled");
});
