import { expect, test, vi } from "vitest";
import { LocalSource } from "../../columns/filling/local-source";
import { versionOf, withEdit } from "../../sources/files/history";
import { buildDatabase, engines } from "../../testing/databases";
import { EAGER_STORE, TestInstance } from "../../testing/instances";
import { performChanges } from "./perform";

const FACETS = "/db/t.json?_facet=a&_facet=b&_size=0&_extra=count";
const DERIVED = [
  "/db/some.json?_group=b",
  "/db/joined.json?_group=b&_agg=sum:x",
  "/db/child.json?_group=t_id.a",
];

test("after each write, only the columns that it changed are read again, and the answers are SQL's", async () => {
  const bytes = await buildDatabase(`create table t (id integer primary key, a, b); create table other (x);
    with recursive n(i) as (select 1 union all select i + 1 from n where i < 200) insert into t select i, i % 3, i % 5 from n;
    create view some as select b from t where a > 0; create view joined as select b, x from t left join other;
    create table child (t_id references t); insert into child select id from t`);
  const read = vi.spyOn(LocalSource.prototype, "read");
  let version = versionOf({ key: "file:db", revision: "", blob: new Blob([bytes]) });
  let site = new TestInstance({ db: bytes }, {}, EAGER_STORE);
  for (const path of [FACETS, ...DERIVED]) await site.json(path);
  for (const [sql, columns] of [
    ["insert into other values (1)", []],
    ["update t set a = 7 where id < 9", ["a"]],
    ["update t set b = 7 where id < 5", ["b"]],
    ["delete from t where id = 100", ["a", "b"]],
    ["update t set id = 1000 where id = 1", ["a", "b"]],
  ]) {
    version = withEdit(
      version,
      (await performChanges(engines, site.instance.database("db"), [{ sql }])).step,
    );
    const db = new Uint8Array(await version.blob.arrayBuffer());
    const { store } = site.instance;
    site = new TestInstance({ db }, {}, EAGER_STORE);
    site.instance.database("db").file.versions = version.layers.at(-1).state.tables;
    site.instance.store.takeOver(store);
    read.mockClear();
    const { facet_results, count } = await site.json(FACETS);
    expect(read.mock.calls.flatMap(([specs]) => specs.map(({ name }) => name)).sort()).toEqual(columns);
    expect(await new TestInstance({ db }).json(FACETS)).toMatchObject({ facet_results, count });
    for (const path of DERIVED)
      expect(await site.json(path)).toEqual(await new TestInstance({ db }).json(path));
  }
});
