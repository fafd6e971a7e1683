import fc from "fast-check";
import { expect, test } from "vitest";
import { SqliteError } from "../../sqlite/errors";
import { SEEDED } from "../../testing/arbitraries";
import { buildDatabase, bytesSource, connect, engines } from "../../testing/databases";
import { Judge } from "../judge";
import { LocalSource } from "./local-source";

const PAGE = 512;
const NAMES = ["a", "b", "c"];
const judge = new Judge(await engines.primary, "UTF-8", []);
const sound = await buildDatabase(`pragma page_size = ${PAGE}; create table t (a, b, c);
  with recursive n(i) as (select 1 union all select i + 1 from n where i < 1500)
  insert into t select i * i * i * 1000000007 % 9223372036854775807, iif(i % 50, 'v' || (i % 9), hex(zeroblob(900))), i / 4.0 from n`);

/** The rows as the source reads them, and whether it needed SQL. */
async function read(bytes, stored = NAMES, wanted = stored) {
  const connection = connect(bytes);
  let usedSql = false;
  const spy = {
    all: (query) => connection.all(query),
    run: (...args) => ((usedSql = true), connection.run(...args)),
  };
  const table = { name: "t", connection: spy, order: ["rowid"], byRowid: true };
  const source = new LocalSource(table, judge, 1e6, {
    bytes: bytesSource(bytes),
    rootPage: 2,
    stored,
  });
  const steps = source.read(
    wanted.map((name) => ({ name, affinity: "BLOB", collation: "BINARY" })),
    1e8,
  );
  try {
    let step = await steps.next();
    while (!step.done) step = await steps.next();
    const { rowids, columns } = step.value;
    const valueAt = (row, name) => columns.get(name)?.values.value(columns.get(name).codes[row]);
    const rows = Array.from({ length: rowids?.count ?? 0 }, (_, row) => [
      BigInt(rowids.at(row)),
      ...wanted.map((name) => valueAt(row, name)),
    ]);
    return { rows, usedSql };
  } finally {
    connection.close();
  }
}

async function bySqlite(bytes, wanted = NAMES) {
  const connection = connect(bytes);
  return connection.all({ sql: `select rowid, ${wanted} from t` }).finally(() => connection.close());
}

test("sound pages are decoded without SQL", async () => {
  expect(await read(sound)).toEqual({ rows: await bySqlite(sound), usedSql: false });
});

test("so are headers and values that leave their page, rowids of any size, and rows older than a column", async () => {
  const names = Array.from({ length: 90 }, (_, i) => `c${i}`);
  const values = names.map((_, i) => `printf('%.*c', i * ${i} % 211 * (i % 3), 'x') || i`);
  const bytes = await buildDatabase(`pragma page_size = ${PAGE}; create table t (${names});
    with recursive n(i) as (select -60 union all select i + 1 from n where i < 60)
    insert into t (rowid, ${names}) select i * i * i * 40000000007, ${values} from n;
    alter table t add column d default 'old'; alter table t add column e default 7;
    update t set d = 'new' where rowid % 5 = 0`);
  const wanted = ["e", "c0", "c47", "c89", "d"];
  expect(await read(bytes, [...names, "d", "e"], wanted)).toEqual({
    rows: await bySqlite(bytes, wanted),
    usedSql: false,
  });
});

test("damaged pages are declined, reported, or read as SQLite reads them", async () => {
  const pages = sound.length / PAGE;
  const page = fc.oneof(
    fc.constant(1),
    fc.integer({ min: 1, max: pages - 1 }),
    fc.constantFrom(...[...Array(pages).keys()].filter((i) => sound[i * PAGE] === 5)),
  );
  const offset = fc.oneof(fc.nat(20), fc.nat(PAGE - 1), fc.integer({ min: PAGE - 24, max: PAGE - 1 }));
  const damage = fc.array(
    fc.tuple(page, offset, fc.oneof(fc.nat(255), fc.constantFrom(0, 2, 5, 13, 128, 255))),
    { minLength: 1, maxLength: 3 },
  );
  const seen = { declined: 0, reported: 0, agreed: 0 };
  const property = fc.asyncProperty(damage, async (changes) => {
    const bytes = sound.slice();
    for (const [index, at, byte] of changes) bytes[index * PAGE + at] = byte;
    const [ours, theirs] = await Promise.all(
      [read(bytes), bySqlite(bytes)].map((reading) => reading.catch((error) => error)),
    );
    if (ours instanceof Error) {
      expect(ours).toBeInstanceOf(SqliteError);
      seen.reported++;
    } else if (ours.usedSql) seen.declined++;
    else {
      expect(theirs).not.toBeInstanceOf(Error);
      expect(ours.rows.join()).toBe(theirs.join());
      seen.agreed++;
    }
  });
  await fc.assert(property, { ...SEEDED, numRuns: 600, endOnFailure: true });
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(10);
});
