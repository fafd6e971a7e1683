import { describe, expect, test } from "vitest";
import { buildDatabase, bytesSource, connect, engines, readFixture } from "../testing/databases";
import { Budget } from "./budget";
import { BlockCache } from "./bytes/byte-source";
import { Connection } from "./connection";
import { BudgetError, SourceError } from "./errors";

const museum = readFixture("museum.db");
const big = await buildDatabase(`
  create table t (id integer primary key, body text);
  with recursive n(i) as (select 1 union all select i + 1 from n where i < 50000)
  insert into t select i, printf('%0100d', i) from n;
  create virtual table r using rtree (id, a, b); insert into r values (1, 0, 1);`);

// Naming an R*Tree table sends a statement to SQLite's own build.
describe.each([
  ["sql.js", "(select 1)"],
  ["SQLite's own build", "(select 1 from r)"],
])("on %s", (_, one) => {
  test("values survive binding and reading", async () => {
    const values = [
      null,
      0n,
      2n ** 63n - 1n,
      -(2n ** 63n),
      9007199254740993n,
      1,
      0.1,
      Infinity,
      "",
      "\ufeffé\0x",
    ];
    for (const value of [...values, new Uint8Array(), Uint8Array.of(0, 255)]) {
      expect(await connect(big).all({ sql: `select :v from ${one}`, params: { v: value } })).toEqual([
        [value],
      ]);
    }
  });

  test("a lookup reads a few pages, through blocks that no page lines up with", async () => {
    let bytesRead = 0;
    const counted = {
      size: big.length,
      read: (offset, length) => ((bytesRead += length), big.subarray(offset, offset + length)),
    };
    const main = new BlockCache(counted, { blockBytes: 1000, maxReadAheadBytes: 4000, capacityBytes: 8000 });
    const rows = await new Connection(engines, { main }).all({
      sql: `select body + 0 from t, ${one} where id = 49999`,
    });
    expect(rows).toEqual([[49999n]]);
    expect(bytesRead).toBeLessThan(big.length / 40);
  });

  test("a failed read surfaces as itself, and the connection recovers", async () => {
    let broken = true;
    const read = (offset, length) => {
      if (broken && offset > 1e6 && offset < 2e6) throw new SourceError("unplugged");
      return big.subarray(offset, offset + length);
    };
    const connection = new Connection(engines, { main: { size: big.length, read } });
    const sql = `select sum(length(body)) from t, ${one}`;
    await expect(connection.all({ sql })).rejects.toThrow("unplugged");
    broken = false;
    expect(await connection.all({ sql })).toEqual([[5000000n]]);
  });

  test("endless rows stop at the time budget", async () => {
    const sql = `with recursive n(i) as (select 1 from ${one} union all select i + 1 from n) select i from n`;
    await expect(connect(big).each({ sql, budget: new Budget(20) }, () => true)).rejects.toThrow(BudgetError);
  });

  test("a query that gives no row and reads no page can be interrupted, with a budget or without", async () => {
    const counting = `with recursive n(i) as (select 1 from ${one} union all select i + 1 from n`;
    const sql = `${counting}) select count(*) from n`;
    const connection = new Connection(engines, { main: bytesSource(big), interruptsAfterMs: 200 });
    await expect(connection.all({ sql, budget: new Budget(20) })).rejects.toThrow(BudgetError);
    await expect(connection.all({ sql })).rejects.toThrow(BudgetError);
    const ending = { sql: `${counting} limit 100000) select count(*) from n`, budget: new Budget() };
    expect(await connection.all(ending)).toEqual([[100000n]]);
    connection.close();
  });

  test("a write that starts like a query is refused by SQLite itself", async () => {
    const connection = connect(big);
    await expect(connection.all({ sql: `with x as ${one} delete from t where id in x` })).rejects.toThrow(
      /readonly/,
    );
    expect(await connection.all({ sql: "select count(*) from t" })).toEqual([[50000n]]);
  });

  test("double-quoted strings, the clock, text functions and attached databases work", async () => {
    const connection = new Connection(engines, {
      attached: new Map([['a"b', bytesSource(big)]]),
      functions: [{ name: "shout", call: ([text]) => text?.toUpperCase() ?? null }],
    });
    const sql = `select shout("é"), shout(null), date('now') > '2020', id from "a""b".t, ${one} limit 1`;
    expect(await connection.all({ sql })).toEqual([["É", null, 1n, 1n]]);
  });
});

test.each([
  "pragma query_only = 0",
  "/* select */ pragma case_sensitive_like = 1",
  "explain pragma query_only = 0",
  "attach ':memory:' as x",
  "create temp table x (y)",
  "vacuum into 'copy'",
  "select 1; pragma query_only = 0",
  "",
])("refuses %j", async (sql) => {
  await expect(connect(museum).all({ sql })).rejects.toThrow(/must be a SELECT|one statement/);
});

test("one file can use FTS4, FTS5 and R*Tree", async () => {
  const connection = connect(museum);
  const count = async (from) => (await connection.all({ sql: `select count(*) from ${from}` }))[0][0];
  expect(await count("objects_fts where objects_fts match 'relic'")).toBe(30n);
  expect(await count("essays_fts where essays_fts match 'time'")).toBe(2n);
  expect(await count("plots where max_x > 3")).toBe(1n);
});

test("a file in WAL mode opens without its log, and is not changed", async () => {
  const bytes = new Uint8Array(museum).fill(2, 18, 20);
  expect(await connect(bytes).all({ sql: "select count(*) from objects, plots" })).toEqual([[480n]]);
  expect([bytes[18], bytes[19]]).toEqual([2, 2]);
});
