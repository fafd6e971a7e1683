import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { SegmentedFile } from "./segmented-file";

const MB = 1024 ** 2;

/** A worker's means of making a Blob and reading it back, with each Blob arriving when the test says. */
function inWorker() {
  const [held, pending] = [new Map(), []];
  const seen = { readBack: 0, held };
  vi.stubGlobal(
    "FileReaderSync",
    class {
      readAsArrayBuffer = (blob) => (seen.readBack++, held.get(blob).slice().buffer);
    },
  );
  vi.stubGlobal(
    "Response",
    class {
      constructor(stream) {
        const copy = stream
          .getReader()
          .read()
          .then(({ value }) => value.slice());
        this.blob = () => new Promise((resolve, reject) => pending.push({ copy, resolve, reject }));
      }
    },
  );
  seen.arrive = async (isRefused = false) => {
    for (const { copy, resolve, reject } of pending.splice(0)) {
      const blob = new Blob([await copy]);
      held.set(blob, await copy);
      if (isRefused) reject(new Error("No room"));
      else resolve(blob);
    }
    await new Promise((resolve) => setTimeout(resolve));
  };
  return seen;
}

const whole = async (file, size) => Buffer.from(await new Blob(file.parts(size)).arrayBuffer());

afterEach(() => vi.unstubAllGlobals());

test("a file that only grows keeps a few segments in memory, and reads none back", async () => {
  const [worker, file] = [inWorker(), new SegmentedFile()];
  for (let i = 0; i < 40; i++) {
    file.write(new Uint8Array(MB).fill(i), i * MB);
    await worker.arrive();
  }
  expect(file.parts(40 * MB).filter((part) => !(part instanceof Blob))).toHaveLength(3);
  expect(worker.readBack).toBe(0);
  const bytes = await whole(file, 39.5 * MB);
  expect([bytes.length, bytes[5 * MB], bytes.at(-1)]).toEqual([39.5 * MB, 5, 39]);
});

test("whenever Blobs arrive or are refused, the file holds what was last written", async () => {
  const near = fc.tuple(fc.nat(7), fc.integer({ min: -9, max: 9 }));
  const step = fc.record({
    start: near.map(([segment, off]) => Math.max(0, segment * 4 * MB + off)),
    bytes: fc.uint8Array({ minLength: 1, maxLength: 12 }),
    then: fc.constantFrom("nothing", "setting off", "arrival", "refusal"),
  });
  let readBack = 0;
  const holds = fc.asyncProperty(fc.array(step, { minLength: 12, maxLength: 20 }), async (steps) => {
    const [worker, file, plain] = [inWorker(), new SegmentedFile(), Buffer.alloc(29 * MB)];
    let size = 0;
    for (const { start, bytes, then } of steps) {
      file.write(bytes, start);
      plain.set(bytes, start);
      size = Math.max(size, start + bytes.length);
      if (then === "setting off") await Promise.resolve();
      else if (then !== "nothing") await worker.arrive(then === "refusal");
    }
    expect((await whole(file, size)).equals(plain.subarray(0, size))).toBe(true);
    expect(Buffer.from(file.read(1, size)).equals(plain.subarray(1, size))).toBe(true);
    readBack += worker.readBack;
  });
  await fc.assert(holds, { seed: 16, numRuns: 12 });
  expect(readBack).toBeGreaterThan(0);
});
