import { expect, test, vi } from "vitest";
import { importFiles } from "../../importers/import-files";
import { input } from "../../importers/test-support";
import { engines } from "../../testing/databases";
import { checkedImport } from "./earlier-imports";

const library = { hold: (file) => file };
const read = (choices) =>
  importFiles(
    [input("a.csv", "x,n\np,1\n"), input("b.csv", "x,v\np,1.1\nq,1.10\n", choices)],
    engines,
    () => {},
  );

/** As a release that had no editions stored it. */
async function storedWith(choices) {
  const { database, reports } = await read(choices);
  return { blob: database, reports: reports.map((report) => ({ ...report, edition: undefined })) };
}
const verdicts = ({ reports }) => reports.map(({ isOutdated }) => isOutdated);

test("only the file that would read otherwise is outdated, and its data stays", async () => {
  const stored = await storedWith({ "column.v": "point" });
  const readAgain = vi.fn(() => read({}));
  const checked = await checkedImport(stored, 100, readAgain, library);
  expect(verdicts(checked)).toEqual([undefined, "yes"]);
  expect(await checked.blob.bytes()).toEqual(await stored.blob.bytes());
  expect(await checkedImport(checked, 100, readAgain, library)).toBe(checked);
  expect(readAgain).toHaveBeenCalledOnce();
});

test("an import that would be the same offers nothing, and a large one is not read to find out", async () => {
  const stored = await storedWith({});
  expect(verdicts(await checkedImport(stored, 100, () => read({}), library))).toEqual([undefined, undefined]);
  expect(verdicts(await checkedImport(stored, 1e9, undefined, library))).toEqual(["perhaps", "perhaps"]);
});

test("a large import is offered again only if the rules for its format have changed", async () => {
  const { database, reports } = await importFiles(
    [input("a.csv", "x\n1\n"), input("b.sql", "create table b (x); insert into b values (1);")],
    engines,
    () => {},
  );
  const stored = { blob: database, reports: reports.map((report) => ({ ...report, edition: 3 })) };
  const checked = await checkedImport(stored, 1e9, undefined, library);
  expect(checked.reports.filter(({ isOutdated }) => isOutdated).map(({ fileName }) => fileName)).toEqual([
    "b.sql",
  ]);
});
