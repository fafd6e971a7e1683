import { readableText } from "../../common/stray-bytes";
import type { SqlFunction } from "../statements/functions";
import { decodeText } from "../text";
import type { SqlValue } from "../values";

/** Near enough to `cast(value as text)`. */
export function asText(value: NonNullable<SqlValue>): string {
  if (typeof value === "number" && Number.isSafeInteger(value)) return `${value}.0`;
  return readableText(value instanceof Uint8Array ? decodeText(value) : String(value));
}

function compile(pattern: string): RegExp {
  // Patterns written for Python or PCRE put their flags first.
  const [, flags = "", source = ""] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(pattern)!;
  try {
    return new RegExp(source, `${flags}u`);
  } catch {
    // Unicode mode refuses needless escapes such as \-, which other dialects allow.
    return new RegExp(source, flags);
  }
}

let latest: { pattern: SqlValue; compiled: RegExp } | undefined;

/** `text regexp pattern` calls `regexp(pattern, text)`. */
export const REGEXP: SqlFunction = {
  name: "regexp",
  arity: 2,
  call([pattern = null, text = null]) {
    if (pattern === null || text === null) return null;
    if (latest?.pattern !== pattern) latest = { pattern, compiled: compile(asText(pattern)) };
    return latest.compiled.test(asText(text)) ? 1n : 0n;
  },
};
