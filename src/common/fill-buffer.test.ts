import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { fillBuffer } from "./fill-buffer";

setFlagsFromString("--expose-gc");
const collect = runInNewContext("gc");

/** Whether a reader outlives a collection, when nothing else leads to it. */
async function survives(read) {
  const start = (reader) => (void fillBuffer(reader, new ArrayBuffer(1), 1), new WeakRef(reader));
  const reader = start({ read });
  await new Promise((resolve) => setTimeout(resolve));
  collect();
  return reader.deref() !== undefined;
}

test("a reader is kept from the garbage collector while it waits, and no longer", async () => {
  expect(await survives(() => new Promise(() => {}))).toBe(true);
  expect(await survives(async (value) => ({ value, done: false }))).toBe(false);
});
