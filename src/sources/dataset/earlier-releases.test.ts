import { gunzipSync } from "node:zlib";
import { beforeEach, describe, expect, test } from "vitest";
import { MemoryRecords, TestTab } from "../../testing/browser-storage";
import { readFixture } from "../../testing/databases";

// What each release's own build left in IndexedDB: an edited database, two files of which one was edited and the
// other given a choice, and two that were only imported.
const STORED = JSON.parse(gunzipSync(readFixture("stored-copies-1.json.gz")).toString());
const PEOPLE = "select age from people union all select count(*) from towns";

describe.each(Object.entries(STORED))("what %s stored", (_release, { addresses, records }) => {
  let storage;
  const open = (...address) => new TestTab(storage).open(...address);
  const copyId = (prefix) => records.find(({ key }) => key.startsWith(prefix)).id;

  beforeEach(() => {
    storage = new MemoryRecords();
    for (const record of records)
      storage.records.set(record.key, { ...record, blob: new Blob([Buffer.from(record.blob, "base64")]) });
  });

  test("a database's copy opens, takes a write, and undoes only that", async () => {
    const tab = await open(addresses.database);
    expect([tab.notices, await tab.values("select body from notes")]).toEqual([[], "edited two"]);
    await tab.write("delete from notes where id = 2");
    const later = await open(`file=${copyId("copy:file:")}`);
    expect(await later.values("select body from notes")).toBe("edited");
    await later.copies.undo(later.database);
    expect(await (await open(addresses.database)).values("select body from notes")).toBe("edited two");
  });

  test("an import's copy opens by its address, its id or one of its files, with nothing read or asked", async () => {
    for (const address of [
      addresses.edited,
      `file=${copyId("copy:import:")}`,
      addresses.edited.split("&")[0],
    ]) {
      const tab = await open(address);
      expect([tab.read, tab.notices, tab.database.news.heldBack]).toEqual([[], [], []]);
      expect(await tab.values(PEOPLE)).toBe("31 41 3");
    }
  });

  test("it keeps its edits when a file is added, and a choice asks first", async () => {
    const tab = new TestTab(storage);
    const added = await tab.drop("more.csv", "x\n1\n");
    await (await tab.open(addresses.edited, added)).write("update more set x = 2");
    const later = await open(addresses.edited, added);
    expect([tab.read, later.read, later.database.news.heldBack]).toEqual([["more.csv"], [], []]);
    expect(await later.values(`${PEOPLE} union all select x from more`)).toBe("31 41 3 2");
    await later.open(addresses.edited, "import.people.header=none");
    expect([later.database.news.heldBack.length, await later.values(PEOPLE)]).toEqual([1, "31 41 3"]);
  });

  test("it opens when its files and their import have been removed", async () => {
    for (const { key } of records) if (!key.startsWith("copy:")) storage.records.delete(key);
    await (await open(addresses.edited)).write("update people set age = age + 1");
    expect(await (await open(addresses.edited)).values(PEOPLE)).toBe("32 42 3");
  });

  test("an import is built on, and only the file in question is read", async () => {
    const tab = await open(addresses.unedited, "import.trees.header=none");
    expect(tab.read).toEqual(["trees.csv"]);
    expect(await tab.values("select seen from birds union all select count(*) from trees")).toBe("3 9 3");
  });
});
