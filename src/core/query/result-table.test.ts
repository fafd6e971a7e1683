import { expect, test } from "vitest";
import { buildDatabase } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";
import { Href, queryHref, resultPath, type Pair } from "../addresses/href";
import { queryResult } from "../pages/query-page";
import type { TablePage } from "../pages/table-page";
import { askedAt } from "../requests/asked";
import { UNATTENDED } from "../requests/job";
import { Request } from "../requests/request";
import { respond } from "../respond";

const bytes = await buildDatabase(`
  create table t (id integer primary key, code text, kind text, cost real, day text, raw blob);
  with recursive n(i) as (select 1 union all select i + 1 from n where i < 250)
  insert into t select i, iif(i % 2, '007', '7'), char(97 + i % 3), i % 40 / 4.0, (1998 + i % 4) || '-01-01', x'00ff' from n;
  create table query (a); insert into query values (1), (2);
  create table named (a); insert into named values (5);
  create virtual table words using fts5 (w); insert into words values ('red fox'), ('red hen');`);

const QUERIES = {
  dear: "select id, kind, raw from t where cost > :least order by id desc; -- dearest",
  secret: { sql: "select 1 as a", allow: false },
  add: { sql: "insert into query values (3)", write: true },
  mine: "select id from t where id <= :_actor_id order by :_actor_id, id",
};
const site = (rules: object = {}): TestInstance =>
  new TestInstance({ d: bytes }, { databases: { d: { queries: QUERIES, ...rules } } });
const open = site();

const at = (sql: string, params = {}, ...pairs: Pair[]): Href =>
  new Href(resultPath("d", { sql }, params), pairs);
const rowsAt = (href: Href, from = open): Promise<unknown> =>
  from.json(href.withFormat("json").add("_shape", "array").add("_size", "max").toString());
const bySql = (sql: string): Promise<unknown> => rowsAt(Href.parse(queryHref("d", sql)));

test.each<[string, string, Record<string, string>, Pair[], string]>([
  [
    "a count, as a number",
    "select kind, count(*) as n from t group by 1",
    {},
    [["n__gt", "83"]],
    "select 'b' as kind, 84 as n",
  ],
  [
    "text that looks like a number",
    "select id, code from t",
    {},
    [["code", "007"]],
    "select id, code from t where id % 2",
  ],
  [
    "computed text",
    "select id, substr(day, 1, 4) as y from t",
    {},
    [["y__gte", "2001"]],
    "select id, '2001' as y from t where id % 4 = 3",
  ],
  [
    "a parameter named as a filter is",
    "select id, kind from t where kind != :kind",
    { kind: "a" },
    [["kind", "b"]],
    "select id, kind from t where kind = 'b'",
  ],
  [
    "a parameter named as Loupe's are",
    "select id from t where kind = :p0",
    { p0: "c" },
    [["id__lt", "6"]],
    "select 2 as id union select 5",
  ],
  [
    "quotes in a parameter",
    "select :a as a, ':a' as b, ?, @x is null as d",
    { a: "'); --/-/,\0." },
    [["_nocol", "?"]],
    "select '''); --/-/,' || char(0) || '.' as a, ':a' as b, 1 as d",
  ],
  [
    "its own order and limit",
    "select id from t order by cost desc, id limit 120",
    {},
    [["id__gt", "50"]],
    "select id from t where id > 50 and id in (select id from t order by cost desc, id limit 120) order by cost desc, id",
  ],
  [
    "two sorts",
    "select kind, id from t",
    {},
    [
      ["_sort", "kind"],
      ["_then_desc", "id"],
    ],
    "select kind, id from t order by 1, 2 desc",
  ],
  [
    "tables with the names that it is given",
    'select query.a, named.a, 3 as "true" from query, named',
    {},
    [["a", "2"]],
    'select 2 as a, 5 as "a:1", 3 as "true:1"',
  ],
  [
    "many columns of one name",
    "select 1 a, 2 A, 3 a, 4 a, 5 a, 6 a, 7 a",
    {},
    [["_col", "a:6"]],
    'select 7 as "a:6"',
  ],
  [
    "a string in double quotes",
    'select id from t where kind = "c" and id < 6',
    {},
    [],
    "select 2 as id union select 5",
  ],
  [
    "the other engine",
    "select w from words where words match :q",
    { q: "red" },
    [["_search", "hen"]],
    "select 'red hen' as w",
  ],
])("a result with %s gives the rows that SQL does", async (_name, sql, params, pairs, expected) => {
  const rows = await bySql(expected);
  expect(rows).toEqual(expect.arrayContaining([expect.anything()]));
  expect(await rowsAt(at(sql, params, ...pairs))).toEqual(rows);
});

