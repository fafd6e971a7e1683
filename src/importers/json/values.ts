import { Numeral, type Value } from "../table/column";
import { endOfValue, skipSpace } from "./scan";

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
// eslint-disable-next-line no-control-regex
const NEEDS_DECODING = /[\\\x00-\x1f]/;
const STRING_OR_SPACE = /"[^"\\]*(?:\\.[^"\\]*)*"|\s+/g;

/** Python writes the last three, although JSON lacks them. */
const WORDS = new Map<string, Value>([
  ["null", null],
  ["true", true],
  ["false", false],
  ["NaN", NaN],
  ["Infinity", Infinity],
  ["-Infinity", -Infinity],
]);

export class JsonFault extends SyntaxError {
  /** @param offset From the start of the text that was being decoded. */
  constructor(readonly offset: number) {
    super("Invalid JSON");
  }
}

export function decodeString(json: string): string {
  if (!json.startsWith('"')) throw new JsonFault(0);
  return NEEDS_DECODING.test(json) ? (JSON.parse(json) as string) : json.slice(1, -1);
}

/** JSON.parse only checks a nested value: its result would round long numbers and reorder keys. */
export function decodeCell(json: string): Value {
  if (json.startsWith('"')) return decodeString(json);
  if (NUMBER.test(json)) return new Numeral(json);
  if (WORDS.has(json)) return WORDS.get(json);
  JSON.parse(json);
  return json.replace(STRING_OR_SPACE, (token) => {
    if (!token.startsWith('"')) return "";
    return token.includes("\\") ? JSON.stringify(decodeString(token)) : token;
  });
}

/** Visits the cells of an object or a list, whose keys are `column_1`, `column_2` and so on. */
export function eachCell(json: string, visit: (key: string, cell: Value) => void): void {
  const isObject = json.startsWith("{");
  const last = json.length - 1;
  let at = skipSpace(json, 1);
  const take = <T>(decode: (text: string) => T): T => {
    const end = endOfValue(json, at);
    if (end <= at) throw new JsonFault(at);
    try {
      const value = decode(json.slice(at, end));
      at = skipSpace(json, end);
      return value;
    } catch {
      throw new JsonFault(at);
    }
  };
  const expect = (character: string): void => {
    if (json[at] !== character) throw new JsonFault(at);
    at = skipSpace(json, at + 1);
  };
  for (let position = 1; at < last; position++) {
    const key = isObject ? take(decodeString) : `column_${position}`;
    if (isObject) expect(":");
    visit(key, take(decodeCell));
    if (at < last) expect(",");
  }
  expect(isObject ? "}" : "]");
}
