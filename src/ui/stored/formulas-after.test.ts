import { expect, test } from "vitest";
import { Href } from "../../core/addresses/href";
import { formulasAfter } from "./formulas-after";

const KNOWN = [
  { name: "a", formula: "1" },
  { name: "b", formula: "[a] + 1" },
  { name: "c", formula: "2" },
];

test.each([
  ["is removed", "/d/t?_add=c=2", "/d/t", "a b"],
  ["is removed, and another needs it", "/d/t?_add=a=1", "/d/t", "c"],
  ["is renamed", "/d/t?_add=c=2", "/d/t?_add=z=2", "a b z"],
  ["is changed", "/d/t?_add=c=2", "/d/t?_add=c=3", "a b c"],
  ["was on another table", "/d/u?_add=c=2", "/d/t", "a b c"],
])("the formulas to publish, when one %s", (_, before, now, names) => {
  const kept = formulasAfter(KNOWN, Href.parse(before), Href.parse(now));
  expect(kept.map(({ name }) => name).join(" ")).toBe(names);
});
