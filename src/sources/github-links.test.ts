import { expect, test } from "vitest";
import { resolveUrl } from "./address";

const RAW = "https://raw.githubusercontent.com";

test.each([
  ["https://github.com/u/r/raw/refs/heads/main/a%20b.db", `${RAW}/u/r/refs/heads/main/a%20b.db`],
  ["https://github.com/u/r/raw/main/raw/a.csv?download=", `${RAW}/u/r/main/raw/a.csv`],
  ["https://www.github.com/u/raw/blob/v1/a.db?raw=true", `${RAW}/u/raw/v1/a.db`],
  ["https://gist.github.com/u/1f/raw/9c/a.csv", "https://gist.githubusercontent.com/u/1f/raw/9c/a.csv"],
  ["https://gist.github.com/u/1f/raw", "https://gist.githubusercontent.com/u/1f/raw"],
  ["https://example.com/u/r/raw/main/a.db", "https://example.com/u/r/raw/main/a.db"],
])("the address of a Raw button, %s, leads to the file", (given, file) => {
  expect(resolveUrl(given, "https://example.com/")).toBe(file);
});
