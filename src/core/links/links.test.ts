import { describe, expect, test } from "vitest";
import { buildDatabase } from "../../testing/databases";
import { EAGER_STORE, TestInstance } from "../../testing/instances";
import { UNATTENDED } from "../requests/job";
import { followLinkSql } from "./matching";
import { linkReports } from "./overview";
import { linkText, parseLink } from "./spelling";
import { suggestLinks } from "./suggest";

const FLIGHTS = `create table flights (origin text, delay integer);
  insert into flights values ('SFO', 10), ('SFO', 30), ('LAX', 2), ('JFK', 50), ('XXX', 7), ('', 1), (null, 1);`;
const AIRPORTS = `create table airports (iata text, name text, state text);
  insert into airports values ('SFO', 'San Francisco', 'CA'), ('LAX', 'Los Angeles', 'CA'), ('JFK', 'Kennedy', 'NY'),
    ('', 'Planned', 'TX'), ('', 'Closed', 'TX');`;
const LINK = "flights.origin:airports.iata";
const BY_STATE = "/db/flights.json?_group=origin.state&_agg=avg:delay&_shape=arrays&_sort=origin.state";

async function open(scripts, links, config = {}, store = undefined) {
  const entries = Object.entries(typeof scripts === "string" ? { db: scripts } : scripts);
  const built = await Promise.all(entries.map(async ([name, sql]) => [name, await buildDatabase(sql)]));
  return new TestInstance(Object.fromEntries(built), config, store, links);
}
const rowsAt = async (site, href) => {
  const { rows, error } = await site.json(href.replace(/\?|$/, ".json?_shape=arrays&"));
  return rows ?? error;
};
const refusals = async ({ instance }) => (await linkReports(instance)).map(({ refusal }) => refusal?.message);
const suggested = async (scripts) =>
  (await suggestLinks((await open(scripts, [])).instance, UNATTENDED)).map(({ text }) => text);

test("a link's spelling carries any name", () => {
  const link = { from: { table: "a.b", column: "c: d" }, to: { database: "é", table: "t", column: "~" } };
  expect(parseLink(linkText(link))).toEqual(link);
  expect(["a.b", "a:b", "a.b:c.", "a.b:c.d:e.f"].map(parseLink)).toEqual(Array(4).fill(undefined));
});

