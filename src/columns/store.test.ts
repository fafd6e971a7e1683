import { expect, test } from "vitest";
import { ColumnStore } from "./store";

test("a list that is kept is its own, whether or not memory was prepared for it", () => {
  const store = new ColumnStore();
  const keep = (length, value) => (store.room(100).fill(value), store.takeFromRoom(length));
  const kept = [keep(100, 2)];
  for (const length of [100, 60, 10]) {
    store.prepare();
    kept.push(keep(length, length), keep(length, length + 1));
  }
  expect(kept.map((rows) => [rows.length, ...new Set(rows)])).toEqual([
    [100, 2],
    [100, 100],
    [100, 101],
    [60, 60],
    [60, 61],
    [10, 10],
    [10, 11],
  ]);
  expect(kept.map((rows) => rows.buffer.byteLength / 4)).toEqual([100, 100, 100, 100, 100, 10, 10]);
});
