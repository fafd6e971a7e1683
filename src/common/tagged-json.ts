import { fromBase64, toBase64 } from "./base64";

// JSON that brings back exactly what went in: integers of 64 bits, bytes, infinities, -0, undefined and Maps.
// Each is written as text that starts with a mark and a letter.

const MARK = "\0";

const OF_LETTER: Record<string, (text: string) => unknown> = {
  i: BigInt,
  f: Number,
  t: (text) => text,
  u: () => undefined,
  b: fromBase64,
};

/** Throws at anything else that JSON would change. */
export function toTaggedJson(root: unknown): string {
  return JSON.stringify(root, function (this: Record<string, unknown>, key) {
    const value = this[key];
    if (value === undefined) return Array.isArray(this) ? `${MARK}u` : undefined;
    if (typeof value === "bigint") return `${MARK}i${value}`;
    if (typeof value === "string") return value.startsWith(MARK) ? `${MARK}t${value}` : value;
    if (Object.is(value, -0)) return `${MARK}f-0`;
    if (typeof value === "number") return Number.isFinite(value) ? value : `${MARK}f${value}`;
    if (value instanceof Uint8Array) return `${MARK}b${toBase64(value)}`;
    if (value instanceof Map) return { [MARK]: [...value] };
    if (value === null || typeof value === "boolean" || Array.isArray(value)) return value;
    if ([Object.prototype, null].includes(Object.getPrototypeOf(value) as object | null)) return value;
    throw new TypeError(`${key} cannot be written as JSON.`);
  });
}

export function fromTaggedJson(bytes: Uint8Array): unknown {
  return JSON.parse(new TextDecoder().decode(bytes), (_key, value: unknown) => {
    if (typeof value === "string" && value.startsWith(MARK)) return OF_LETTER[value[1]!]!(value.slice(2));
    const entries = (value as Record<string, [unknown, unknown][]> | null)?.[MARK];
    return entries ? new Map(entries) : value;
  });
}
