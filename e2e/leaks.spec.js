import { readFileSync } from "node:fs";
import { hasSqlite3, sqlite3, test } from "./support/cli.js";
import { expect } from "./support/test.js";

test.skip(!hasSqlite3, "These files are made and checked by the sqlite3 program.");

/** Writes the first published database to `published.db`, and returns its bytes. */
function publishedBytes(cli) {
  const site = cli.read("out");
  const bytes = Buffer.concat(
    JSON.parse(site.get("loupe.json")).manifest.databases[0].parts.map((name) => site.get(name)),
  );
  cli.write({ "published.db": bytes });
  return bytes;
}

const DELETIONS = `pragma secure_delete = off;
  create table t (a, b); create index by_a on t (a); create table w (k primary key, v) without rowid;
  with recursive n(i) as (select 1 union all select i + 1 from n where i < 900)
  insert into t select iif(i % 3, 'kept', 'zqgone') || i, replace(printf('%.*c', i * 2, '.'), '.', iif(i % 3, 'k', 'zqgone')) from n;
  insert into w select a || b, rowid from t;
  create table no_index (a); insert into no_index (rowid, a) values (5, 'x'), (70, 'zqgone'), (900, 'y');
  create table dropped_zqgone (a); insert into dropped_zqgone select b from t where a like 'zq%';
  delete from t where a like 'zq%'; delete from w where k like 'zq%'; delete from no_index where rowid = 70;
  drop table dropped_zqgone;`;
const CONTENT = "select rowid, * from t; select * from w; select rowid, * from no_index";
const renamed = (from, to) =>
  `pragma writable_schema = on; update sqlite_master set sql = replace(sql, '${from}', '${to}');`;

const KINDS = {
  "an ordinary database": { isRebuilt: true },
  "one in WAL mode": { first: "pragma journal_mode = wal;", isRebuilt: true },
  "one in UTF-16": {
    first: "pragma encoding = 'UTF-16le'; pragma auto_vacuum = incremental; pragma page_size = 1024;",
  },
  "one with its own collation": {
    last: `create table c (a collate nocase unique); insert into c values ('b'), ('A'); ${renamed("nocase", "localized")}`,
  },
  "one with its own function": {
    last: `create table c (a check (upper(a) = a)); ${renamed("upper(", "shout(")}`,
  },
};

for (const [kind, { first = "", last = "", isRebuilt }] of Object.entries(KINDS)) {
  test(`nothing deleted is published from ${kind}, and rowids are kept`, async ({ cli }) => {
    sqlite3(cli.path("d.db"), first + DELETIONS + last);
    const mark = Buffer.from("zqgone", kind.includes("UTF-16") ? "utf16le" : "utf8");
    const input = readFileSync(cli.path("d.db"));
    expect(input.includes(mark)).toBe(true);
    expect(await cli.run("publish", "d.db", "-o", "out")).toMatchObject({ code: 0 });
    const bytes = publishedBytes(cli);
    expect(bytes.includes(mark)).toBe(false);
    if (isRebuilt) expect(bytes.length).toBeLessThan(input.length / 2);
    const ask = (name, sql) =>
      sqlite3(
        cli.path(name),
        sql.replace("from t", "from t where rowid % 7 = 1").replace("* from w", "v, length(k) from w"),
      );
    expect(ask("published.db", CONTENT)).toBe(ask("d.db", CONTENT));
    const restore = renamed("localized", "nocase") + renamed("shout(", "upper(");
    sqlite3(cli.path("published.db"), restore);
    expect(sqlite3(cli.path("published.db"), "pragma integrity_check")).toBe("ok\n");
  });
}

test("search and spatial indexes forget deleted rows too", async ({ cli }) => {
  sqlite3(
    cli.path("d.db"),
    `create virtual table five using fts5 (a); create virtual table four using fts4 (a);
    create table notes (a); create virtual table unsynced using fts5 (a, content=notes);
    insert into notes values ('kept'), ('zqgone'); insert into unsynced (unsynced) values ('rebuild');
    insert into five select a from notes; insert into four select a from notes;
    delete from five where rowid = 2; delete from four where rowid = 2; delete from notes where rowid = 2;
    create virtual table places using rtree_i32 (id, low, high, +label);
    insert into places values (1, 1, 2, 'a'), (2, 0x7a71676f, 0x7a71676f, 'b'); delete from places where id = 2; vacuum`,
  );
  expect(String(readFileSync(cli.path("d.db"))).match(/zqgo/g).length).toBeGreaterThan(3);
  expect(await cli.run("publish", "d.db", "-o", "out")).toMatchObject({ code: 0 });
  expect(publishedBytes(cli).includes("zqgo")).toBe(false);
  const found = ["five", "four", "unsynced"].map(
    (index) => `select rowid from ${index} where ${index} match 'kept';`,
  );
  expect(
    sqlite3(cli.path("published.db"), `${found.join("")} select *, rtreecheck('places') from places`),
  ).toBe("1\n1\n1\n1|1|2|a|ok\n");
});

test("a trigger on a public table that reads a private one, through a view, is refused", async ({ cli }) => {
  sqlite3(
    cli.path("d.db"),
    `create table pay (who, amount); create view paid as select * from pay; create table visits (who); create table log (a);
    create trigger note after insert on visits begin insert into log select amount from paid where who = new.who; end`,
  );
  const publish = (tables) => {
    cli.write({ "c.json": { databases: { d: { tables } } } });
    return cli.run("publish", "d.db", "-c", "c.json", "-o", "out");
  };
  expect(await publish({ pay: { allow: false } })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("copies from a private table into log"),
  });
  expect(await publish({ pay: { allow: false }, log: { allow: true } })).toMatchObject({ code: 0 });
});
