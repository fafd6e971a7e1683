import { expect, test } from "vitest";
import { isFilterable } from "./table-address";

test.each([
  ["", true],
  ["_group=", true],
  ["_group=city", false],
  ["_having=count__gt:1", false],
])("whether a result with ?%s shows rows that can be filtered is %s", (search, expected) => {
  const request = { path: "/d/-/result/q", args: new URLSearchParams(search) };
  expect(isFilterable({ request })).toBe(expected);
});
