import fc from "fast-check";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { parseTidyRecords } from "./tidy-records";

test("whatever it reads, it reads as Papa Parse does", () => {
  const pieces = fc.array(
    fc.constantFrom("a", "é ", ",", ",", "\n", "\n", "\r\n", '"', '""', '"x,\n"', ',"y"'),
    { maxLength: 30, size: "max" },
  );
  let compared = 0;
  for (const text of fc.sample(pieces, { seed: 1, numRuns: 20_000 }).map((parts) => parts.join(""))) {
    const ours = parseTidyRecords(text, ",".charCodeAt(0));
    if (!ours) continue;
    const { data, errors, meta } = new Papa.Parser({ delimiter: ",", newline: "\n", fastMode: false }).parse(
      text,
      0,
      true,
    );
    expect([ours.rows, ours.rest, []], text).toEqual([
      data,
      text.slice(meta.cursor),
      errors.filter(({ row }) => row < data.length),
    ]);
    compared += Number(data.length > 1 && text.includes('"'));
  }
  expect(compared).toBeGreaterThan(1000);
});
