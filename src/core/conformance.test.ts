import { expect, test } from "vitest";
import { CASES, compare } from "../testing/conformance";
import { museumSite } from "../testing/instances";
import { ColumnCache } from "./facets/column-cache";

const site = museumSite();
const cachingSite = museumSite();
cachingSite.instance.columnCache = new ColumnCache({ smallRowCount: 0, chunkRows: 50 });

test.each(CASES)("$path", async (recorded) => {
  const [came, wanted] = await compare((path) => site.get(path), recorded);
  expect(came).toEqual(wanted);
});

test.each(CASES.filter(({ path }) => path.includes("facet")))(
  "from the column cache: $path",
  async (recorded) => {
    const [came, wanted] = await compare((path) => cachingSite.get(path), recorded);
    expect(came).toEqual(wanted);
  },
);
