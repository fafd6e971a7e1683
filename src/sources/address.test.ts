import { expect, test } from "vitest";
import { parseAddress, resolveUrl } from "./address";
import { isMetadata } from "./files/is-metadata";
import { databaseName, fileNameOf, lastSegment, Namer } from "./names";
import { tableName } from "./table-names";
import { formatBytes } from "./notices";

const BASE = "https://example.com/site/";

test.each([
  ["data/a.db", "https://example.com/site/data/a.db"],
  ["https://github.com/u/r/blob/main/x/a.csv", "https://raw.githubusercontent.com/u/r/main/x/a.csv"],
  ["https://github.com/u/r/blob/main/a.db?raw=true", "https://raw.githubusercontent.com/u/r/main/a.db"],
  ["https://gist.github.com/u/abc123", "https://gist.githubusercontent.com/u/abc123/raw"],
  ["https://notgithub.com/u/r/blob/main/a.csv", "https://notgithub.com/u/r/blob/main/a.csv"],
])("%s is fetched from %s", (given, url) => expect(resolveUrl(given, BASE)).toBe(url));

test("imports come in Datasette Lite's order, whatever the address's", () => {
  const { inputs, memory, choices } = parseAddress(
    "?parquet=p&json=j&csv=c&sql=s&url=u&csv=&memory=x&ref=1&import.a.b.header=2",
    BASE,
  );
  expect(inputs.map(({ given }) => given)).toEqual(["u", "s", "c", "j", "p"]);
  expect([memory, choices]).toEqual([true, new Map([["a.b", { header: "2" }]])]);
});

test("tables are named as Datasette Lite names them", () => {
  const namer = new Namer(1);
  const urls = ["/a.b.csv", "/x/a?v=1.2", "/A.json", "/raw", "/", "/.csv", "/my%20file.csv"];
  expect(urls.map((url) => namer.unique(tableName(lastSegment(url))))).toEqual([
    "a",
    "a_1",
    "A_2",
    "raw",
    "table",
    "table_1",
    "my%20file",
  ]);
});

test("a database is named after its file, less the extension", () => {
  const urls = ["/a.v2.sqlite?x=1", "/my%20map.gpkg", "/b.db.gz", "/History"];
  expect(urls.map((url) => databaseName(fileNameOf(url)))).toEqual(["a.v2", "my map", "b", "History"]);
});

test.each([
  ["m.json", '{"title": "T", "databases": {}}', true],
  ["museum.metadata.json", '{"title": "T", "other": 1}', true],
  ["metadata.json", '{"title": ', true],
  ["anything.yml", "title: T", true],
  ["metadata.json", '[{"title": "a row"}]', false],
  ["films.json", '{"title": "Films", "rows": [{"a": 1}]}', false],
])("%s holding %s is metadata: %s", async (name, text, expected) => {
  expect(await isMetadata(new Blob([text]), name)).toBe(expected);
});

test("sizes are rounded for reading", () => {
  expect([0, 1, 999, 1500, 999_900, 25e8].map(formatBytes)).toEqual([
    "0 bytes",
    "1 byte",
    "999 bytes",
    "1.5 KB",
    "1.0 MB",
    "2.5 GB",
  ]);
});
