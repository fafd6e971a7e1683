import { Callable, Markup, Missing, pairsOf, Row, str, type Value } from "./values";

type Foreign = ((...args: unknown[]) => unknown) & { parameters?: string[] };

/**
 * A JavaScript value as a template sees it: a whole number is an `int`, an object a dict, `{ html }` markup
 * and `{ columns, values }` a row. A `Map` is taken to hold Python's values already.
 */
export function toPython(given: unknown, adopt: (call: Foreign) => Callable): Value {
  if (given === undefined || given === null) return null;
  if (typeof given === "function") return adopt(given as Foreign);
  if (typeof given !== "object")
    return Number.isSafeInteger(given) ? BigInt(given as number) : (given as Value);
  if (Array.isArray(given)) return given.map((item) => toPython(item, adopt));
  if ([Map, Uint8Array, Markup, Missing, Row, Callable].some((kind) => given instanceof kind))
    return given as Value;
  if (given instanceof Date) return given.toISOString();
  const { html, columns, values } = given as Record<string, unknown>;
  const keys = Object.keys(given).length;
  if (keys === 1 && typeof html === "string") return new Markup(html);
  if (keys === 2 && Array.isArray(columns) && Array.isArray(values))
    return new Row(columns as string[], values as Value[]);
  return new Map(Object.entries(given).map(([key, item]) => [key, toPython(item, adopt)]));
}

export function toJavaScript(value: Value): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (value instanceof Markup) return value.html;
  if (value instanceof Missing || value instanceof Callable) return undefined;
  if (Array.isArray(value)) return value.map(toJavaScript);
  if (value instanceof Map || value instanceof Row)
    return Object.fromEntries(pairsOf(value).map(([key, item]) => [str(key), toJavaScript(item)]));
  return value;
}
