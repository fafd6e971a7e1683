import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { foldText } from "../../common/fold-text";
import { buildDatabase, connect } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";

const TEXTS = [
  "Zürich lake",
  "Zurich airport",
  "ÉVRY",
  "Москва",
  "Việt Nam",
  "Zu\u0308rich zoo",
  "明日は図書館で勉強します",
  "新しいiPhoneを買った",
  "がっこう",
  "ΟΔΟΣ",
  "50% off",
  null,
];

async function open(index: string, then = ""): Promise<TestInstance> {
  const create =
    index && `create virtual table t_fts using ${index}; insert into t_fts (t_fts) values ('rebuild');`;
  const values = TEXTS.map((text) => `(${text === null ? "null" : `'${text}'`})`).join();
  return new TestInstance({
    d: await buildDatabase(
      `create table t (id integer primary key, body text); insert into t (body) values ${values}; ${create} ${then}`,
    ),
  });
}
const found = async (site: TestInstance, query: string): Promise<unknown> =>
  site.json(`/d/t.json?_shape=arrayfirst&${query}`);
const rename = (from: string): string =>
  `pragma writable_schema = on; update sqlite_master set sql = replace(sql, '${from}', 'unheard_of')`;

describe.each([
  ["no index", "", ""],
  ["FTS5", "fts5 (body, content=t)", ""],
  ["FTS5 that keeps accents", "fts5 (body, content=t, tokenize='unicode61 remove_diacritics 0')", ""],
  ["trigrams", "fts5 (body, content=t, tokenize=trigram)", ""],
  ["FTS4", "fts4 (body, content=t)", ""],
  ["an unknown FTS4 tokenizer", "fts4 (body, content=t, tokenize=porter)", rename("porter")],
  ["an unknown FTS5 tokenizer", "fts5 (body, content=t, tokenize=ascii)", rename("ascii")],
  ["a damaged index", "fts4 (body, content=t)", "drop table t_fts_segdir"],
])("with %s", async (_kind, index, then) => {
  const site = await open(index, then);
  test.each([
    ["zurich", [1, 2, 6]],
    ["ZÜRICH", [1, 2, 6]],
    ["zürich airport", [2]],
    ['"zurich lake"', [1]],
    ["evry", [3]],
    ["москва", [4]],
    ["viet", [5]],
    ["図書館", [7]],
    ["勉強", [7]],
    ["iphone", [8]],
    ["iphone 買", [8]],
    ["かっこう", []],
    ["οδος", [10]],
    ["50", [11]],
    ["absent", []],
  ])("%s", async (text, ids) => {
    expect(await found(site, `_search=${text}`)).toEqual(ids);
    expect(await found(site, `_search_body=${text}`)).toEqual(ids);
  });
});

test("a raw search is scanned for when the index cannot answer", async () => {
  const raw = "_searchmode=raw&_search=";
  expect(await found(await open("fts5 (body, content=t)"), `${raw}図書館 OR airport`)).toEqual([2, 7]);
  const broken = await open("fts4 (body, content=t, tokenize=porter)", rename("porter"));
  expect(await found(broken, `${raw}(zur* NOT lake) "zoo" OR evry`)).toEqual([3, 6]);
  expect((await broken.get(`/d/t.json?${raw}a NEAR b`)).status).toBe(400);
  expect((await broken.get("/d/t.json?_search=lake")).text).toContain("t_fts cannot be used");
});

test("an FTS3 table with an unknown tokenizer is read from its own content", async () => {
  const script = `create virtual table t using fts3 (body text, tokenize porter); insert into t values ('a garden'), ('a park'); ${rename("porter")}`;
  const site = new TestInstance({ d: await buildDatabase(script) });
  expect(await site.json("/d/t.json?_search=park&_shape=array")).toEqual([{ rowid: 2, body: "a park" }]);
  for (const key of ["_search", "_search_body"])
    expect(await site.json(`/d/t.json?${key}=park`)).toMatchObject({
      rows: [{ rowid: 2 }],
      warnings: [expect.stringContaining("unknown tokenizer")],
    });
});

test("letters fold as FTS5 folds them", async () => {
  const letters = [
    [0xc0, 0x17f],
    [0x391, 0x3a1],
    [0x3a3, 0x3c9],
    [0x400, 0x45f],
    [0x1ea0, 0x1ef9],
  ]
    .flatMap(([from, to]) =>
      Array.from({ length: to! - from! + 1 }, (_, i) => String.fromCharCode(from! + i)),
    )
    .filter((letter) => /\p{L}/u.test(letter));
  const bytes =
    await buildDatabase(`create virtual table f using fts5 (x, tokenize='unicode61 remove_diacritics 2');
    create virtual table v using fts5vocab (f, instance); insert into f values ('${letters.join(" ")}')`);
  expect((await connect(bytes).all({ sql: "select term from v order by offset" })).flat()).toEqual(
    letters.map(foldText),
  );
});

test.each(["UTF-8", "UTF-16le"])(
  "a scan in %s finds exactly what folding both sides would",
  async (encoding) => {
    const connection = connect(await buildDatabase(`pragma encoding = '${encoding}'; create table t (x)`));
    const text = (maxLength: number) =>
      fc.string({ unit: fc.constantFrom(..."aAbáÁ\u0301%図💩", "xxx", "-----"), maxLength });
    await fc.assert(
      fc.asyncProperty(
        text(3).filter((term) => foldText(term) !== ""),
        text(8),
        text(8),
        async (term, a, b) => {
          const [row] = await connection.all({
            sql: "select contains_text(:term, :a, null, :b)",
            params: { term, a, b },
          });
          expect(row![0] === 1n).toBe([a, b].some((cell) => foldText(cell).includes(foldText(term))));
        },
      ),
      { numRuns: 500 },
    );
  },
);

test("a view's column that has no type is searched", async () => {
  const bytes = await buildDatabase(
    "create table t (a); insert into t values ('heron'), ('wren'); create view v as select a from t",
  );
  expect((await new TestInstance({ d: bytes }).json("/d/v.json?_search=wren")).rows).toEqual([{ a: "wren" }]);
});
