import fc from "fast-check";
import { expect, test } from "vitest";
import { buildDatabase, bytesSource, connect, engines } from "../../testing/databases";
import { Handle } from "../statements/handle";
import { EditableDatabase } from "./editable-database";
import { patched } from "./patch";
import { joinPatches, tidyRuns } from "./join-patches";
import { PatchedFile } from "./patched-file";

const bytesOf = async (blob) => new Uint8Array(await blob.arrayBuffer());
const rows = (count) => `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${count})`;
const TABLE = `create table t (id integer primary key, a, b text);
  ${rows(3000)} insert into t select i, i % 7, printf('%0200d', i) from n;`;

async function write(bytes, ...statements) {
  let read = 0;
  const source = bytesSource(bytes);
  const file = new PatchedFile({
    size: source.size,
    read: (offset, length) => ((read += length), source.read(offset, length)),
  });
  const database = await EditableDatabase.open(engines, file, []);
  for (const sql of statements) await database.run({ sql });
  const touched = Object.fromEntries(database.commit());
  const patch = file.toPatch();
  return { patch, touched, read, bytes: patch ? await bytesOf(patched(new Blob([bytes]), patch)) : bytes };
}

test("one update reads a few pages, and its patch is the header's and the row's", async () => {
  const before = await buildDatabase(TABLE);
  const untouched = before.slice();
  const { patch, read, bytes } = await write(before, "update t set a = 99 where id = 1500");
  expect(patch.blob.size).toBe(2 * 4096);
  expect(read).toBeLessThan(before.length / 10);
  expect(Buffer.compare(before, untouched)).toBe(0);
  expect(await connect(bytes).all({ sql: "select id from t where a = 99" })).toEqual([[1500n]]);
  expect((await write(before, "update t set a = 1 where 0")).patch).toBeUndefined();
});

const STATEMENT = fc.oneof(
  fc.nat(9).map((n) => `update t set b = b || b where id % 10 = ${n} and length(b) < 9000`),
  fc.nat(3000).map((n) => `delete from t where id > ${n}`),
  fc.nat(2000).map((n) => `${rows(n)} insert into t (a, b) select i, printf('%0900d', i) from n`),
  fc.constantFrom(
    "create index if not exists by_b on t (b)",
    "drop index if exists by_b",
    "create virtual table if not exists four using fts4 (b)",
  ),
);

test.each(["", "pragma auto_vacuum = full;", "pragma page_size = 512;", "pragma page_size = 65536;"])(
  "patches, alone or joined, give what SQLite itself would have written: %s",
  async (setting) => {
    const original = await buildDatabase(setting + TABLE);
    const property = fc.asyncProperty(
      fc.array(STATEMENT, { minLength: 2, maxLength: 5 }),
      async (statements) => {
        let bytes = original;
        const patches = [];
        for (const sql of statements) {
          const step = await write(bytes, sql);
          bytes = step.bytes;
          if (step.patch) patches.push(step.patch);
        }
        const engine = await engines.primary;
        const plain = engine.openWritable(original.slice());
        new Handle(engine, plain.db).exec(statements.join(";"));
        const expected = plain.serialize();
        plain.close();
        const sql = "select count(*), total(id * length(b)), (select * from pragma_integrity_check) from t";
        expect(await connect(bytes).all({ sql })).toEqual(await connect(expected).all({ sql }));
        expect(bytes.length).toBe(expected.length);
        const joined = patched(new Blob([original]), joinPatches(patches, new Blob([bytes])));
        expect(Buffer.compare(await bytesOf(joined), bytes)).toBe(0);
      },
    );
    await fc.assert(property, { numRuns: 4 });
  },
);

test("one write may need both engines", async () => {
  const { bytes, touched } = await write(
    await buildDatabase(`pragma auto_vacuum = full; ${TABLE}`),
    "delete from t where id > 10",
    "create virtual table five using fts5 (b)",
    "insert into five select b from t",
    "create virtual table four using fts4 (b)",
  );
  const sql = "select count(*), (select * from pragma_integrity_check('t')) from five";
  expect(await connect(bytes).all({ sql })).toEqual([[10n, "ok"]]);
  expect(touched).toMatchObject({ t: "rows", five: "rows", five_data: "rows", four: "rows" });
});

test("a statement sees how many rows the one before it changed", async () => {
  const { bytes, touched } = await write(
    await buildDatabase(`${TABLE} create table log (n);`),
    "update t set a = 0 where id < 4",
    "insert into log values (changes())",
    "insert into log values (changes() * 10)",
  );
  expect(await connect(bytes).all({ sql: "select n from log" })).toEqual([[3n], [10n]]);
  expect(touched).toEqual({ t: ["a"], log: "rows" });
});

test("scattered pages are joined into a bounded number of runs", () => {
  const pages = Array.from({ length: 5000 }, (_, i) => [i * i * 4096, i * i * 4096 + 4096]);
  const runs = tidyRuns(pages, Infinity);
  expect(runs.length).toBeLessThanOrEqual(1024);
  expect(pages.every(([start, end]) => runs.some((run) => run[0] <= start && end <= run[1]))).toBe(true);
});

test.each([
  ['update t set a = 1, "B" = coalesce(a, 2) where id in (1, 2)', { t: ["a", "b"] }],
  ["update t set id = -id", { t: "rows" }],
  ["update t set rowid = -id", { t: "rows" }],
  ["update t set (a, b) = (1, 2)", { t: "rows" }],
  ["update or replace t set a = 1", { t: "rows" }],
  ["delete from t", { t: "rows" }],
  ["alter table t add column c", { t: "rows" }],
  ["update made set x = 2", { made: ["x", "twice"], log: "rows" }],
  ["update log set x = 2", { log: "rows" }],
  ["update ousts set x = 2", { ousts: "rows" }],
  ["insert into v values (1)", { t: "rows" }],
])("%s touches only what it can change", async (sql, expected) => {
  const bytes = await buildDatabase(`create table t (id integer primary key, a, b);
    create table made (x, y, twice as (x * 2)); create table log (x, y);
    create table ousts (x unique on conflict replace, y); create view v as select a from t;
    create trigger logs after update on made begin insert into log (x) values (1); end;
    create trigger stamps after update of x on log begin update log set y = 1; end;
    create trigger viewed instead of insert on v begin delete from t where a = new.a; end;`);
  expect((await write(bytes, sql)).touched).toEqual(expected);
});
