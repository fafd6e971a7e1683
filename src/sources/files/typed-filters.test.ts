import { beforeAll, expect, test } from "vitest";
import { importFiles } from "../../importers/import-files";
import { input } from "../../importers/test-support";
import { engines } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";

const CSV = `item;amount;share;date;named;at;euros;"a ""*/";jobs;worked
a;$950.00;9%;12/25/2023;25 Dec 2023;25/12/2023 1:05 PM;12.500,50 €;$1;900;7:30
b;$1,250.50;45.5%;1/15/2024;15 Jan 2024;15/01/2024 9:00 AM;1.234 €;$2;<5;26:15
c;($80.00);100%;2/3/2024;03 Feb 2024;03/02/2024 9:00 AM;3,50 €;$3;**;120:00
d;$0.00;0%;;04 Feb 2024;03/02/2024 9:30 AM;0 €;$4;80;0:20
`;

let data: TestInstance;
beforeAll(async () => {
  const { database } = await importFiles([input("t.csv", CSV)], engines, () => {});
  data = new TestInstance({ data: new Uint8Array(await database.arrayBuffer()) });
});

test.each([
  ["date", "1/15/2024", "b"],
  ["date", "2024-01-15", "b"],
  ["date", "", "d"],
  ["date__gte", "1/1/2024", "bc"],
  ["date__lt", "2024-01", "a"],
  ["date__not", "1/15/2024", "ac"],
  ["date__in", "1/15/2024,2/3/2024", "bc"],
  ["date__endswith", "/2024", "bc"],
  ["date__startswith", "2/", "c"],
  ["date__startswith", "2023", "a"],
  ["date__notcontains", "/2024", "a"],
  ["named__contains", "Feb", "cd"],
  ["named__in", "Jan 15, 2024", "b"],
  ["at", "03/02/2024 9:00 AM", "c"],
  ["at__date", "03/02/2024", "cd"],
  ["amount", "$1,250.50", "b"],
  ["amount__lt", "($1)", "c"],
  ["amount__gt", "1,000", "b"],
  ["amount__in", '["$950.00", 1250.5]', "ab"],
  ["amount__in", "950,0", "ad"],
  ["amount__contains", "1,250", "b"],
  ["share__gt", "40", "bc"],
  ["share", "45.5%", "b"],
  ["euros", "1.234 €", "b"],
  ["euros", "1.234", "b"],
  ["euros", "12500.5", "a"],
  ["euros", "3,50", "c"],
  ['a "*/', "$2", "b"],
  ["jobs", "<5", "b"],
  ["jobs", "**", "c"],
  ["worked", "0:20", "d"],
  ["worked", "26.25", "b"],
  ["worked__gt", "24:00", "bc"],
  ["worked__lte", "7:30", "ad"],
  ["worked__in", "7:30,120:00", "ac"],
  ["worked__endswith", ":15", "b"],
])("%s=%s finds its rows", async (key, value, items) => {
  const rows = await data.json(`/data/t.json?_shape=array&${new URLSearchParams([[key, value]])}`);
  expect(rows.map(({ item }) => item).join("")).toBe(items);
});

test("a page shows numbers with their unit, and the JSON has them plain", async () => {
  const page = JSON.stringify(await data.page("/data/t"), (_, value) =>
    typeof value === "bigint" ? 0 : value,
  );
  for (const label of ["$950.00", "$1,250.50", "-$80.00", "45.5%", "9%", "12\u202f500.50 €"]) {
    expect(page).toContain(`"label":"${label}"`);
  }
  expect((await data.json("/data/t.json?_shape=array"))[1]).toMatchObject({ amount: 1250.5, share: 45.5 });
});

test("durations sort and sum as durations, and show as typed", async () => {
  const labels = async (path) =>
    JSON.stringify(await data.page(path), (_, value) => (typeof value === "bigint" ? 0 : value))
      .match(/(?<="label":")\d+:[\d:]+/g)
      .join(" ");
  expect(await labels("/data/t?_sort_desc=worked")).toBe("120:00 26:15 7:30 0:20");
  expect(await labels("/data/t?_agg=sum:worked&_agg=avg:worked")).toBe("154:05 38:31:15");
});
