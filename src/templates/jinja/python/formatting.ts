import {
  escape,
  fail,
  isNumeric,
  isTuple,
  kindOf,
  Markup,
  repr,
  Row,
  str,
  toNumber,
  type Keywords,
  type Value,
} from "./values";

/** As `toFixed`, but an exact half goes to the even digit, as in Python. */
export function fixed(number: number, digits: number): string {
  if (Math.abs(number) >= 1e21) return BigInt(number) + (0).toFixed(digits).slice(1);
  const exact = number.toFixed(100);
  const end = exact.indexOf(".") + 1 + digits;
  const kept = exact.slice(0, end).replace(/\.$/, "");
  return /^50*$/.test(exact.slice(end)) && /[02468]$/.test(kept) ? kept : number.toFixed(digits);
}

const exponential = (number: number, digits: number): string =>
  number.toExponential(digits).replace(/e([+-])(\d)$/, "e$10$2");

function general(number: number, precision: number): string {
  const exponent = Number(number.toExponential(precision - 1).split("e")[1]);
  const isPlain = exponent >= -4 && exponent < precision;
  const text = isPlain ? fixed(number, precision - 1 - exponent) : exponential(number, precision - 1);
  return text.replace(/(\.\d*?)0+(?=e|$)/, "$1").replace(/\.(?=e|$)/, "");
}

const RADIXES: Record<string, number> = { d: 10, n: 10, x: 16, o: 8, b: 2 };

/** The digits of a number, without its sign. */
function digitsOf(value: bigint | number, type: string, precision: number | undefined): string {
  const size = Math.abs(Number(value));
  if (typeof value === "bigint" && (type === "" || type in RADIXES))
    return (value < 0n ? -value : value).toString(RADIXES[type]);
  if (!Number.isFinite(size) || (type === "" && precision === undefined)) return repr(size);
  if (type === "f") return fixed(size, precision ?? 6);
  if (type === "%") return `${fixed(size * 100, precision ?? 6)}%`;
  if (type === "e") return exponential(size, precision ?? 6);
  if (type === "g" || type === "n") return general(size, (precision ?? 6) || 1);
  if (type === "") return general(size, precision || 1).replace(/^\d+$/, "$&.0");
  return fail(`the format ${type} does not suit ${repr(value)}`);
}

export function pad(text: string, width: number, align: string, fill = " "): string {
  const room = Math.max(width - [...text].length, 0);
  const before = align === "<" ? 0 : align === "^" ? Math.floor(room / 2) : room;
  return fill.repeat(before) + text + fill.repeat(room - before);
}

const SPECIFICATION = /^(?:(.)?([<>=^]))?([-+ ])?(#)?(0)?(\d{1,5})?([,_])?(?:\.(\d{1,2}))?([a-zA-Z%])?$/su;

/** Python's `format(value, specification)`. */
export function formatValue(value: Value, specification: string): string {
  if (specification === "") return str(value);
  const parts = SPECIFICATION.exec(specification) ?? fail(`${specification} is not a format`);
  const [, fill, align, sign, prefixed, zero, width = 0, separator, digits, type = ""] = parts;
  const precision = digits === undefined ? undefined : Number(digits);
  if (!isNumeric(value)) {
    if (kindOf(value) !== "text" || separator || !"s".includes(type))
      fail(`the format ${specification} does not suit ${kindOf(value)}`);
    return pad([...str(value)].slice(0, precision).join(""), Number(width), align ?? "<", fill ?? zero);
  }
  const number = typeof value === "boolean" ? BigInt(value) : value;
  const plain = digitsOf(number, type.toLowerCase(), precision);
  const grouped = plain.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, separator ?? ""));
  const body = /[A-Z]/.test(type) ? grouped.toUpperCase() : grouped;
  const lead =
    (number < 0 || Object.is(number, -0) ? "-" : (sign ?? "").replace("-", "")) +
    (prefixed && /[xXob]/.test(type) ? `0${type}` : "");
  if (align === "=" || (zero && !align))
    return lead + pad(body, Number(width) - lead.length, ">", fill ?? zero);
  return pad(lead + body, Number(width), align ?? ">", fill ?? zero);
}

/** Fills a pattern. What goes into markup is escaped. */
function fill(
  pattern: string | Markup,
  places: RegExp,
  textFor: (found: RegExpExecArray) => [text: string, source?: Value],
): Value {
  const text = str(pattern).replace(places, (...found: unknown[]) => {
    const [filled, source] = textFor(found as RegExpExecArray);
    return pattern instanceof Markup && !(source instanceof Markup) ? escape(filled) : filled;
  });
  return pattern instanceof Markup ? new Markup(text) : text;
}

/** `"{:,}".format(n)`. @param lookUp Follows a field's `.name` or `[key]`. */
export function braceFormat(
  pattern: string | Markup,
  args: Value[],
  keywords: Keywords,
  lookUp: (value: Value, key: Value) => Value,
): Value {
  let next = 0;
  const valueOf = (field: string): Value => {
    const [first = "", ...steps] = field.replaceAll("]", "").split(/[.[]/);
    const found = /^\d*$/.test(first) ? args[first === "" ? next++ : Number(first)] : keywords.get(first);
    if (found === undefined) fail(`format() has no value for {${field}}`);
    return steps.reduce<Value>(
      (value, step) => lookUp(value, /^\d+$/.test(step) ? BigInt(step) : step),
      found,
    );
  };
  const places = /\{\{|\}\}|\{([^{}!:]*)(?:!([rs]))?(?::((?:[^{}]|\{\w*\})*))?\}/g;
  return fill(pattern, places, ([whole, field, conversion, specification = ""]) => {
    if (field === undefined) return [whole[0]!];
    const value = valueOf(field);
    const converted = conversion === "r" ? repr(value) : conversion ? str(value) : value;
    const filled = specification.replace(/\{(\w*)\}/g, (_, inner: string) => str(valueOf(inner)));
    return [formatValue(converted, filled), value];
  });
}

/** `"%.2f" % n`. */
export function percentFormat(pattern: string | Markup, given: Value): Value {
  const isNamed = given instanceof Map || given instanceof Row;
  const left: Value[] = isTuple(given) ? [...given] : [given];
  const places = /%(?:\(([^)]*)\))?([-+ 0#]*)(\d*)(\.\d+)?(.?)/gs;
  const filled = fill(pattern, places, ([, name, flags = "", width = "", precision = "", type = ""]) => {
    if (type === "%") return ["%"];
    if (!/[srdifFeEgGxXo]/.test(type)) fail(`%${type} is not a format`);
    const value = name !== undefined && isNamed ? given.get(name) : left.shift();
    if (value === undefined) fail("the format has more places than values");
    if (type === "s" || type === "r") {
      const text = type === "s" ? str(value) : repr(value);
      return [formatValue(text, `${flags.includes("-") ? "<" : ">"}${width}${precision}`), value];
    }
    const isWhole = /[dixXo]/.test(type);
    const number = !isWhole
      ? toNumber(value)
      : typeof value === "bigint"
        ? value
        : BigInt(Math.trunc(toNumber(value)));
    const flag = (...marks: string[]): string => marks.find((mark) => flags.includes(mark)) ?? "";
    const layout = flag("-") ? `<${flag("+", " ")}${flag("#")}` : flag("+", " ") + flag("#") + flag("0");
    return [formatValue(number, layout + width + (isWhole ? "" : precision) + type.replace("i", "d"))];
  });
  if (left.length > 0 && !isNamed) fail("the format has more values than places");
  return filled;
}
