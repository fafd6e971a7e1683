import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { columnType, SEEDED } from "../../testing/arbitraries";
import { buildDatabase } from "../../testing/databases";
import { EAGER_STORE, TestInstance } from "../../testing/instances";
import { RemoteInstance } from "../../testing/remote";

const integers = fc.constantFrom(null, 1n, 2n, 7n, 40n, -3n, 2n ** 60n);
const texts = fc.constantFrom(null, "", "a", "A", "a ", "7", "007", "é", "2024-03-01", "2024-03-02");
const keys = fc.constantFrom(integers, texts, fc.oneof(integers, texts, fc.constantFrom(7, 1.5)));

test("a column through a key or a link is what SQL looks up, whatever the keys hold", async () => {
  const tables = keys.chain((key) =>
    fc.record({
      types: fc.tuple(columnType, columnType, columnType),
      ours: fc.array(key, { minLength: 3, maxLength: 30, size: "max" }),
      theirs: fc.array(key, { minLength: 2, maxLength: 9, size: "max" }),
      isLink: fc.boolean(),
      isIndexed: fc.boolean(),
    }),
  );
  let answered = 0;
  const property = fc.asyncProperty(tables, async ({ types, ours, theirs, isLink, isIndexed }) => {
    const bytes = await buildDatabase(
      `create table parent (k ${types[0]} ${isIndexed ? "unique" : ""}, name ${types[1]}, size);
      create table t (k ${types[2]} ${isLink ? "" : "references parent (k)"})`,
      {
        "insert or ignore into parent (rowid, k, name, size) values (?, ?, ?, ?)": [...new Set(theirs)].map(
          (key, i) => [BigInt(3 * i), key, "aAb"[i % 3], BigInt(i)],
        ),
        "insert into t values (?)": ours.map((key) => [key]),
      },
    );
    const links = isLink ? { k: { table: "parent", column: "k" } } : {};
    const config = { databases: { db: { tables: { t: { links } } } } };
    const [plain, stored] = [undefined, EAGER_STORE].map(
      (store) => new TestInstance({ db: bytes }, config, store),
    );
    for (const query of ["_group=k.name&_agg=sum:k.size", "_sort=k.size&k.size:by2__lt=6&_facet=k.k"]) {
      const expected = await plain.get(`/db/t.json?${query}`);
      answered += Number(expected.status === 200);
      expect((await stored.get(`/db/t.json?${query}`)).text).toBe(expected.text);
    }
    for (const { instance } of [plain, stored]) instance.close();
  });
  await fc.assert(property, { ...SEEDED, numRuns: 120 });
  expect(answered).toBeGreaterThan(200);
}, 60_000);

const numbers = "with recursive n(i) as (select 1 union all select i + 1 from n where i < 20000)";
const bytes = await buildDatabase(`create table parent (id integer primary key, town, size, filler);
  create table t (id integer primary key, p references parent, odd references parent);
  ${numbers} insert into parent select 2 * i, 'town ' || (i % 3), i % 10, hex(zeroblob(40)) from n;
  ${numbers} insert into t select i, i, iif(i = 1, 'none', i) from n`);

test("where only SQLite can match the keys, it does so once for all the fields behind them", async () => {
  const site = new TestInstance({ db: bytes }, {}, {});
  const run = vi.spyOn(site.instance.database("db").connection, "run");
  const lookedUp = () => run.mock.calls.filter(([{ sql }]) => sql.includes(":_loupe_value")).length;
  await site.json("/db/t.json?_group=odd.town");
  const first = lookedUp();
  expect((await site.json("/db/t.json?_agg=sum:odd.size")).rows).toEqual([{ "sum:odd.size": 45_000 }]);
  expect([first > 0, lookedUp()]).toEqual([true, first]);
});

test("between published tables, a key is followed without fetching the other's rows", async () => {
  const site = await (await new RemoteInstance(bytes).publish("t")).publish("parent");
  expect((await site.json("/db/t.json?_group=p.town")).rows.map(({ count }) => count)).toEqual([
    10_000, 3333, 3334, 3333,
  ]);
  expect(site.host.bytes).toBeLessThan(bytes.length / 8);
});
