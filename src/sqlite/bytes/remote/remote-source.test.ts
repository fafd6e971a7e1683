import { createHash } from "node:crypto";
import { afterEach, expect, test, vi } from "vitest";
import { deferred } from "../../../testing/deferred";
import { NO_SHELF, UNREPORTED } from "../../../testing/remote";
import { Budget } from "../../budget";
import { NotFetched } from "../../errors";
import { PartsHost } from "./parts-host";
import { BLOCK_BYTES } from "./pieces";
import { RemoteSource } from "./remote-source";

/** Three parts, each filled with its own number, on a host that serves no ranges and answers when it is told to. */
function published(partBytes = 16 * BLOCK_BYTES) {
  const parts = [0, 1, 2].map((i) => new Uint8Array(partBytes).fill(i));
  const urls = parts.map((part) => `https://host.example/${createHash("sha256").update(part).digest("hex")}`);
  const requests = [];
  vi.stubGlobal("fetch", (url, { signal }) => {
    const [part, { promise, resolve, reject }] = [urls.indexOf(url), deferred()];
    signal.addEventListener("abort", () => reject(signal.reason));
    requests.push({ part, signal, answer: () => resolve(new Response(parts[part])) });
    return promise;
  });
  const size = 3 * partBytes;
  const host = new PartsHost({ urls, size, partBytes }, UNREPORTED);
  const source = new RemoteSource(size, host, NO_SHELF, UNREPORTED);
  const load = async (part, block, signal) =>
    (await source.load(part * partBytes + block * BLOCK_BYTES, 1, new Budget(1000, Infinity, signal)))[0];
  const answered = async (work) => {
    const answering = setInterval(() => requests.forEach(({ answer }) => answer()));
    return work.finally(() => clearInterval(answering));
  };
  const asked = () => requests.map(({ part }) => part);
  const untilAsked = (...wanted) => vi.waitFor(() => expect(asked()).toEqual(wanted));
  return { source, requests, load, answered, asked, untilAsked };
}

afterEach(() => vi.unstubAllGlobals());

test("a part whose reader is cancelled on the way is not fetched again for the next", async () => {
  const { load, answered, asked, untilAsked } = published();
  await answered(load(0, 0));
  const navigation = new AbortController();
  const cancelled = load(1, 0, navigation.signal);
  await untilAsked(0, 1);
  navigation.abort();
  await expect(cancelled).rejects.toThrow(/abort/);
  expect(await answered(load(1, 0))).toBe(1);
  expect(asked()).toEqual([0, 1]);
});

test("but Cancel stops a large part's download", async () => {
  const { load, requests, untilAsked } = published(1024 * BLOCK_BYTES);
  const cancel = new AbortController();
  const cancelled = load(0, 0, cancel.signal);
  await untilAsked(0);
  cancel.abort();
  await expect(cancelled).rejects.toThrow(/abort/);
  expect(requests[0].signal.aborted).toBe(true);
});

test("readers share a part before it is known that the host serves no ranges", async () => {
  const { load, answered, asked, untilAsked } = published();
  const first = load(0, 0);
  await untilAsked(0);
  const all = Promise.all([first, load(2, 12), load(2, 0), load(0, 12)]);
  expect(await answered(all)).toEqual([0, 2, 2, 0]);
  expect(asked()).toEqual([0, 2]);
});

test("a slow statement waits for the part that is on its way, and does not block for it again", async () => {
  const { source, load, answered, untilAsked } = published();
  const first = load(0, 0);
  await untilAsked(0);
  const slow = { mayRestart: () => true, spentMs: 1000, bytesLeft: Infinity, refund() {} };
  expect(() => source.read(12 * BLOCK_BYTES, 1, slow)).toThrow(NotFetched);
  await answered(first);
});
