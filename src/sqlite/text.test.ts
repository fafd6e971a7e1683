import fc from "fast-check";
import { expect, test } from "vitest";
import { readableText } from "../common/stray-bytes";
import { decodeText, encodeText } from "./text";

test("any bytes come back as they were", () => {
  const awkward = fc.constantFrom(
    0x41,
    0x80,
    0xbd,
    0xbf,
    0xbb,
    0xc3,
    0xe0,
    0xed,
    0xb2,
    0xef,
    0xf0,
    0x9f,
    0xf4,
  );
  fc.assert(
    fc.property(fc.array(fc.oneof(awkward, awkward, fc.nat(255))), (bytes) => {
      expect([...encodeText(decodeText(Uint8Array.from(bytes)))]).toEqual(bytes);
    }),
    { numRuns: 3000 },
  );
});

test("valid text is untouched, even beside a stray byte", () => {
  const valid = "\ufeffé\ufffd💩💀図";
  const bytes = Uint8Array.of(...new TextEncoder().encode(valid), 0xf6, 0x80, 0x9f, 0x41);
  expect(readableText(decodeText(bytes))).toBe(`${valid}ö€ŸA`);
});
