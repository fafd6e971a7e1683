import fc from "fast-check";
import type { SqlValue } from "../sqlite/values";

export const SEEDED = { seed: 20261218 };

const PITFALLS: SqlValue[] = [
  ...[
    null,
    null,
    "",
    " ",
    "a",
    "A",
    "a ",
    "b",
    "B",
    "é",
    "1",
    "1.0",
    "01",
    " 1",
    "-",
    "$null",
    "$empty",
    "i:1",
  ],
  ...["a,b", "a/b", "%", "inf", "null", "2021-03-01", "2021-03-01 10:00", "2021-03-02T23:00:00-05:00"],
  ...['["a"]', '["a","A","a"]', '[1,"1",1.0,null]', '["b",["a"]]', "[]", "[oops", '{"k":"a"}'],
  ...[0n, 1n, 2n, -1n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)],
  ...[0, 1, 1.5, 0.1, 1e-7, 1e100, 2 ** 53, Infinity, -Infinity],
  ...[new Uint8Array(), Uint8Array.of(0), Uint8Array.of(49), Uint8Array.of(97), Uint8Array.of(255, 0)],
];

/** Mostly values that tie, collate together or pass for one another, and some of any kind. */
export const sqlValue: fc.Arbitrary<SqlValue> = fc.oneof(
  { weight: 12, arbitrary: fc.constantFrom(...PITFALLS) },
  fc.string({ unit: "grapheme", maxLength: 4 }),
  fc.double({ noNaN: true }).map((value) => value + 0),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
);

export const columnType = fc.constantFrom(
  ...[
    "",
    "text",
    "int",
    "real",
    "numeric",
    "blob",
    "text collate nocase",
    "collate nocase",
    "text collate rtrim",
  ],
);
