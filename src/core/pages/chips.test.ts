import { expect, test } from "vitest";
import { buildDatabase } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";

const site = new TestInstance({ d: await buildDatabase("create table t (code text)") });

test.each([
  ["2024-03", "is after"],
  ["2024-03-09", "is after"],
  ["1234-5678", "is more than"],
])("a filter above %s says that a value %s it", async (value, words) => {
  const { chips } = await site.page(`/d/t?code__gt=${value}`);
  expect(chips[0].text).toContain(`code ${words} `);
});
