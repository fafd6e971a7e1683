import { expect, test } from "vitest";
import { Folders } from "./folders";

const SITE = ["index.html", "loupe.json", "assets/a.js", "static/index.html", "-/parts/1.bin"];
const placed = (...paths: string[]) => {
  const folders = new Folders(SITE);
  return paths.map((path) => folders.place(path));
};

test("a page is at its own path wherever a host can hold that", () => {
  expect(
    placed("/", "/assets/t", "/db/a~2Eb+c", "/-/reports/r", "/post/v1.2", "/caf%C3%A9", "/café/"),
  ).toEqual(["", "assets/t/", "db/a~2Eb+c/", "-/reports/r/", "post/v1.2/", "café/", "café/"]);
});

test("names that differ only in case, from each other or from the site's own, are kept apart", () => {
  expect(placed("/db/t", "/db/T", "/db/T/1", "/DB/t", "/Assets", "/db/t-2")).toEqual([
    "db/t/",
    "db/T~2/",
    "db/T~2/1/",
    "DB~2/t/",
    "Assets~2/",
    "db/t-2/",
  ]);
});

test("no page takes a file's place, leaves the site, or has a name that a disk refuses", () => {
  const [long] = placed(`/${"é".repeat(300)}`);
  expect(new TextEncoder().encode(long).length).toBeLessThan(255);
  expect(
    placed("/loupe.json", "/static", "/db/index.html", "/../x", "/.git", "/aux", "/db/t?a=1", "/db/t_a=1"),
  ).toEqual([
    "loupe.json~2/",
    "static~2/",
    "db/index.html~2/",
    "__/x/",
    "_git/",
    "aux_/",
    "db/t_a=1/",
    "db/t_a=1~2/",
  ]);
});
