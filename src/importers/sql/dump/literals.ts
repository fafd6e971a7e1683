import type { Token } from "./scanner";
import { after, isSign, isWord, items, wordOf } from "./tokens";

export interface Written {
  text: string;
  /** Of a string, or of a value that is given in hexadecimal or in bits. */
  bytes?: Uint8Array;
  isBinary?: boolean;
  /** Only a server could work it out, so the text is the expression itself. */
  isExpression?: boolean;
}

/** A value as the dump has it. Undefined is a column's default. */
export type Literal = Written | null | undefined;

const encoder = new TextEncoder();
const PLAIN_WORD = /^(?:[\d.]|true$|false$)/;
/** A character set, or a type as in `DATE '2024-01-31'`. */
const INTRODUCER = /^(?:n|_\w+|date|time|timestamp(?:tz)?|interval|uuid|jsonb?)$/;
const DATE_FIELDS = { year: /%Y|yyyy/, month: /%[mc]|mm(?!m)/i, day: /%[de]|dd/i };

export function fromHex(hex: string): Uint8Array {
  const even = hex.length % 2 === 0 ? hex : `0${hex}`;
  return Uint8Array.from({ length: even.length / 2 }, (_, i) => parseInt(even.slice(2 * i, 2 * i + 2), 16));
}

const ofHex = (hex: string): Written => ({ text: `0x${hex}`, bytes: fromHex(hex), isBinary: true });
const ofText = (text: string): Written => ({ text, bytes: encoder.encode(text) });

function ofBits(bits: string): Written {
  return { ...ofHex(BigInt(`0b0${bits.replace(/[^01]/g, "")}`).toString(16)), text: bits };
}

export function literalOf(parts: Token[]): Literal {
  const [first, second] = parts;
  if (!first || (first.kind === "string" && !second)) return first;
  const word = wordOf(first);
  if (!second) {
    if (word === "null" || word === "default") return word === "null" ? null : undefined;
    if (word.startsWith("0x")) return ofHex(word.slice(2));
    if (/^0b[01]+$/.test(word)) return ofBits(word.slice(2));
    return PLAIN_WORD.test(word) ? { text: first.text } : asWritten(parts);
  }
  if (parts.length === 2) {
    if (isSign(first, "-") && /^[\d.]/.test(wordOf(second))) return { text: `-${second.text}` };
    if (isSign(first, "+")) return literalOf([second]);
    if (second.kind === "string" && word === "b") return ofBits(second.text);
    if (second.kind === "string" && word === "x") return ofHex(second.text);
  }
  if (word === "_binary") return { text: "", ...literalOf(parts.slice(1)), isBinary: true };
  if (INTRODUCER.test(word) && second.kind !== "sign") return literalOf(parts.slice(1));
  const value = compound(parts);
  return value === undefined || value?.isExpression ? asWritten(parts) : value;
}

function asWritten(parts: Token[]): Written {
  const texts = parts.map(({ kind, text }, i) => {
    const space = kind !== "sign" && i > 0 && parts[i - 1]!.kind !== "sign" ? " " : "";
    return space + (kind === "string" ? `'${text}'` : text);
  });
  return { text: texts.join(""), isExpression: true };
}

/** The casts, joins and calls by which scripts spell a constant. Undefined for any other expression. */
function compound(parts: Token[]): Literal {
  if (parts.every(({ kind }) => kind === "string")) return joined(parts);
  const pieces = splitAtPair(parts, "|");
  if (pieces.length > 1) return joined(pieces.map(literalOf));
  const [value, ...casts] = splitAtPair(parts, ":");
  if (casts.length > 0) {
    const isType = (token: Token): boolean => token.kind !== "sign" || "()[],.".includes(token.text);
    return casts.flat().every(isType) ? literalOf(value!) : undefined;
  }
  const name = wordOf(parts[0]);
  const inside = parts.slice(name ? 2 : 1);
  const args = items(inside);
  const isWhole = args.flat().length + Math.max(1, args.length) === inside.length;
  if (!isWhole || !isSign(parts[name ? 1 : 0], name === "array" ? "[" : "(")) return undefined;
  if (name === "cast") return literalOf(inside.slice(0, -1 - (after(inside, "as")?.length ?? 0)));
  return isWord(inside[0], "select") ? undefined : called(name, args.map(literalOf));
}

function called(name: string, args: Literal[]): Literal {
  if (args.some((arg) => arg === undefined || arg?.isExpression)) return undefined;
  if (name === "array") return ofText(`{${args.map(arrayItem).join()}}`);
  const [first, second] = args;
  if (name === "" && args.length === 1) return first;
  if (!first) return undefined;
  if (name === "concat") return args.includes(null) ? undefined : joined(args);
  if (name === "unhex" || (name === "decode" && second?.text === "hex")) return ofHex(first.text);
  if (/^cha?r$/.test(name) && !second && /^\d{1,4}$/.test(first.text))
    return ofText(String.fromCodePoint(Number(first.text)));
  return /^(str_)?to_date$/.test(name) && second ? dateIn(first.text, second.text) : undefined;
}

function arrayItem(item: Literal): string {
  if (!item) return "NULL";
  return /^$|^null$|[\s{},"\\]/i.test(item.text) ? `"${item.text.replace(/["\\]/g, "\\$&")}"` : item.text;
}

/** Only for a format of three numbers. */
function dateIn(text: string, format: string): Literal {
  const [numbers, fields] = [text.split(/\W/), format.replace("YYYY", "yyyy").split(/[^\w%]/)];
  const [year, month, day] = Object.values(DATE_FIELDS).map(
    (field) => numbers[fields.findIndex((one) => field.test(one))],
  );
  const iso = `${year}-${month?.padStart(2, "0")}-${day?.padStart(2, "0")}`;
  return fields.length === 3 && /^\d{4}-\d\d-\d\d$/.test(iso) ? ofText(iso) : undefined;
}

function joined(pieces: Literal[]): Literal {
  if (pieces.some((piece) => piece === undefined || piece?.isExpression)) return undefined;
  return pieces.includes(null) ? null : ofText(pieces.map((piece) => piece!.text).join(""));
}

/** Splits at `||` or `::`, outside brackets. */
function splitAtPair(parts: Token[], sign: string): Token[][] {
  const pieces: Token[][] = [[]];
  for (let i = 0, depth = 0; i < parts.length; i++) {
    depth += Number(isSign(parts[i], "(")) - Number(isSign(parts[i], ")"));
    if (depth === 0 && isSign(parts[i], sign) && isSign(parts[i + 1], sign)) {
      pieces.push([]);
      i++;
    } else pieces.at(-1)!.push(parts[i]!);
  }
  return pieces;
}
