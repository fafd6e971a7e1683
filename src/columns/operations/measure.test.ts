import { expect, test } from "vitest";
import { StoredColumn } from "../column";
import { KIND, ValueList } from "../values/value-list";
import { groupRows } from "./group";
import { measure } from "./measure";

/** Each number from 1 to 9 is its own code, and 0 is NULL. */
function columnOf(...codes) {
  const values = ValueList.start();
  for (let number = 1; number <= 9; number++) values.pushNumber(KIND.INTEGER, number);
  return new StoredColumn(values, Uint8Array.from(codes));
}

const [a, b, amount] = [columnOf(1, 1, 2, 2, 2), columnOf(1, 2, 1, 2, 2), columnOf(9, 0, 3, 4, 8)];
const room = new Uint32Array(5);

function figures(rows, keys, aggregate, column = amount) {
  const groups = groupRows(rows, keys, room.subarray(0, rows.length));
  const { value } = measure(groups, aggregate, column);
  return Array.from(groups.sizes, (_, group) => value(group));
}

test("a figure that is asked for again reads no rows", () => {
  const rows = Uint32Array.of(0, 1, 2, 3, 4);
  figures(rows, [a, b], "sum");
  room.fill(7);
  expect(figures(rows, [a, b], "sum")).toEqual([9n, null, 3n, 12n]);
  expect([...room]).toEqual([7, 7, 7, 7, 7]);
});

test("other rows, keys, columns and aggregates each get their own figures", () => {
  const [all, some] = [Uint32Array.of(0, 1, 2, 3, 4), Uint32Array.of(0, 3)];
  for (let round = 0; round < 2; round++) {
    expect(figures(all, [a, b], "sum")).toEqual([9n, null, 3n, 12n]);
    expect(figures(all, [b, a], "sum")).toEqual([9n, 3n, null, 12n]);
    // Its groups are known, but the room has been written over since.
    expect(figures(all, [a, b], "avg")).toEqual([9, null, 3, 6]);
    expect(figures(all, [a], "sum")).toEqual([9n, 15n]);
    expect(figures(all, [a], "sum", b)).toEqual([3n, 5n]);
    expect(figures(some, [a], "sum")).toEqual([9n, 4n]);
    expect(figures(all, [], "sum")).toEqual([24n]);
    expect(figures(all, [], "median")).toEqual([6n]);
    expect(figures(some, [], "median")).toEqual([6.5]);
  }
});