describe.each([
  ["by SQL", undefined],
  ["by the store", EAGER_STORE],
])("%s", (_, store) => {
  const configured = {
    databases: { db: { tables: { flights: { links: { origin: { table: "airports", column: "iata" } } } } } },
  };
  test.each([
    ["in the address", FLIGHTS + AIRPORTS, [LINK], {}, "db"],
    ["in config", FLIGHTS + AIRPORTS, [], configured, "db"],
    ["to another database", { db: FLIGHTS, geo: AIRPORTS }, [LINK], {}, "geo"],
  ])("a link %s gives labels, fields, facets and related rows", async (_, scripts, links, config, far) => {
    const site = await open(scripts, links, config, store);
    expect((await site.json(BY_STATE)).rows).toEqual([
      [null, 3],
      ["CA", 14],
      ["NY", 50],
    ]);
    expect((await site.page("/db/flights")).grid.rows[0].cells[1]).toMatchObject({
      label: "San Francisco",
      href: `/${far}/airports/1`,
    });
    const { facet_results: facets } = await site.json("/db/flights.json?_facet=origin&origin.state=CA");
    expect(facets.results.origin.results.map(({ label }) => label)).toEqual(["San Francisco", "Los Angeles"]);
    const referred = async (row) =>
      rowsAt(site, (await site.page(`/${far}/airports/${row}`)).referrers[0].href);
    expect([(await referred(1)).length, (await referred(4)).length]).toEqual([2, 0]);
    const [{ unmatchedHref }] = await linkReports(site.instance);
    expect(await rowsAt(site, unmatchedHref)).toEqual([[5, "XXX", 7]]);
  });

  const TARGETS = ["text", "text unique", "text collate nocase primary key", ""];
  test.each(TARGETS.flatMap((target) => ["integer", "real", ""].map((source) => [source, target])))(
    "7 in a column of type '%s' is 7, and never 007, in one of type '%s'",
    async (source, target) => {
      const site = await open(
        `create table a (code ${target}, name); insert into a values ('007', 'agent'), ('7', 'seven'), ('012', 'twelve');
        create table b (code ${source}, qty); insert into b values (7, 100), (12, 5);`,
        ["b.code:a.code"],
        { databases: { db: { tables: { a: { label_column: "name" } } } } },
        store,
      );
      expect(await rowsAt(site, "/db/b?_group=code.name&_agg=sum:qty&_sort=code.name")).toEqual([
        [null, 5],
        ["seven", 100],
      ]);
      expect((await site.page("/db/b")).grid.rows.map(({ cells }) => cells[1].label)).toEqual([
        "seven",
        undefined,
      ]);
      const counts = [];
      for (const row of (await site.page("/db/a?_sort=name")).grid.rows) {
        const [{ href }] = (await site.page(row.href)).referrers;
        counts.push((await rowsAt(site, href)).length);
      }
      expect(counts).toEqual([0, 1, 0]);
      const through = encodeURIComponent('{"table": "b", "column": "qty", "value": 100}');
      expect((await rowsAt(site, `/db/a?_through=${through}`)).map((row) => row.at(-1))).toEqual(["seven"]);
    },
  );

  test.each(["integer", "integer primary key", "real unique"])(
    "007 finds nothing in a column of type %s",
    async (type) => {
      const site = await open(
        `create table a (code text); insert into a values ('007'), ('7'), ('7.0');
      create table b (code ${type}, name); insert into b values (7, 'seven');`,
        ["a.code:b.code"],
        {},
        store,
      );
      expect(await rowsAt(site, "/db/a?code.name=seven")).toEqual([[2, "7"]]);
      expect((await site.page("/db/a")).grid.rows.map(({ cells }) => cells[1].label)).toEqual([
        undefined,
        "seven",
        undefined,
      ]);
      const { referrers } = await site.page((await site.page("/db/b")).grid.rows[0].href);
      expect(await rowsAt(site, referrers[0].href)).toEqual([[2, "7"]]);
    },
  );

  test("a path goes on through the other database's own keys, whatever tables this one has", async () => {
    const site = await open(
      {
        db: `${FLIGHTS} create table states (code primary key, name); insert into states values ('CA', 'wrong');`,
        geo: `create table states (code text primary key, name); insert into states values ('CA', 'California');
          ${AIRPORTS.replace("state text", "state text references states")}`,
      },
      [LINK],
      {},
      store,
    );
    expect(await rowsAt(site, "/db/flights?origin.state.name=California&_agg=count")).toEqual([[3]]);
    const { grid } = await site.page("/db/flights?_add=origin.state");
    expect(grid.rows[0].cells.at(-1)).toMatchObject({ label: "California", href: "/geo/states/CA" });
  });

  test("a table links to itself", async () => {
    const script =
      "create table p (id integer primary key, name, boss); insert into p values (1, 'a', null), (2, 'b', 1), (3, 'c', 2)";
    expect(await rowsAt(await open(script, ["p.boss:p.id"], {}, store), "/db/p?boss.boss.name=a")).toEqual([
      [3, "c", 2],
    ]);
  });
});

test("a target whose values repeat is refused, wherever the link would be followed", async () => {
  const site = await open(`${FLIGHTS + AIRPORTS} insert into airports values ('SFO', 'Twin', 'NV')`, [LINK]);
  const [{ refusal }] = await linkReports(site.instance);
  expect(refusal.message).toMatch(/^flights.origin is not linked to airports.iata.*“SFO” is in 2 rows/);
  expect((await rowsAt(site, refusal.repeatsHref)).map((row) => row[2])).toEqual(["San Francisco", "Twin"]);
  expect(await site.json(BY_STATE)).toMatchObject({ status: 400, error: refusal.message });
  expect((await site.page("/db/flights")).grid.rows[0].cells[1].label).toBeUndefined();
  expect((await site.page("/db/airports/1")).referrers).toEqual([]);
});

test("7 and '7' in a column with no type are a repeat, though it is the primary key", async () => {
  const script = "create table a (k primary key); insert into a values (7), ('7'); create table b (k)";
  expect(await refusals(await open(script, ["b.k:a.k"]))).toEqual([
    expect.stringContaining("“7” is in 2 rows"),
  ]);
});

