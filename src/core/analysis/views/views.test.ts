import fc from "fast-check";
import { expect, test } from "vitest";
import { columnType, SEEDED, sqlValue } from "../../../testing/arbitraries";
import { buildDatabase } from "../../../testing/databases";
import { EAGER_STORE, TestInstance } from "../../../testing/instances";
import { RemoteInstance } from "../../../testing/remote";
import { Href, resultPath } from "../../addresses/href";
import { pairFor } from "../../table/filter-pairs";
import { storedViewAt } from "./stored-views";

const WITH_ITS_TABLE = [
  "select * from t",
  "select b as a, a b, n from t as one where one.n > 2",
  'select t.a, "t".b, /* twice */ n * 2.0 as n from t where n % 3 and t.b is not null',
  "select upper(a) as a, cast(b as text) as b, rowid as n from t",
  "select +a as a, b collate nocase as b, n from t where a = b or n between 1 and 5",
  "select * from t where a >= 1 and b != 'a' and n -1 > 0 and not a = 'b'",
  "select a, b, n from t order by n desc, 1",
  "select a, 'x' as b, n from t where 0",
  "select t.a, u.word as b, t.n from t left join u on u.id = t.n",
  "select a, upper(word) b, n from u inner join t as one on (one.n = u.id) where word != 'A' and n < 8",
  "select t.*, w.* from t left outer join u on n = id left join w using (word) order by t.n desc, size",
  "select x.a, t.b, t.n from t left join t as x on x.rowid = t.n join u on u.id = x.n",
];
const BY_ITSELF = [
  "select a, coalesce(word, 'none') as b, n from t left join u on u.id = t.n",
  "select a, b || word as b, n from t join u on u.id = t.n",
  "select a, b, n from t left join u on u.id = t.n where word is null",
  "select a, b, n from u left join t on u.id = t.n",
  "select a, u.word as b, n from t left join u on u.word = t.n",
  "select a, size as b, n from t left join w on w.word = t.n",
  "select a, count(*) as b, sum(n) as n from t group by 1",
  "select a, b, n from t union all select a, b, n + 0 from t where n > 3",
  "select a, b, n from t order by n + 0 limit 20",
  "select distinct a, n as b, n from t",
  "select max(a) as a, min(b) as b, count(*) as n from t",
  "select a, (select word from u where id = n) as b, row_number() over (order by n) as n from t",
  "select a, b, n + 1 as n, n * 2 as twice from t where twice > 4",
  "select a, b, n from t union all select b, a, n from t",
];

async function keptAs(site, path) {
  const view = await storedViewAt(site.request(path));
  return view && (view.projection ? "with its table" : "by itself");
}

test("SQL, the column store and a published table agree on views and queries' results", async () => {
  const column = fc.constantFrom("a", "b", "n");
  const question = fc.record({
    filtered: column,
    shown: column,
    operator: fc.constantFrom("exact", "not", "gte", "lt", "contains", "notnull"),
    pick: fc.nat(),
  });
  const rows = fc.array(fc.tuple(sqlValue, sqlValue, fc.bigInt(0n, 8n)), {
    minLength: 1,
    maxLength: 70,
    size: "max",
  });
  let answered = 0;
  const property = fc.asyncProperty(
    columnType,
    columnType,
    rows,
    fc.infiniteStream(question),
    async (a, b, rows, questions) => {
      const queries = [...WITH_ITS_TABLE, ...BY_ITSELF];
      const bytes = await buildDatabase(
        `create table t (a ${a}, b ${b}, n int);
      create table u (id integer primary key, word text); insert into u values (1, 'a'), (2, 'A'), (5, '1');
      create table w (word text unique, size real); insert into w values ('a', 2), ('1', 0.5), ('01', 7);
      ${queries.map((sql, i) => `create view v${i} as ${sql};`).join("")}`,
        { "insert into t values (?, ?, ?)": rows },
      );
      const plain = new TestInstance({ db: bytes });
      const others = [
        new TestInstance({ db: bytes }, {}, EAGER_STORE),
        new TestInstance({ db: bytes }, {}, { ...EAGER_STORE, budgetBytes: 1500 }),
        await new RemoteInstance(bytes).publish("t"),
      ];
      for (const [i, sql] of queries.entries()) {
        const { filtered, shown, operator, pick } = questions.next().value;
        const path = pick % 2 ? `/db/v${i}` : resultPath("db", { sql }, {});
        const value = rows[pick % rows.length]["abn".indexOf(filtered)];
        const href = new Href(`${path}.json`, [
          [`${filtered}__${operator}`, typeof value === "object" ? "1" : pairFor("x", String(value))[1]],
        ]);
        for (const asked of [
          href.add("_facet", shown).add("_extra", "count").add("_size", "4").add("_next", "2"),
          href
            .add(pick % 3 ? "_sort" : "_sort_desc", shown)
            .add("_size", "4")
            .add("_next", "3"),
          href.add("_group", shown).add("_agg", "count").add("_agg", "sum:n"),
          href.add("_add", "f=(a = b) + n").add("_search", "a").add("_facet", "f").add("_size", "0"),
          href.add("_add", "f=a = b").add("_facet", "f").add("_size", "0"),
        ].map(String)) {
          const expected = await plain.get(asked);
          answered += Number(expected.status === 200);
          for (const site of others)
            expect((await site.get(asked)).text, `${sql} ${asked}`).toBe(expected.text);
        }
        if (WITH_ITS_TABLE.includes(sql)) expect(await keptAs(others[0], path), sql).toBe("with its table");
        else expect(await keptAs(others[0], path), sql).not.toBe("with its table");
        expect(others[1].instance.store.columns.heldBytes).toBeLessThanOrEqual(1500);
      }
      for (const { instance } of [plain, ...others]) instance.close();
    },
  );
  await fc.assert(property, { ...SEEDED, numRuns: 6, endOnFailure: true });
  expect(answered).toBeGreaterThan(450);
}, 120_000);

