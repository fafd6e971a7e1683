import { expect, test } from "vitest";
import { buildDatabase } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";

const site = new TestInstance({
  d: await buildDatabase(
    "create table t (n integer, note text); insert into t values (7, 'a'), (6000000, '1,000')",
  ),
});

test.each([
  ["n__gt=5,000,000", ["/d/t?n__gt=5000000"]],
  ["n=6,000,000", ["/d/t?n=6000000"]],
  ["n__lte=7,5", ["/d/t?n__lte=7.5"]],
  ["n__in=7,500", []],
  ["note=1,000", []],
])("the filter %s is offered again as %j", async (query, hrefs) => {
  expect((await site.page(`/d/t?${query}`)).hints.map(({ href }) => href)).toEqual(hrefs);
});