test("a link that names nothing says what is missing", async () => {
  const links = [
    "nonsense",
    "flights.origin:ports.iata",
    "flights.from:airports.iata",
    "flights.delay:flights.delay",
  ];
  expect(await refusals(await open(FLIGHTS + AIRPORTS, links))).toEqual(
    [
      "is not a link",
      "No table called ports",
      "flights has no column called from",
      "two different columns",
    ].map((text) => expect.stringContaining(text)),
  );
  const twice = await open({ db: FLIGHTS, a: AIRPORTS, b: AIRPORTS }, [
    LINK,
    "flights.delay:b.airports.name",
  ]);
  expect(await refusals(twice)).toEqual([
    expect.stringContaining("a.airports.iata or b.airports.iata"),
    undefined,
  ]);
});

test("a link is no way round the rules on a table or on SQL", async () => {
  const hidden = await open(FLIGHTS + AIRPORTS, [LINK], {
    databases: { db: { tables: { airports: { allow: false } } } },
  });
  expect((await hidden.get(BY_STATE)).status).toBe(400);
  const noSql = await open({ db: FLIGHTS, geo: AIRPORTS }, [LINK], {
    databases: { geo: { allow_sql: false } },
  });
  expect(await refusals(noSql)).toEqual([expect.stringContaining("may not read geo")]);
  expect((await noSql.get("/db/-/query.json?sql=select+*+from+geo.airports")).status).toBe(400);
});

test("the SQL of a view across databases runs by itself", async () => {
  const scripts = { db: FLIGHTS, geo: AIRPORTS };
  const { query } = await (await open(scripts, [LINK])).json("/db/flights.json?origin.state=NY&_extra=query");
  const asked = new URLSearchParams({ sql: query.sql, ...query.params });
  expect(await rowsAt(await open(scripts, [LINK]), `/db/-/query?${asked}`)).toEqual([[4, "JFK", 50]]);
});

test("a table with no index is indexed for a statement, wherever the lookup stands in it", async () => {
  const site = await open(FLIGHTS + AIRPORTS, [LINK]);
  const { database } = site.request("/db/flights");
  const [key] = (await (await database.schema()).links("from")).keys;
  const state = followLinkSql(key, "db", "flights.origin", "state");
  const sql = `explain query plan select min(${state}) from flights group by ${state} order by ${state}`;
  const steps = (await database.connection.all({ sql })).map((row) => row.at(-1));
  expect(steps.filter((step) => /^(SCAN|SEARCH) _loupe_link/.test(step))).toEqual(
    Array(3).fill("SEARCH _loupe_link USING AUTOMATIC COVERING INDEX (link_key=?)"),
  );
});

test("links are suggested by values, and numbers only with a name's support", async () => {
  expect(await suggested({ db: FLIGHTS.replace("'XXX'", "'LAX'"), geo: AIRPORTS })).toEqual([LINK]);
  const shop = `create table customers (id integer, name text, age); insert into customers values (1, 'a', 3), (2, 'b', 2), (3, 'c', 1);
    create table orders (id integer, CustomerId integer, qty); insert into orders values (1, 1, 1), (2, 1, 2), (3, 2, 3), (4, 9, 3);`;
  expect(await suggested(shop)).toEqual(["orders.CustomerId:customers.id"]);
  expect(await suggested(shop.replace("CustomerId integer", "CustomerId references customers (id)"))).toEqual(
    [],
  );
  const billed = `create table c (id integer primary key, town text); insert into c values (1, 'Ely'), (2, 'Rye'), (3, 'Ayr');
    create table i (c references c, billed text, n); insert into i select id, town, 0 from c`;
  expect(await suggested(billed)).toEqual([]);
  const codes = `create table a (code text, name); insert into a values ('007', 'x'), ('7', 'y'), ('012', 'z'), ('A1', 'w');
    create table b (code integer, qty); insert into b values (7, 100), (12, 5);`;
  expect(await suggested(codes)).toEqual(["b.code:a.code"]);
  const months =
    "create table jan (who, n); insert into jan values ('a', 1), ('b', 2), ('c', 3); create table feb as select * from jan";
  expect(await suggested(months)).toEqual([]);
  // Dates agree by chance. Codes that only start as a date does are no dates.
  const sharing = (
    start,
  ) => `create table a (x, p); insert into a values ('${start}1', 1), ('${start}2', 1), ('${start}3', 1);
    create table b as select x as y from a union all select x from a`;
  expect(await suggested(sharing("2024-03-0"))).toEqual([]);
  expect(await suggested(sharing("1234-567"))).toEqual(["b.y:a.x"]);
});
