import { afterEach, expect, test, vi } from "vitest";
import { Directory } from "./directory";
import { batchesOf, LONGEST_URL } from "./endpoint";
import { isLiteralToken, readSettings } from "./settings";
import { TokenStore } from "./token-store";

const BASE = "https://example.org/site/";
const ENDPOINT = "https://example.com/actors";

afterEach(() => {
  vi.unstubAllGlobals();
  vi.useRealTimers();
});

test("batches hold every id once, within the bound", () => {
  const ids = Array.from({ length: 900 }, (_, i) => `é &${i}`);
  const batches = batchesOf(`${ENDPOINT}?team=a`, [...ids, ...ids, "a,b", "", "x".repeat(LONGEST_URL)]);
  const queries = batches.map(({ address }) => new URL(address).searchParams);
  expect(queries.flatMap((query) => query.get("ids")!.split(","))).toEqual(ids);
  expect(queries.every((query) => query.get("team") === "a")).toBe(true);
  expect(Math.max(...batches.map(({ address }) => address.length))).toBeLessThanOrEqual(LONGEST_URL);
  expect(batches.length).toBeLessThan(10);
});

test.each([
  [true, true, false],
  [{ $env: "TOKEN" }, true, false],
  [{ $file: "token.txt" }, true, false],
  ["secret", false, true],
  [undefined, false, false],
])("the token %j asks the visitor: %s, and is a literal: %s", (token, asks, isLiteral) => {
  expect(readSettings({ url: ENDPOINT, token }, BASE)?.needsToken).toBe(asks);
  expect(isLiteralToken(token)).toBe(isLiteral);
});

test("the url is a web address, which may be relative", () => {
  expect(readSettings({ url: "actors.json" }, BASE)?.url).toBe(`${BASE}actors.json`);
  expect(readSettings({ url: "data:,{}" }, BASE)).toBeUndefined();
});

function directoryWith(ttl: number | undefined) {
  const fetch = vi.fn(async () => Response.json({ 1: { name: "Editor" }, 2: { name: "Curator" }, 3: "no" }));
  vi.stubGlobal("fetch", fetch);
  const loupe = { mayContact: () => true, allowContact: vi.fn(), notify: vi.fn() };
  const settings = readSettings({ url: ENDPOINT, ttl }, BASE)!;
  return { fetch, loupe, directory: new Directory(loupe, settings, new TokenStore(BASE)) };
}

test("actors, unasked-for actors and unknown ids are cached until the ttl ends", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  const { fetch, directory } = directoryWith(60);
  expect(await directory.lookUp(["1", "3", "constructor"])).toEqual({ 1: { name: "Editor" } });
  vi.advanceTimersByTime(59_000);
  expect(await directory.lookUp(["2", "3"])).toEqual({ 2: { name: "Curator" } });
  expect(fetch).toHaveBeenCalledTimes(1);
  vi.advanceTimersByTime(1000);
  await directory.lookUp(["1"]);
  expect(fetch).toHaveBeenCalledTimes(2);
});

test("without a ttl nothing is cached", async () => {
  const { fetch, directory } = directoryWith(undefined);
  await directory.lookUp(["1"]);
  await directory.lookUp(["1"]);
  expect(fetch).toHaveBeenCalledTimes(2);
});

test.each([
  [500, "", "status 500"],
  [401, "", "wants a token"],
  [200, "[]", "JSON object keyed by id"],
])("the answer %i %j names nobody, and its cause is told", async (status, body, cause) => {
  const { fetch, loupe, directory } = directoryWith(undefined);
  fetch.mockImplementation(async () => new Response(body, { status }));
  expect(await directory.lookUp(["1"])).toEqual({});
  expect(loupe.notify).toHaveBeenCalledOnce();
  expect(JSON.stringify(loupe.notify.mock.calls)).toContain(cause);
});