const bytes = await buildDatabase(`
  create table t as with recursive n(i) as (select 1 union all select i + 1 from n where i < 30000)
    select i % 7 as a, i * 31 % 1000 as b, i as n, hex(zeroblob(20)) as filler from n;
  create index by_b on t (b);
  create view some as select a, n from t where a > 1;
  create view paired as select t.a, t.b from t cross join (select 1 as one limit 1);
  create table kinds (id integer primary key, name text);
  insert into kinds values (1, 'one'), (2, 'two'), (3, 'two');
  create view named as select name, n from kinds join t on a = kinds.id;
  create view today as select a, date( ) as day from t;
  create view endless as with recursive n(i) as (select 1 union all select i + 1 from n) select i from n`);
const resultOf = (sql) => resultPath("db", { sql }, {});

test.each([
  "select a from t where random() > 0",
  "select a, julianday('NOW') - n from t",
  "select current_timestamp, a from t",
  "select strftime('%s'), a from t",
  "select a, day from today join (select 1)",
  "select * from endless",
])("%s is read anew each time", async (sql) => {
  expect(await keptAs(new TestInstance({ db: bytes }, {}, {}), resultOf(sql))).toBeUndefined();
});

test("a view that is not deterministic gives a new answer each time", async () => {
  const site = new TestInstance({ db: bytes }, {}, EAGER_STORE);
  const path = `${resultOf("select random() / 1e9 as r from t")}.json?_agg=sum:r`;
  expect((await site.json(path)).rows).not.toEqual((await site.json(path)).rows);
});

test("columns that are read at different times belong to the same rows, though an index covers one", async () => {
  const [plain, stored] = [undefined, { stepRows: 7000 }].map(
    (store) => new TestInstance({ db: bytes }, {}, store),
  );
  expect(await keptAs(stored, "/db/paired")).toBe("by itself");
  for (const query of ["_group=b", "_group=a", "_group=a&_agg=sum:b&b__lt=17"])
    expect(await stored.json(`/db/paired.json?${query}`)).toEqual(
      await plain.json(`/db/paired.json?${query}`),
    );
});

test("a reading goes on after other queries have come between its steps", async () => {
  const site = new TestInstance({ db: bytes }, {}, { stepRows: 3000 });
  const counts = await Promise.all(
    [1, 2, 3, 4, 5, 6].map(async (n) => {
      const sql = `select a from t where n <= 9000 union all select a from t where n <= ${n}000`;
      return (await site.json(`${resultOf(sql)}.json?_agg=count&_agg=sum:a`)).rows[0].count;
    }),
  );
  expect(counts).toEqual([10_000, 11_000, 12_000, 13_000, 14_000, 15_000]);
});

test("a view of more rows than the store can number is left to SQL", async () => {
  const site = new TestInstance({ db: bytes }, {}, { budgetBytes: 100_000, stepRows: 1000 });
  expect((await site.json("/db/paired.json?_size=0&_extra=count")).count).toBe(30_000);
  expect(site.instance.store.heldBytes).toBeLessThan(100_000);
});

test("a view of a published table fetches its columns and one page of rows", async () => {
  const site = await new RemoteInstance(bytes).publish("t");
  const { count, rows } = await site.json("/db/some.json?a=3&_sort_desc=n&_size=2&_extra=count");
  expect([count, rows.map(({ n }) => n)]).toEqual([4286, [29_998, 29_991]]);
  expect([...site.read].sort()).toEqual(["a", "n"]);
  expect(site.host.bytes).toBeLessThan(bytes.length / 4);
});

test("a view that joins a published table is counted from its key's column, which its first rows do not need", async () => {
  const site = await new RemoteInstance(bytes).publish("t");
  expect((await site.json("/db/named.json?_size=4")).rows.map(({ n }) => n)).toEqual([1, 2, 3, 8]);
  expect([...site.read]).toEqual([]);
  expect((await site.json("/db/named.json?_group=name")).rows).toEqual([
    { name: "one", count: 4286 },
    { name: "two", count: 8572 },
  ]);
  expect([...site.read]).toEqual(["a"]);
  expect(site.host.bytes).toBeLessThan(bytes.length / 4);
});

test.each([-5n, 2n ** 32n - 5n])("a view finds its rows where rowids start at %i", async (first) => {
  const rows = Array.from({ length: 10 }, (_, n) => [first + BigInt(n), BigInt(n)]);
  const bytes = await buildDatabase("create table t (n); create view v as select n from t where n != 1", {
    "insert into t (rowid, n) values (?, ?)": rows,
  });
  const site = new TestInstance({ db: bytes }, {}, EAGER_STORE);
  expect(await site.json("/db/v.json?n__in=0,1,9&_sort_desc=n&_shape=array")).toEqual([{ n: 9 }, { n: 0 }]);
});
