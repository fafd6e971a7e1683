import type { UseStore } from "idb-keyval";
import { expect, test } from "vitest";
import { SavedQueries } from "./saved-queries";

const blocked: UseStore = () => Promise.reject(new DOMException("Blocked", "SecurityError"));
const query = (name: string, more = {}) => ({ database: "d", name, sql: "select 1", params: {}, ...more });

test("where storage is blocked, queries last for the tab, and signing out takes the private ones", async () => {
  const saved = new SavedQueries(blocked);
  expect(await saved.save(query("b"), true)).toBe(false);
  await saved.save(query("b", { sql: "select 2" }), true);
  await saved.save(query("b", { database: "other" }), true);
  await saved.save(query("a", { isPrivate: true }), false);
  expect((await saved.of("d")).map(({ name, sql }) => `${name}: ${sql}`)).toEqual([
    "a: select 1",
    "b: select 2",
  ]);
  await saved.removePrivate();
  expect((await saved.of("d")).map(({ name }) => name)).toEqual(["b"]);
});
