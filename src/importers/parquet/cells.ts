import type { SchemaElement, SchemaTree } from "hyparquet";
import { toHex } from "../../sqlite/values";
import { checkLimit } from "../limits";
import { Numeral, type Value } from "../table/column";
import { formatTime, FRACTION_DIGITS } from "./temporal";

type Convert = (raw: unknown) => unknown;

const decoder = new TextDecoder();
const unchanged: Convert = (raw) => raw;

/**
 * Returns a function from hyparquet's values to a column's cells. It also edits the schema, so that
 * hyparquet hands over decimals unrounded: call it before reading.
 */
export function prepareColumn(column: SchemaTree): (raw: unknown) => Value {
  const convert = converterFor(column);
  return (raw) => {
    const value = convert(raw);
    const isNested = typeof value === "object" && value !== null;
    if (!isNested || value instanceof Numeral || value instanceof Uint8Array) return value as Value;
    return toJson(value);
  };
}

export function isDecimal({ converted_type: legacy, logical_type: logical }: SchemaElement): boolean {
  return legacy === "DECIMAL" || logical?.type === "DECIMAL";
}

function converterFor(node: SchemaTree): Convert {
  checkLimit("nesting", node.path.length);
  const convert = node.children.length > 0 ? groupConverter(node) : leafConverter(node.element);
  const convertAny: Convert = (raw) => {
    if (raw === null || raw === undefined) return null;
    return Array.isArray(raw) ? raw.map(convertAny) : convert(raw);
  };
  return convertAny;
}

function groupConverter({ element, children }: SchemaTree): Convert {
  if (element.logical_type?.type === "VARIANT") return unchanged;
  const repeated = children[0]!;
  if (element.converted_type === "LIST") {
    return converterFor(repeated.children.length === 1 ? repeated.children[0]! : repeated);
  }
  const mapValue = element.converted_type === "MAP" ? repeated.children[1] : undefined;
  const fields = new Map(mapValue ? [] : children.map((child) => [child.element.name, converterFor(child)]));
  const otherwise = mapValue ? converterFor(mapValue) : unchanged;
  return (raw) =>
    Object.fromEntries(
      Object.entries(raw as object).map(([key, value]) => [key, (fields.get(key) ?? otherwise)(value)]),
    );
}

function leafConverter(element: SchemaElement): Convert {
  const { type, converted_type: legacy, logical_type: logical } = element;
  if (isDecimal(element)) {
    const scale = logical?.type === "DECIMAL" ? logical.scale : (element.scale ?? 0);
    delete element.converted_type;
    delete element.logical_type;
    return (raw) =>
      toDecimal(raw instanceof Uint8Array ? signedBigEndian(raw) : BigInt(raw as number), scale);
  }
  if (logical?.type === "TIME" || legacy === "TIME_MILLIS" || legacy === "TIME_MICROS") {
    const unit = logical?.type === "TIME" ? logical.unit : legacy === "TIME_MILLIS" ? "MILLIS" : "MICROS";
    return (raw) => formatTime(BigInt(raw as number), FRACTION_DIGITS[unit]);
  }
  if (logical?.type === "TIMESTAMP" && logical.isAdjustedToUTC) return (raw) => `${raw as string}Z`;
  if (legacy === "JSON" || legacy === "ENUM") {
    delete element.converted_type;
    return (raw) => decoder.decode(raw as Uint8Array);
  }
  // hyparquet refuses these two, whose bytes can still be kept.
  if (legacy === "INTERVAL" || legacy === "BSON") delete element.converted_type;
  return type === "INT32" ? (raw) => (typeof raw === "number" ? BigInt(raw) : raw) : unchanged;
}

function signedBigEndian(bytes: Uint8Array): bigint {
  return BigInt.asIntN(bytes.length * 8, BigInt(`0x0${toHex(bytes)}`));
}

function toDecimal(unscaled: bigint, scale: number): Numeral {
  if (scale <= 0) return new Numeral(String(unscaled));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return new Numeral(`${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`);
}

/** As JSON.stringify, but with exact numbers, and with bytes as hexadecimal. */
function toJson(value: unknown): string {
  if (value instanceof Numeral) return value.text;
  if (typeof value === "bigint") return String(value);
  if (value instanceof Uint8Array) return `"${toHex(value)}"`;
  if (Array.isArray(value)) return `[${value.map(toJson).join()}]`;
  if (typeof value === "number" && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value ?? null);
  return `{${Object.entries(value)
    .map(([key, member]) => `${JSON.stringify(key)}:${toJson(member)}`)
    .join()}}`;
}
