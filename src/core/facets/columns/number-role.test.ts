import { expect, test } from "vitest";
import { styled } from "../../../common/number-style";
import { buildDatabase } from "../../../testing/databases";
import { TestInstance } from "../../../testing/instances";
import { select } from "../../table/selection";
import { TableCounts } from "../table-facets";
import { roleOf } from "./number-role";

const run = (first, step, length = 30) => Array.from({ length }, (_, i) => first + i * step);

test.each([
  ["Production Budget", [80_000_000, 1_100_000], "quantity"],
  ["IMDB Votes", [1071, 2004], "quantity"],
  ["number of seats", [1200, 45_000], "quantity"],
  ["salary", run(41_237, 13), "quantity"],
  ["sales_last_year", [5400, 1200], "quantity"],
  ["miles per year", [8123, 9456], "quantity"],
  ["elevation", [12, 1985, 3400], "quantity"],
  ["rent", run(1000, 100, 9), "quantity"],
  ["yearBuilt", [1890, 9999, 0], "year"],
  ["tax_year", [2023, 2024], "year"],
  ["founded", [...run(1850, 3), 9999, 0], "year"],
  ["年", [1999, 2020], "year"],
  ["zip_code", [501, 90_210], "code"],
  ["Customer No", [1234, 56_789], "code"],
  ["npi", run(1_003_000_126, 7919, 3), "code"],
  ["date", [20_240_309], "code"],
  ["dep_time", [517, 1530], "code"],
])("%s with %j is a %s", (name, values, role) => expect(roleOf(name, values)).toBe(role));

test("grouping loses no digit, and a duration no part of a second", () => {
  expect(["-9223372036854775808", "1071.12345", "1e+21"].map((text) => styled(text))).toEqual([
    "-9,223,372,036,854,775,808",
    "1,071.12345",
    "1e+21",
  ]);
  expect([styled("26.25", { duration: "h:mm" }), styled("3.02", { duration: "m:ss" })]).toEqual([
    "26:15",
    "3:01.200",
  ]);
});

const site = new TestInstance({
  d: await buildDatabase(`create table makers (id integer primary key);
    create table t (
  "worked" REAL /* typed {"duration":"h:mm"} */, mass int, built int, maker references makers (id));
    with recursive n(i) as (select 1 union all select i + 1 from n where i < 1200)
    insert into t select 26.25, 5 * i, 1950 + i % 50, 5000 + i from n`),
});
const quantitiesIn = ({ columns }) => columns.filter(({ isQuantity }) => isQuantity).map(({ name }) => name);

test("the verdict comes with the rows, and no filter changes it", async () => {
  const page = await site.page("/d/t?mass=1985&built__gt=1900&worked=26.25");
  expect(quantitiesIn(page.grid)).toEqual(["mass"]);
  expect(page.chips.map(({ text }) => text)).toEqual([
    "built is more than 1900",
    "mass is 1,985",
    "worked is 26:15",
  ]);
  expect(quantitiesIn(await site.page("/d/t/397"))).toEqual(["mass"]);
  expect((await site.get("/d/t.csv?mass=1985")).text).toBe(
    "rowid,worked,mass,built,maker\r\n397,26.25,1985,1997,5397\r\n",
  );
});

test("a summary groups a sum and a greatest mass, but not an average year", async () => {
  const { grid } = await site.page("/d/t?_agg=avg:built&_agg=sum:mass&_agg=max:built&_agg=max:mass");
  expect(grid.rows[0].cells.map(({ label }) => label)).toEqual([
    "1974.50",
    "3,603,000",
    undefined,
    undefined,
  ]);
  expect(grid.columns.slice(2).map(({ isQuantity }) => isQuantity)).toEqual([false, true]);
});

test("a facet's values are written as their column is", async () => {
  const counts = new TableCounts(
    await select(site.request("/d/t?rowid=397&_facet=mass&_facet=built&_facet=worked")),
  );
  const facets = await Promise.all(counts.facets.map((facet) => counts.compared(facet)));
  expect(facets.map(({ value }) => value.values[0].label)).toEqual(["1,985", 1997n, "26:15"]);
});

test("rowid only numbers the rows, unless the address asks for it", async () => {
  const isRowNumber = async (query) => (await site.page(`/d/t?${query}`)).grid.columns[0].isRowNumber;
  expect([await isRowNumber(""), await isRowNumber("_sort_desc=rowid")]).toEqual([true, false]);
});

test("_number corrects the verdict on a column, in its rows, its bands and its figures", async () => {
  const swapped = "_number=built:quantity&_number=MASS:code";
  expect(quantitiesIn((await site.page(`/d/t?mass=1985`)).grid)).toEqual(["mass"]);
  const { grid } = await site.page(`/d/t?mass=1985&${swapped}`);
  expect(quantitiesIn(grid)).toEqual(["built"]);
  expect(quantitiesIn(await site.page(grid.rows[0].href))).toEqual(["built"]);
  const labels = async (query) =>
    (await site.page(`/d/t?mass=1985&_group=mass:by1000&_agg=avg:built&${query}`)).grid.rows[0].cells.map(
      ({ label }) => label,
    );
  expect(await labels("")).toEqual(["1,000 to under 2,000", "1997"]);
  expect(await labels(swapped)).toEqual(["1000 to under 2000", "1,997"]);
  await expect(site.page("/d/t?_number=built:year")).rejects.toThrow("code or quantity");
});
