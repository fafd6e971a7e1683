import { expect, test } from "vitest";
import { CASES, compare } from "../testing/conformance";
import { museumInstance } from "../testing/instances";
import { ColumnCache } from "./facets/column-cache";

const site = museumInstance();
const cachingInstance = museumInstance();
cachingInstance.instance.columnCache = new ColumnCache({ smallRowCount: 0, chunkRows: 50 });

test.each(CASES)("$path", async (recorded) => {
  const [came, wanted] = await compare((path) => site.get(path), recorded);
  expect(came).toEqual(wanted);
});

test.each(CASES.filter(({ path }) => path.includes("facet")))(
  "from the column cache: $path",
  async (recorded) => {
    const [came, wanted] = await compare((path) => cachingInstance.get(path), recorded);
    expect(came).toEqual(wanted);
  },
);
