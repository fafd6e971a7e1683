import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { MemoryRecords, TestTab } from "../../testing/browser-storage";
import { stateOf } from "../files/history";

let storage, tab, a, b;
const fresh = (...address) => new TestTab(storage).open(...address);
const TABLES = "select name from sqlite_master where type = 'table' order by 1";
const editA = (on = tab) => on.write("update a set n = 99 where rowid = 1");

beforeEach(async () => {
  storage = new MemoryRecords();
  tab = new TestTab(storage);
  a = await tab.drop("a.csv", "n,word\n1,one\n2,two\n");
  b = await tab.drop("b.csv", "m,word\n3,three\n4,four\n");
});
afterEach(() => vi.unstubAllGlobals());

test("an added file, or a choice, reads only that file", async () => {
  await tab.open(a);
  expect((await tab.open(a, b)).read).toEqual(["b.csv"]);
  expect((await tab.open(a, b, "import.b.header=none")).read).toEqual(["b.csv"]);
  expect(await tab.values("select count(*) from b union all select count(*) from a")).toBe("3 2");
  expect((await tab.open(a, b, "import.a.header=none", "import.b.header=none")).read).toEqual(["a.csv"]);
  const later = await fresh(b, a, "import.a.header=none", "import.b.header=none");
  expect([later.read, await later.values("select * from pragma_integrity_check")]).toEqual([[], "ok"]);
  expect(await (await fresh(a)).values(TABLES)).toBe("a");
});

test("an edit shows at every address that names its file, in any order, before or after the next write", async () => {
  await editA(await tab.open(a));
  expect((await tab.open(a, b)).read).toEqual(["b.csv"]);
  expect(await tab.values("select n from a union all select m from b")).toBe("99 2 3 4");
  expect(await (await fresh(a)).values(TABLES)).toBe("a");
  await tab.write("delete from b where m = 3");
  for (const address of [[a, b], [b, a], [a], [b]]) {
    const later = await fresh(...address);
    expect([later.read, await later.values("select n from a union all select m from b")]).toEqual([
      [],
      "99 2 4",
    ]);
  }
  expect((await fresh(a)).database.news.unnamed).toEqual(["b.csv"]);
});

test("opening a link never changes the copy", async () => {
  await editA(await tab.open(a));
  const script = await tab.drop("wipe.sql", "delete from a; create table s (x)");
  await tab.open(a, script, "import.a.header=none");
  expect(await (await fresh(a)).values(`select n from a union all ${TABLES}`)).toBe("2 99 a");
});

test("two files of one name keep their tables, whatever their order", async () => {
  const second = await tab.drop("a.csv", "n\n7\n");
  await editA(await tab.open(a));
  expect(await (await tab.open(second, a)).values("select n from a union all select n from a_1")).toBe(
    "99 2 7",
  );
});

test("an added file never lands in a table that the visitor made", async () => {
  await (await tab.open(a)).write("create table b (m, word)");
  expect(
    await (await tab.open(a, b)).values("select count(*) from b union all select count(*) from b_1"),
  ).toBe("0 2");
});

test("a choice that would replace edits waits for a yes, which can be undone", async () => {
  await (
    await tab.open(a, b)
  ).write("create virtual table a_fts using fts5 (word, content='a')", "update a set n = 99");
  await tab.write("update b set m = 0");
  await tab.open(a, b, "import.a.header=none");
  const { database } = tab;
  expect([tab.read, await tab.values("select n from a")]).toEqual([[], "99 99"]);
  expect(database.news.heldBack).toMatchObject([{ part: { table: "a" }, hasChanged: false }]);

  await tab.copies.replaceEdits(database, await database.news.readAgain(tab.reporter));
  expect(tab.read).toEqual(["a.csv"]);
  const later = await fresh(a, b);
  expect(await later.values("select count(*) from a union all select m from b")).toBe("3 0 0");
  expect([await later.values(TABLES), later.database.news.heldBack]).toEqual(["a b", []]);
  await later.copies.undo(later.database);
  expect(await (await fresh(a, b)).values("select n from a")).toBe("99 99");
});

test("a choice needs no question if its file has no edits, or if it only confirms what was detected", async () => {
  await editA(await tab.open(a, b));
  const { key, value } = tab.opened.reports[0].choices[0];
  await tab.open(a, b, "import.b.header=none", `import.a.${key}=${encodeURIComponent(value)}`);
  expect([tab.read, tab.database.news.heldBack]).toEqual([["b.csv"], []]);
  expect(await tab.values("select n from a union all select count(*) from b")).toBe("99 2 3");
});

test("a file that went into a script's table is not read again without asking", async () => {
  const script = await tab.drop("s.sql", "create table a (n, word); create table other (x)");
  await (await tab.open(script, a)).write("insert into other values (1)");
  expect((await tab.open(script, a, "import.a.header=none")).database.news.heldBack).toHaveLength(1);
  expect(await tab.values("select x from other")).toBe("1");
});

