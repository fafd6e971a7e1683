import { afterEach, expect, test, vi } from "vitest";
import { delayAfter } from "../../sqlite/bytes/remote/requests";
import { fetchFile } from "./download";

afterEach(() => {
  vi.unstubAllGlobals();
  vi.useRealTimers();
});

/** The file's text or the error's message, from a host that fails so many times first. */
async function downloadAfter(failures, status) {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  vi.stubGlobal("fetch", async () =>
    failures-- > 0 ? new Response(null, { status, headers: { "retry-after": "0" } }) : new Response("whole"),
  );
  const options = { signal: new AbortController().signal, wholeUpToBytes: 1e6, onProgress() {} };
  const outcome = fetchFile("https://example.test/d.db", options).then(
    ({ blob }) => blob.text(),
    ({ message }) => message,
  );
  await vi.runAllTimersAsync();
  return outcome;
}

test.each([429, 503])("a download that meets a %i is retried, and reported if that lasts", async (status) => {
  expect(await downloadAfter(2, status)).toBe("whole");
  expect(await downloadAfter(99, status)).toContain(`answered ${status}`);
});

test.each([429, 503])("a range that meets a %i is retried, and reported if that lasts", (status) => {
  const header = (name) => (name === "retry-after" ? "0" : undefined);
  const after = (attempt) => delayAfter("d.db", { status, header, bytes: new Uint8Array() }, attempt);
  expect([0, 1, 2].map(after)).toEqual([300, 900, 2700]);
  expect(() => after(3)).toThrow(`answered ${status}`);
});