test("each result has its own count and facets, whatever was asked before", async () => {
  for (const [limit, first] of [
    [250, 84],
    [9, 3],
  ]) {
    const href = at(`select kind from t limit ${limit}`, {}, ["_facet", "kind"], ["_extra", "count"]);
    expect(await open.json(href.withFormat("json").toString())).toMatchObject({
      count: limit,
      facet_results: { results: { kind: { results: [{ count: first }, {}, {}] } } },
    });
  }
  expect(await open.json("/d/query.json?_extra=count")).toMatchObject({ count: 2 });
});

test("a query's page leads to its result, which pages to its end and leads back", async () => {
  const { tableHref } = await queryResult(open.request("/d/dear?least=2"));
  const ids = [];
  for (let href = tableHref; href;) {
    const page = (await open.page(href)) as TablePage;
    expect(page.query).toEqual({ href: "/d/dear?least=2", canned: "dear" });
    ids.push(...page.grid.rows.map(({ cells }) => ({ id: Number(cells[0]!.value) })));
    href = page.nextHref;
  }
  expect(ids).toEqual(await bySql("select id from t where cost > 2 order by id desc"));
  expect((await queryResult(open.request("/d?sql=explain+select+1"))).tableHref).toBeUndefined();
});

test("a result needs the permission that its query needs, and gives no more", async () => {
  const closed = site({ allow_sql: false, tables: { t: { allow: false } } });
  const statusOf = async (href: string): Promise<number> => (await closed.get(href)).status;
  expect(await statusOf(`${at("select 1").path}.json`)).toBe(403);
  expect(await statusOf("/d/secret/-/result.json")).toBe(403);
  expect(await statusOf("/d/dear/-/result/least,2.json?_where=1")).toBe(403);
  expect(await statusOf("/d/add/-/result.json")).toBe(405);
  expect(await statusOf("/d/named/-/result/sql,select+1.json")).toBe(404);
  const page = (await closed.page("/d/dear/-/result/least,9?kind=a")) as TablePage;
  expect(page.sqlHref).toBeUndefined();
  expect(await statusOf(page.grid.rows[0]!.cells[2]!.href!)).toBe(200);
  expect(await closed.json("/d/dear/-/result/least,0+or+1~29+union+select+1,2,3--.json")).toMatchObject({
    rows: [],
  });
});

test("a magic parameter has its own value, not the address's", async () => {
  const addenda = { magic: new Map([["_actor_id", { value: 2n }]]) };
  const asked = { ...askedAt("/d/mine/-/result/_actor_id,9.json?_shape=arrayfirst"), addenda };
  expect((await respond(new Request(open.instance, asked, UNATTENDED))).body).toBe("[1, 2]");
});

test.each([
  ["select 1) union select (2", /syntax error/],
  ["select 1; select 2", /one statement/],
  ["delete from t", /must be a SELECT/],
  ["explain select 1", /EXPLAIN/],
  [" ", /no query/],
])("%j is refused with its cause", async (sql, message) => {
  expect(await rowsAt(at(sql))).toMatchObject({
    status: 400,
    error: expect.stringMatching(message) as string,
  });
});