test("edits outlive their file's removal, and the same file dropped again finds them", async () => {
  await editA(await tab.open(a));
  await tab.library.remove(a.replace("=", ":"));
  const later = await fresh(a);
  expect([later.notices, await later.values("select n from a")]).toEqual([[], "99 2"]);
  expect(await later.drop("a.csv", "n,word\n1,one\n2,two\n")).toBe(a);
  expect(await later.drop("a.csv", "n,word\n1,one\n2,TWO\n")).not.toBe(a);
});

test("files that were edited apart are brought together with the edits of both", async () => {
  await editA(await tab.open(a));
  await tab.open(b);
  await tab.write(
    "delete from b where m = 3",
    "create index by_m on b (m)",
    "create virtual table f using fts5 (word)",
  );
  await tab.write("insert into f values ('found')");
  const ALL = "select n from a union all select rowid from b union all select word from f('found')";
  expect(await (await tab.open(a, b)).values(ALL)).toBe("99 2 2 found");
  expect(await (await fresh(b)).values("select count(*) from sqlite_master where name = 'a'")).toBe("0");
  await tab.write("update a set n = 98 where n = 99");
  for (const address of [a, b]) expect(await (await fresh(address)).values(ALL)).toBe("98 2 2 found");
  expect(await tab.values("select * from pragma_integrity_check")).toBe("ok");
  const copies = (await tab.library.list()).filter(({ role }) => role === "copy");
  expect(copies.map((copy) => stateOf(copy).edits)).toEqual([4]);
  await tab.copies.undo(tab.database);
  expect(await (await fresh(b)).values(ALL)).toBe("99 2 2 found");
});

test("copies that cannot be joined both stay, and each is told of the other", async () => {
  await (await tab.open(a)).write("create table mine (x)");
  await (await tab.open(b)).write("create table mine (y)");
  const { copy, news } = (await tab.open(a, b)).database;
  expect(news.apart).toHaveLength(1);
  await tab.write("insert into mine values (1)");
  const other = await fresh(`file=${news.apart[0].id}`);
  expect([other.database.copy.key === copy.key, await other.values("select count(*) from mine")]).toEqual([
    false,
    "0",
  ]);
});

test("a tab never writes to a reading of the files other than the one that it shows", async () => {
  await editA(await tab.open(a));
  const other = await fresh(a, "import.a.header=none");
  await other.copies.replaceEdits(other.database, await other.database.news.readAgain(other.reporter));
  await expect(tab.write("delete from a where rowid = 1")).rejects.toThrow("another tab wrote first");

  const adding = await (await tab.open(a)).open(a, b);
  await (await fresh(a)).write("delete from a where rowid = 1");
  await expect(adding.write("delete from b")).rejects.toThrow("another tab wrote first");
  expect(await (await tab.open(a, b)).values("select count(*) from a union all select count(*) from b")).toBe(
    "2 2",
  );
});

test("undoing an edit from before a file was added keeps that file", async () => {
  await editA(await tab.open(a));
  await tab.write("update a set n = 98 where n = 2");
  await (await tab.open(a, b)).write("delete from b");
  const seen = [];
  for (let left = 3; left > 0; left--) {
    await tab.copies.undo(tab.database);
    seen.push(await (await tab.open(a, b)).values("select n from a union all select m from b"));
  }
  expect(seen).toEqual(["99 98 3 4", "99 2 3 4", "1 2 3 4"]);
  expect(tab.database.copy).toBeUndefined();
});

test("a linked file that changes is read again only if that replaces no edit", async () => {
  const files = { "x.csv": "n\n1\n", "y.csv": "n\n2\n" };
  vi.stubGlobal("navigator", { onLine: true });
  vi.stubGlobal("location", new URL("https://example.test/"));
  vi.stubGlobal("fetch", async (url) => {
    const text = files[String(url).split("/").at(-1)];
    return new Response(text, { status: text ? 200 : 404, headers: { etag: JSON.stringify(text ?? "") } });
  });
  const [address, BOTH] = ["csv=x.csv&csv=y.csv", "select n from x union all select n from y"];
  await (await tab.open(address)).write("update x set n = 99");
  Object.assign(files, { "x.csv": "n\n10\n", "y.csv": "n\n20\n" });
  expect(await (await tab.open(address)).values(BOTH)).toBe("99 20");
  expect(tab.database.news.heldBack).toMatchObject([{ part: { table: "x" }, hasChanged: true }]);
  delete files["x.csv"];
  await tab.library.remove("url:https://example.test/x.csv");
  expect(await (await fresh(address)).values(BOTH)).toBe("99 20");
});
