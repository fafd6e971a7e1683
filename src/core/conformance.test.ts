import { expect, test } from "vitest";
import { CASES, compare } from "../testing/conformance";
import { EAGER_STORE, museumInstance } from "../testing/instances";

const site = museumInstance();
const storing = museumInstance(EAGER_STORE);

test.each(CASES)("$path", async (recorded) => {
  const [came, wanted] = await compare((path) => site.get(path), recorded);
  expect(came).toEqual(wanted);
});

test.each(CASES)("from the column store: $path", async (recorded) => {
  const [came, wanted] = await compare((path) => storing.get(path), recorded);
  expect(came).toEqual(wanted);
});
