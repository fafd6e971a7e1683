import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { importOne, lowerLimit } from "../test-support";

const fixture = (codec) => readFileSync(new URL(`fixtures/${codec}.parquet`, import.meta.url));

const EXPECTED = {
  long: [2n ** 63n - 1n, null],
  unsigned: ["18446744073709551615", "1"],
  small: [1n, -2n],
  wide: [Number("12345678901234567890.12"), -0.05],
  price: [1.5, null],
  day: ["2024-01-02", null],
  nanos: ["2023-11-14T22:13:20.123456789", "1969-12-31T23:59:59.999999999"],
  instant: ["2023-11-14T22:13:20Z", null],
  time: ["01:02:03.000500", null],
  list: ["[1.25,null]", "[]"],
  struct: ['{"a":4611686018427387905,"b":["x"]}', null],
  map: ['{"k":1}', null],
  bytes: [Uint8Array.of(255, 0), null],
  double: [1, null],
  flag: [1n, null],
  nothing: [null, null],
  text: ["é", "007"],
};

test.each(["none", "snappy", "gzip", "brotli", "zstd", "lz4"])(
  "every type, under codec %s",
  async (codec) => {
    const { tables, rows, notes } = await importOne("t", fixture(codec));
    const columns = tables[0].columns.map(({ name }, i) => [name, rows.map((row) => row[i])]);
    expect(Object.fromEntries(columns)).toEqual(EXPECTED);
    expect(notes).toEqual([
      "NaN became NULL, since SQLite has no NaN.",
      expect.stringMatching(/“wide” loses the last of those in “12345678901234567890.12”/),
    ]);
  },
);

test("a decimal that is read as text keeps every digit", async () => {
  const { query } = await importOne("t", fixture("none"), { "column.wide": "text" });
  expect(await query("select wide from t")).toEqual([["12345678901234567890.12"], ["-0.05"]]);
});

test("refuses a file that is cut off", async () => {
  expect((await importOne("t", fixture("none").subarray(0, -20))).error).toMatch(/Parquet.*cut off/);
});

test("refuses a row group over the limit", async () => {
  lowerLimit("rowGroupBytes", 100);
  expect((await importOne("t", fixture("none"))).error).toMatch(/smaller row groups/);
});
