import { expect, test } from "vitest";
import { buildDatabase } from "../../../testing/databases";
import { EAGER_STORE, museumInstance, TestInstance } from "../../../testing/instances";
import { select } from "../../table/selection";
import { suggestionsFor, TableCounts } from "../table-facets";
import { columnKinds } from "./kinds";
import { drawPictures } from "./pictures";

async function picturesOf(site, href, ...columns) {
  const pictures = {};
  await drawPictures(
    await select(site.request(href)),
    columns,
    ({ column, outcome }) => (pictures[column] = outcome.value ?? outcome),
  );
  return pictures;
}

const MIXED = `create table owners (id integer primary key, name text); insert into owners values (1, 'Ann');
  create table t (stars int, price real, day text, created int, tags text, owner references owners (id), photo blob, word text, late);
  with recursive n(i) as (select 1 union all select i + 1 from n where i < 1200)
  insert into t select i % 5, i / 7.0, date('2020-01-01', i || ' days'), 1700000000 + i * 9000, json_array('t' || (i % 2)), 1,
    iif(i % 4, randomblob(20), null), case i % 4 when 0 then null when 1 then '' else 'w' end, iif(i = 600, '2020-02-02', null) from n`;

test("each column has a kind, and opens as the facet that suits it", async () => {
  const site = new TestInstance({ d: await buildDatabase(MIXED) });
  const kinds = await columnKinds(await select(site.request("/d/t")));
  expect(
    Object.fromEntries([...kinds].map(([name, { kind, opens }]) => [name, `${kind} ${opens}`])),
  ).toMatchObject({
    stars: "number column",
    price: "number range",
    day: "time range",
    created: "time range",
    tags: "list array",
    owner: "key column",
    photo: "bytes column",
    word: "text column",
  });
  expect((await picturesOf(site, "/d/t", "late")).late).toMatchObject({ kind: "time", blanks: 1199 });
  expect(await suggestionsFor(await select(site.request("/d/t")))).toContainEqual({
    column: "created",
    type: "date",
    href: "/d/t?_facet_date=created",
  });
});

test.each([undefined, EAGER_STORE])("pictures are exact, and follow the filters", async (store) => {
  const site = new TestInstance({ d: await buildDatabase(MIXED) }, {}, store);
  expect(
    await picturesOf(site, "/d/t?rowid__lte=100", "stars", "day", "tags", "owner", "photo", "word"),
  ).toMatchObject({
    stars: { rows: 100, blanks: 0, distinct: 5, extent: [0n, 4n], bins: [20, 20, 20, 20, 20] },
    day: { extent: ["2020-01-02", "2020-04-10"], bins: [30, 29, 31, 10] },
    tags: {
      common: [
        { label: "t0", count: 50 },
        { label: "t1", count: 50 },
      ],
    },
    owner: { common: [{ label: "Ann", count: 100 }] },
    photo: { blanks: 25 },
    word: { blanks: 50, distinct: 1, common: [{ label: "w", count: 50 }] },
  });
});

test("the ends of a column are exact", async () => {
  expect((await picturesOf(museumInstance(), "/museum/oddities", "whole")).whole.extent).toEqual([
    -(2n ** 63n),
    2n ** 63n - 1n,
  ]);
});

test("values with one peak and a long tail are pictured with one peak, in equal steps", async () => {
  const site = new TestInstance({
    d: await buildDatabase(`create table t (delay int, cost int);
      with recursive n(i) as (select 0 union all select i + 1 from n where i < 999)
      insert into t select iif(i = 0, 1400, i % 40 + i / 25 - 39), iif(i = 0, 1400, i % 90) from n`),
  });
  const { delay, cost } = await picturesOf(site, "/d/t", "delay", "cost");
  expect(delay.bins.filter(Boolean)).toEqual([delay.bins[0], delay.bins[1], 1]);
  expect(cost.bins).toEqual([999, ...Array(13).fill(0), 1]);
  const counts = new TableCounts(await select(site.request("/d/t?_facet_range=delay&_facet_range=cost")));
  const open = await Promise.all(counts.facets.map((facet) => counts.compared(facet)));
  expect(open.map(({ value }) => value.whole.widens)).toEqual([undefined, true]);
});
