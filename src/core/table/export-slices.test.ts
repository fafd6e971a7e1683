import { expect, test } from "vitest";
import { buildDatabase } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";
import { exportSlices } from "./export-slices";
import { RowReader } from "./rows";
import { select } from "./selection";

const site = new TestInstance({
  d: await buildDatabase(`create table t (a, b text collate nocase, n integer);
    with recursive c(i) as (select 1 union all select i + 1 from c where i < 2500)
    insert into t select case i % 6 when 0 then null when 1 then i % 9 when 2 then i % 9 * 1.0 when 3 then '' || i % 9
      when 4 then x'00ff' else 9007199254740993 + i % 2 end, iif(i % 4, char(65 + i % 3 + i % 2 * 32), null), i * 7 % 50 from c;
    create table k (b text, id integer, a, primary key (b, id)) without rowid;
    insert into k select ifnull(b, ''), rowid, a from t;
    create index by_n on t (n)`),
});

async function sliced(href) {
  const selection = await select(site.request(href));
  const reader = new RowReader(selection);
  const slices = await exportSlices(selection, reader, 3000);
  const read = (query) => selection.database.connection.all(query);
  return { parts: await Promise.all(slices.map(read)), whole: await read(reader.everyRow) };
}

test.each([
  "t?_sort=a",
  "t?_sort_desc=a&b__not=c",
  "t?_sort_desc=b&_then=a",
  "t?_sort=n:by10&_then_desc=b",
  "k?_sort_desc=a",
])("the slices of %s are its rows in their order", async (href) => {
  const { parts, whole } = await sliced(`/d/${href}`);
  expect(parts.length).toBeGreaterThan(1);
  expect(parts.flat()).toEqual(whole);
});

test.each(["t", "t?_sort=n", "t?_add=r=random()&_sort=r"])(
  "%s, which needs no sort or has no steady order, is read once",
  async (href) => expect((await sliced(`/d/${href}`)).parts.map(({ length }) => length)).toEqual([2500]),
);
