import { parseNumber } from "../../../common/typed/numbers";
import { Numeral, type Value } from "../../table/column";
import type { ColumnType } from "../../table/numerals";
import { isSign } from "./definitions";
import type { Scanner, Token } from "./scanner";

/** A value as the dump has it. Undefined is a column's default. */
export type Literal = { text: string; bytes?: Uint8Array; isBinary?: boolean } | null | undefined;

const TAB = 0x09;
const INTEGERS = /^((tiny|small|medium|big)?(int|serial)(eger|[248])?|year|oid|bool(ean)?|bit)$/;
const FLOATS = /^(float[48]?|double|real)$/;
const DECIMALS = /^(dec(imal)?|numeric|fixed|money)$/;
const BYTES = /^((tiny|medium|long)?blob|(var)?binary|bytea)$/;

export function typeOf(declared: string): ColumnType {
  if (INTEGERS.test(declared)) return "INTEGER";
  if (FLOATS.test(declared) || DECIMALS.test(declared)) return "REAL";
  return BYTES.test(declared) ? "BLOB" : "TEXT";
}

/** The rows of `COPY … FROM stdin`, from the end of that statement. */
export function* copiedRows(scanner: Scanner): Generator<Literal[], void> {
  scanner.line();
  for (let line; (line = scanner.line());) {
    if (line.length === 2 && scanner.decode(line) === "\\.") return;
    const row: Literal[] = [];
    for (let start = 0, end; start <= line.length; start = end + 1) {
      end = line.indexOf(TAB, start);
      if (end < 0) end = line.length;
      const isNull = end - start === 2 && line[start] === 0x5c && line[start + 1] === 0x4e;
      row.push(isNull ? null : { text: scanner.decode(scanner.unescape(line.subarray(start, end), true)) });
    }
    yield row;
  }
  throw scanner.fault("ends inside a table's rows");
}

/** The rows of an INSERT, from its VALUES to the end of the statement. */
export function* insertedRows(scanner: Scanner): Generator<Literal[], void> {
  let token: Token;
  do {
    if (!isSign(scanner.next(), "(")) throw scanner.fault("lacks a row");
    const row: Literal[] = [];
    let parts: Token[] = [];
    for (let depth = 1; depth > 0;) {
      token = scanner.next();
      if (token.kind === "end") throw scanner.fault("ends inside a row");
      depth += Number(isSign(token, "(")) - Number(isSign(token, ")"));
      if (depth > 1 || (depth === 1 && !isSign(token, ","))) parts.push(token);
      else [row[row.length], parts] = [literalOf(parts), []];
    }
    yield row;
  } while (isSign((token = scanner.next()), ","));
  if (token.kind !== "end") scanner.rest();
}

function literalOf(parts: Token[]): Literal {
  const [first, second] = parts;
  if (!first || first.kind === "string") return first;
  const word = first.kind === "word" ? first.text.toLowerCase() : "";
  if (word === "null" || word === "default") return word === "null" ? null : undefined;
  if (word.startsWith("0x")) return { text: first.text, bytes: fromHex(word.slice(2)), isBinary: true };
  if (second?.kind === "string" && parts.length === 2) {
    if (word === "b") return { text: BigInt(`0b0${second.text.replace(/[^01]/g, "")}`).toString() };
    if (word === "x") return { text: second.text, bytes: fromHex(second.text), isBinary: true };
    return { ...second, isBinary: word === "_binary" };
  }
  if (word === "_binary") return literalOf(parts.slice(1));
  // A number with its sign, or an expression, which stays as it was written.
  return { text: parts.map(({ kind, text }) => (kind === "string" ? `'${text}'` : text)).join("") };
}

function fromHex(hex: string): Uint8Array {
  return Uint8Array.from({ length: hex.length >> 1 }, (_, i) => parseInt(hex.slice(2 * i, 2 * i + 2), 16));
}

/** Makes the values of a column, by the type that it was declared with. */
export function valueReader(declared: string): (literal: Literal) => Value {
  const type = typeOf(declared);
  const isFloat = FLOATS.test(declared);
  return (literal) => {
    if (!literal) return null;
    const { text, bytes, isBinary } = literal;
    if (declared === "bytea" && text.startsWith("\\x")) return fromHex(text.slice(2));
    if (declared === "bit" && bytes && bytes[0]! < 0x30)
      return bytes.reduce((sum, byte) => sum * 256n + BigInt(byte), 0n);
    if (bytes && (type === "BLOB" || isBinary)) return bytes;
    // PostgreSQL writes +01, and SQLite's date functions want +01:00.
    if (declared.startsWith("time")) return text.replace(/(?<=:\d\d(?:\.\d+)?[+-]\d\d)$/, ":00");
    if (declared === "" && !bytes && /^-?[\d.]+$/.test(text)) return new Numeral(text);
    if (type !== "INTEGER" && type !== "REAL") return text;
    if (/^(t|true|f|false)$/i.test(text)) return /^t/i.test(text);
    if (text === "NaN" || (isFloat && !Number.isNaN(Number(text)))) return Number(text);
    // ZEROFILL pads a number, and money has its currency.
    const numeral = /^-?[1-9]\d*(\.\d+)?$/.test(text) ? text : parseNumber(text)?.point;
    return numeral === undefined ? text : new Numeral(numeral);
  };
}
