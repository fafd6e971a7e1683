import { beforeEach, expect, test, vi } from "vitest";
import { MemoryRecords, TestTab } from "../../testing/browser-storage";
import { buildDatabase } from "../../testing/databases";
import { lastChange, UNDO_DEPTH } from "./history";

vi.mock("./library", async (original) => ({ ...(await original()), STORED_UNASKED_BYTES: 1e6 }));

const withRows = (count) =>
  buildDatabase(`create table t (id integer primary key, n, pad);
    with recursive s(i) as (select 1 union all select i + 1 from s where i < ${count})
    insert into t select i, 0, zeroblob(900) from s`);
const bytes = await withRows(600);
const SUM = "select total(n), (select * from pragma_integrity_check) from t";
const bump = (on, id = 1) => on.write(`update t set n = n + 1 where id = ${id}`);

let storage, tab, address;
const fresh = () => new TestTab(storage).open(address);
const keys = () => [...storage.records.keys()].map((key) => key.split(":")[0]).sort();

beforeEach(async () => {
  storage = new MemoryRecords();
  tab = new TestTab(storage);
  await tab.open((address = await tab.drop("d.db", bytes)));
});

test("a write stores only the pages that it changed, and discarding leaves only the source", async () => {
  storage.writtenBytes = 0;
  await bump(tab, 300);
  await bump(tab, 500);
  expect(storage.writtenBytes).toBe(4 * 4096);
  expect(await (await fresh()).values(SUM)).toBe("2 ok");
  await tab.copies.discard(tab.database.copyKey);
  expect(keys()).toEqual(["file"]);
});

test("after many writes the layers are few, and the last twenty can be undone", async () => {
  for (let i = 1; i <= 85; i++) await bump(tab, i * 7);
  const later = await fresh();
  expect(later.database.copy.layers.length).toBeLessThan(2 * UNDO_DEPTH);
  expect(keys()).toHaveLength(later.database.copy.layers.length + 1);
  expect(lastChange(later.database.copy.layers).label).toBe("changed 1 row in t");
  for (let i = 0; i < UNDO_DEPTH; i++) later.database.copy = await later.copies.undo(later.database);
  expect(await (await fresh()).values(SUM)).toBe("65 ok");
});

test("a copy keeps its source when that is removed or replaced, and frees it when it goes", async () => {
  await bump(tab);
  const source = tab.database.file;
  await tab.library.store.put({ ...source, blob: new Blob([await withRows(1)]), revision: "newer" });
  const later = await fresh();
  expect([await later.values(SUM), later.notices]).toEqual([
    "1 ok",
    [expect.stringContaining("has changed")],
  ]);
  await later.library.remove(source.key);
  await bump(await fresh());
  expect(await (await fresh()).values("select count(*), total(n) from t")).toBe("600 2");
  await tab.copies.discard(tab.database.copyKey);
  expect(keys()).toEqual([]);
});

test("undoing the only edit keeps the data, if its file is no longer stored", async () => {
  await bump(tab);
  await tab.library.remove(tab.database.file.key);
  const later = await fresh();
  await later.copies.undo(later.database);
  expect(await (await fresh()).values(SUM)).toBe("0 ok");
});

test("wherever storage stops, every write that was reported is there, and no other", async () => {
  for (let stop = 0; stop < 5; stop++) {
    storage = new MemoryRecords();
    storage.changesLeft = stop;
    tab = new TestTab(storage);
    await tab.open((address = await tab.drop("d.db", bytes)));
    let reported = 0;
    for (let i = 0; i < 3; i++)
      await bump(tab).then(
        () => reported++,
        (error) => expect(error.status).toBe(507),
      );
    await tab.library.remove(tab.database.file.key).catch(() => undefined);
    expect(reported).toBe(Math.max(0, Math.min(3, stop - 1)));
    if (stop > 0) expect(await (await fresh()).values(SUM)).toBe(`${reported} ok`);
  }
});

test("of two tabs' writes at once none that was reported is lost, and an undo takes back only what its tab showed", async () => {
  const other = await fresh();
  const outcomes = await Promise.allSettled([bump(tab), bump(other)]);
  const made = outcomes.filter(({ status }) => status === "fulfilled").length;
  expect(await (await fresh()).values(SUM)).toBe(`${made} ok`);
  await bump(tab);
  await bump(other);
  await expect(tab.copies.undo(tab.database)).rejects.toThrow("another tab wrote first");
});

test("a write to a very large file does not wait for it to be stored, and its edits wait for it if it never was", async () => {
  storage = new MemoryRecords();
  tab = new TestTab(storage);
  const content = await withRows(2000);
  tab.library.keep = async () => {};
  await tab.open((address = await tab.drop("large.db", content, 1)));
  await bump(tab);
  expect([storage.writtenBytes, tab.database.copy.unstoredSource]).toEqual([2 * 4096, "in hand"]);

  const later = await fresh();
  expect([later.opened.databases, later.notices]).toEqual([
    [],
    [expect.stringContaining("Drop it on this page")],
  ]);
  later.library.keep = async () => {};
  expect(await later.drop("large.db", content, 2)).not.toBe(address);
  await later.open(await later.drop("large.db", content, 1));
  expect(await later.values(SUM)).toBe("1 ok");
  await later.library.store.storeInPieces(later.database.copy.layers[0], () => {});
  expect(await (await fresh()).values(SUM)).toBe("1 ok");
});
