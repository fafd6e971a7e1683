import { foldName } from "../../common/fold-name";
import { valueKey, type SqlValue } from "../../sqlite/values";
import { isNumber } from "../formats/value-text";

const encoder = new TextEncoder();

const classOf = (value: SqlValue): number =>
  value === null ? 0 : isNumber(value) ? 1 : typeof value === "string" ? 2 : 3;

/** As SQLite orders values that have no collation, which an aggregate's have not. */
export function compareValues(a: SqlValue, b: SqlValue): number {
  if (isNumber(a) && isNumber(b)) return Number(a > b) - Number(a < b);
  if (a === b || classOf(a) !== classOf(b)) return classOf(a) - classOf(b);
  // Below the surrogates, JavaScript's order of text is that of UTF-8's bytes.
  if (typeof a === "string" && typeof b === "string" && !/[\ud800-\uffff]/.test(a + b)) return a < b ? -1 : 1;
  const bytesOf = (value: SqlValue): Uint8Array =>
    value instanceof Uint8Array ? value : encoder.encode(String(value));
  const [x, y] = [bytesOf(a), bytesOf(b)];
  const at = x.findIndex((byte, i) => byte !== y[i]);
  return at < 0 ? x.length - y.length : x[at]! - (y[at] ?? -1);
}

/** A view does not tell its columns' collations, so each is tried in turn. */
const SPELLINGS = [(text: string) => text, foldName, (text: string) => text.replace(/ +$/, "")];

/**
 * Finds which of a key's groups a value is in, though another value stands for that group: 1.0 for 1, or "A" for "a".
 * @param groups One value for each, in their order. Any value that is not found gives -1.
 */
export function placesAmong(groups: SqlValue[]): (value: SqlValue) => number {
  const places: Map<string, number>[] = [];
  return (value) => {
    for (const [i, spell] of SPELLINGS.entries()) {
      const idOf = (one: SqlValue): string =>
        valueKey(typeof one === "string" ? spell(one) : Number.isInteger(one) ? BigInt(one as number) : one);
      const place = (places[i] ??= new Map(groups.map((group, at) => [idOf(group), at]))).get(idOf(value));
      if (place !== undefined) return place;
    }
    return -1;
  };
}
