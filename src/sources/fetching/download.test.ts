import { afterEach, expect, test, vi } from "vitest";
import { delayAfter } from "../../sqlite/bytes/remote/requests";
import { fetchFile } from "./download";

afterEach(() => {
  vi.unstubAllGlobals();
  vi.useRealTimers();
});

/** The file's text or the error's message, from a host that fails so many times first. */
async function downloadAfter(failures, fail) {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  vi.stubGlobal("navigator", { onLine: true });
  vi.stubGlobal("location", new URL("https://example.test/"));
  vi.stubGlobal("fetch", async () => (failures-- > 0 ? fail() : new Response("whole")));
  const options = { signal: new AbortController().signal, wholeUpToBytes: 1e6, onProgress() {} };
  const outcome = fetchFile("https://example.test/d.db", options).then(
    ({ blob }) => blob.text(),
    ({ message }) => message,
  );
  await vi.runAllTimersAsync();
  return outcome;
}

test.each([
  ["answered 429", () => new Response(null, { status: 429, headers: { "retry-after": "0" } })],
  ["answered 503", () => new Response(null, { status: 503 })],
  ["connection failed", () => Promise.reject(new TypeError("Failed to fetch"))],
  [
    "connection failed",
    () => new Response(new ReadableStream({ pull: (body) => body.error(new TypeError("Cut")) })),
  ],
])("a download is retried, and then reported: %s", async (cause, fail) => {
  expect(await downloadAfter(2, fail)).toBe("whole");
  expect(await downloadAfter(99, fail)).toContain(cause);
});

test.each([
  [429, { "retry-after": "0" }, "answered 429"],
  [503, {}, "answered 503"],
  [0, {}, "connection failed"],
  [206, { "content-length": "16384" }, "connection failed"],
])("a range with the status %i and no bytes is retried, and then reported", (status, headers, cause) => {
  vi.stubGlobal("navigator", { onLine: true });
  const response = { status, header: (name) => headers[name], bytes: new Uint8Array() };
  const after = (attempt) => delayAfter("d.db", response, attempt);
  expect([0, 1, 2].map(after)).toEqual([300, 900, 2700]);
  expect(() => after(3)).toThrow(cause);
});
