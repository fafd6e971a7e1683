import { foldName } from "../../../common/fold-name";
import { realText } from "../../../core/formats/value-text";

/** A Python value. An `int` is a bigint and a `float` a number, as with SQLite's. */
export type Value =
  null | boolean | bigint | number | string | Uint8Array | Markup | Missing | Row | Callable | Value[] | Dict;
export type Dict = Map<Value, Value>;
export type Keywords = Map<string, Value>;

/** Text that is HTML already, and so is not escaped. */
export class Markup {
  constructor(readonly html: string) {}
}

/** Jinja's `Undefined`: it prints as nothing, and any other use fails with its reason. */
export class Missing {
  constructor(
    readonly reason: string,
    readonly variable?: string,
  ) {}
}

export const NOTHING = new Missing("the value is undefined");

/** Where `map` and `select` find the filter or test that they are told to use. */
export interface Library {
  find(kind: "filter" | "test", name: string): Promise<Callable>;
}

export class Callable {
  constructor(
    readonly call: (args: Value[], keywords: Keywords, library: Library) => Value | Promise<Value>,
  ) {}

  attribute?(name: string): Value | undefined;
}

/** As `sqlite3.Row`: its values are found by name or by position. */
export class Row {
  constructor(
    readonly columns: string[],
    readonly values: Value[],
    /** What a loop over it gives. */
    readonly items: Value[] = values,
    readonly attributes: Record<string, Value> = {},
  ) {}

  get(column: string): Value | undefined {
    const exact = this.columns.indexOf(column);
    if (exact >= 0) return this.values[exact];
    return this.values[this.columns.findIndex((name) => foldName(name) === foldName(column))];
  }
}

const tuples = new WeakSet<Value[]>();

export function tuple(...items: Value[]): Value[] {
  tuples.add(items);
  return items;
}

export const isTuple = (value: Value): value is Value[] => Array.isArray(value) && tuples.has(value);
export const isText = (value?: Value): value is string | Markup =>
  typeof value === "string" || value instanceof Markup;
export const isNumeric = (value?: Value): value is bigint | number | boolean =>
  ["bigint", "number", "boolean"].includes(typeof value);

export function fail(message: string): never {
  throw new Error(message);
}

/** A function whose arguments may also be given by name. */
export function named(parameters: string, run: (...args: Value[]) => Value | Promise<Value>): Callable {
  const names = parameters.split(" ");
  return new Callable((args, keywords) => {
    const all = [...args];
    for (const [name, value] of keywords) {
      if (!names.includes(name)) fail(`there is no argument called ${name}`);
      all[names.indexOf(name)] = value;
    }
    return run(...all);
  });
}

export function kindOf(value: Value): string {
  if (value instanceof Missing) fail(value.reason);
  if (value === null) return "None";
  if (isText(value)) return "text";
  if (isNumeric(value)) return "a number";
  if (Array.isArray(value)) return "a list";
  if (value instanceof Uint8Array) return "bytes";
  return value instanceof Row ? "a row" : value instanceof Map ? "a dict" : "a function";
}

export function isTrue(value: Value): boolean {
  if (value instanceof Missing) return false;
  if (value instanceof Markup) return value.html !== "";
  if (value instanceof Map) return value.size > 0;
  if (value instanceof Row) return value.items.length > 0;
  return Array.isArray(value) || value instanceof Uint8Array ? value.length > 0 : Boolean(value);
}

export function itemsOf(value: Value): Value[] {
  if (Array.isArray(value)) return value;
  if (value instanceof Missing) return [];
  if (isText(value)) return [...str(value)];
  if (value instanceof Map) return [...value.keys()];
  if (value instanceof Uint8Array) return Array.from(value, BigInt);
  return value instanceof Row ? value.items : fail(`${kindOf(value)} has no items to count or loop over`);
}

export function pairsOf(value: Value): [Value, Value][] {
  if (value instanceof Map) return [...value];
  if (value instanceof Row) return value.columns.map((name, i) => [name, value.values[i]!]);
  return itemsOf(value).map((pair) => itemsOf(pair) as [Value, Value]);
}

/** What a value is stored under in a dict, where `1.0` is `1` and markup is its text. */
export function keyOf(value: Value): Value {
  return value instanceof Markup ? value.html : Number.isInteger(value) ? BigInt(value as number) : value;
}

export function toNumber(value: Value): number {
  return isNumeric(value) ? Number(value) : fail(`a number is needed, not ${kindOf(value)}`);
}

export function str(value: Value): string {
  if (typeof value === "string") return value;
  if (value instanceof Markup) return value.html;
  return value instanceof Missing ? "" : repr(value);
}

const ESCAPES: Record<string, string> = { "\n": "n", "\r": "r", "\t": "t" };

function quoted(text: string): string {
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = text.replace(/[\\\n\r\t]/g, (mark) => `\\${ESCAPES[mark] ?? mark}`);
  return quote + escaped.replaceAll(quote, `\\${quote}`) + quote;
}

export function repr(value: Value): string {
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number") return Number.isNaN(value) ? "nan" : realText(value);
  if (isText(value)) return quoted(str(value));
  if (isTuple(value)) return `(${value.map(repr).join(", ")}${value.length === 1 ? "," : ""})`;
  if (Array.isArray(value)) return `[${value.map(repr).join(", ")}]`;
  if (value instanceof Uint8Array) {
    const byteText = (byte: number): string =>
      byte < 32 || byte > 126 || byte === 39 || byte === 92
        ? `\\x${byte.toString(16).padStart(2, "0")}`
        : String.fromCharCode(byte);
    return `b'${Array.from(value, byteText).join("")}'`;
  }
  if (value instanceof Missing) return "Undefined";
  if (value instanceof Callable) return "<function>";
  const entries = pairsOf(value).map(([key, item]) => `${repr(key)}: ${repr(item)}`);
  return `{${entries.join(", ")}}`;
}

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&#34;",
  "'": "&#39;",
};

/** The HTML that shows a value. */
export function escape(value: Value): string {
  return value instanceof Markup ? value.html : str(value).replace(/[&<>"']/g, (mark) => ENTITIES[mark]!);
}

/** Joins texts. If any is markup, the others are escaped and the whole is markup. */
export function join(parts: Value[], separator: Value = ""): string | Markup {
  return [separator, ...parts].some((part) => part instanceof Markup)
    ? new Markup(parts.map(escape).join(escape(separator)))
    : parts.map(str).join(str(separator));
}

/** Changes a text, and keeps it markup if it was. */
export function changeText(value: Value, change: (text: string) => string): string | Markup {
  return value instanceof Markup ? new Markup(change(value.html)) : change(str(value));
}
