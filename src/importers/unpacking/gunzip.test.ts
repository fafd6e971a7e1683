import { randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { isGzip } from "../bytes";
import { gunzip } from "./gunzip";
import { lowerLimit } from "../test-support";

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

const MB = 1024 ** 2;

test.each([
  ["fileBytes", "a,b\n1,2\n", "file is larger than 2 MB"],
  ["scriptBytes", "create table t (a);\n", "script is larger than 2 MB"],
  ["decompressedBytes", "SQLite format 3\0", "database decompresses to more than 2 MB"],
])("what the start shows decides the limit: %s", async (limit, start, reason) => {
  const content = gzipSync(
    Buffer.concat([Buffer.from(start), Buffer.alloc(3 * MB, limit === "decompressedBytes" ? 0 : start)]),
  );
  expect((await unpack(content)).length).toBeGreaterThan(3 * MB);
  lowerLimit(limit, 2 * MB);
  await expect(unpack(content)).rejects.toThrow(reason);
});

test("the ratio and the declared size refuse a file long before its limit is reached", async () => {
  lowerLimit("fileBytes", 60 * MB);
  const bomb = gzipSync(Buffer.alloc(100 * MB, "a,b\n"));
  // Reading on to the limit would meet this damage, and say so.
  bomb.fill(0xff, Math.floor(bomb.length * 0.4), bomb.length - 8);
  await expect(unpack(bomb)).rejects.toThrow("file is larger than 60 MB");
});

test("a start that compresses very well does not condemn a file that fits", async () => {
  lowerLimit("fileBytes", 20 * MB);
  const content = Buffer.concat([Buffer.alloc(12 * MB, "a,b\n"), randomBytes(MB)]);
  expect((await unpack(gzipSync(content))).equals(content)).toBe(true);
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
