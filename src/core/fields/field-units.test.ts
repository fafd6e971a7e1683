import { expect, test } from "vitest";
import { buildDatabase } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";
import { Href } from "../addresses/href";

const site = new TestInstance({
  d: await buildDatabase(`create table jobs (id integer primary key,
  "worked" REAL /* typed {"duration":"h:mm"} */,
  "rest" REAL /* typed {"duration":"h:mm"} */,
  "lap" REAL /* typed {"duration":"m:ss"} */,
  "fee" REAL /* typed {"mark":"point","prefix":"£","decimals":[0,2]} */, people int);
    insert into jobs values (1, 26.25, 0.5, 3.5, 9050.1, 2), (2, 7.5, 1, 4, 20, 1);
    create table visits (job references jobs (id),
  "people" REAL /* typed {"duration":"h:mm"} */);
    insert into visits values (1, 1), (2, 1), (1, 1)`),
});
const shown = async (href) =>
  (await site.page(href)).grid.rows.map(({ cells }) => cells.at(-1).label ?? cells.at(-1).value);
const withFormula = (formula) => `${Href.parse("/d/jobs").add("_add", `f=${formula}`)}`;

test("a linked column has the unit of its own table, in rows and in figures", async () => {
  expect(await shown("/d/visits?_add=job.worked")).toEqual(["26:15", "7:30", "26:15"]);
  expect(await shown("/d/visits?_add=job.people")).toEqual([2n, 1n, 2n]);
  expect(await shown("/d/visits?_agg=sum:job.worked")).toEqual(["60:00"]);
  expect(await shown("/d/visits?_agg=max:job.fee")).toEqual(["£9,050.10"]);
  expect((await site.get("/d/visits.csv?_col=job.worked&rowid=1")).text).toContain("1,26.25");
});

test.each([
  ["worked", "26:15"],
  ["worked - rest + 1", "26:45"],
  ["-round(worked)", "-26:00"],
  ["iif(people > 1, max(worked, rest), 0)", "26:15"],
  ["case when fee > 5 then rest end", "0:30"],
  ["fee + 0.2", "£9,050.30"],
  ["worked * 2", 52.5],
  ["worked / rest", 52.5],
  ["worked + lap", 29.75],
  ["worked + people", 28.25],
  ["worked > rest", 1n],
])("the formula %s shows as %s", async (formula, first) => {
  expect((await shown(withFormula(formula)))[0]).toBe(first);
});

test("a filter on such a field takes a value as the page writes it, or as it is stored", async () => {
  for (const filter of ["__gt=8:00", "=26:15", "=26.25", "__in=1:00,26:15"])
    expect(await shown(`/d/visits?_add=job.worked&job.worked${filter}`)).toEqual(["26:15", "26:15"]);
  expect(await shown(`${withFormula("fee + 1")}&f__lt=£9,000`)).toEqual(["£21"]);
  expect(await shown(`${withFormula("fee + 1")}&f__in=21,200`)).toEqual(["£21"]);
});

test("a linked column's digits are grouped as they are in its own table", async () => {
  const linked = new TestInstance({
    d: await buildDatabase(`create table towns (id integer primary key, residents int, founded int);
      insert into towns values (1, 21437, 1850), (2, 97311, 1901);
      create table sales (sale references towns (id));
      with recursive n(i) as (select 1 union all select i + 1 from n where i < 40)
      insert into sales select 1 + i % 2 from n`),
  });
  const { grid } = await linked.page("/d/sales?_add=sale.residents&_add=sale.founded");
  expect(grid.columns.slice(-2).map(({ isQuantity }) => isQuantity)).toEqual([true, false]);
});

test("groups are kept by a figure that is typed as the page writes it", async () => {
  for (const least of ["£9,000", "9,000.50"])
    expect(
      await shown(`/d/visits?_group=job&_totals=off&_agg=count&_having=max:job.fee__gte=${least}`),
    ).toEqual(["2"]);
});
