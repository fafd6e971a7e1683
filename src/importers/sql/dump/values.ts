import { parseNumber } from "../../../common/typed/numbers";
import { Numeral, type Value } from "../../table/column";
import type { ColumnType } from "../../table/numerals";
import type { DumpDialect } from "./dialect";
import { fromHex, type Written } from "./literals";

const INTEGERS = /^((tiny|small|medium|big)?(int|serial)(eger|[1-8])?|year|oid|bool(ean)?|bit)$/;
const FLOATS = /^(float[48]?|double|real)$/;
const DECIMALS = /^(dec(imal)?|numeric|fixed|money)$/;
const BYTES = /^((tiny|medium|long)?blob|(var)?binary|bytea)$/;
const MYSQL_BYTES = /^((multi)?(point|linestring|polygon)|geom(etry)?(collection)?|vector)$/;
const TEXTS = /(char|text|enum|set|json)$/;
const TIMES = /^(date|time)/;
const LOOSE_DATE = /^(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})(?:[ T](\d\d?)(:.*))?$/;
const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** What a script has said about how its values are written. */
export interface Spelling {
  dialect: DumpDialect;
  isDayFirst: boolean;
}

export function typeOf(declared: string, dialect: DumpDialect): ColumnType {
  if (INTEGERS.test(declared)) return "INTEGER";
  if (FLOATS.test(declared) || DECIMALS.test(declared)) return "REAL";
  return BYTES.test(declared) || (dialect === "mysql" && MYSQL_BYTES.test(declared)) ? "BLOB" : "TEXT";
}

/** Makes the values of a column, by the type that it was declared with. */
export function valueReader(declared: string, spelling: Spelling): (literal: Written) => Value {
  const type = typeOf(declared, spelling.dialect);
  if (declared === "bytea") return ({ text, bytes, isBinary }) => (isBinary ? bytes : fromBytea(text));
  if (type === "BLOB") return ({ text, bytes }) => bytes ?? text;
  if (declared === "varbit") return ({ text }) => text;
  if (TIMES.test(declared)) return ({ text }) => isoTime(text, declared, spelling);
  if (type !== "TEXT") return numberReader(declared, spelling);
  const isText = TEXTS.test(declared);
  return ({ text, bytes, isBinary }) => {
    if (bytes && isBinary) return isText ? textOrBytes(bytes) : bytes;
    return declared === "" && !bytes && /^-?[\d.]+$/.test(text) ? new Numeral(text) : text;
  };
}

function numberReader(declared: string, { dialect }: Spelling): (literal: Written) => Value {
  const isFloat = FLOATS.test(declared);
  // MySQL writes a BIT as its bytes, so that '1' is 49.
  const isPacked = declared === "bit" && dialect === "mysql";
  const [yes, no] = declared.startsWith("bool")
    ? [/^(t|true|y|yes|on)$/i, /^(f|false|n|no|off)$/i]
    : [/^true$/i, /^false$/i];
  return ({ text, bytes, isBinary }) => {
    if (bytes && (isPacked || isBinary)) return bytes.reduce((sum, byte) => sum * 256n + BigInt(byte), 0n);
    if (!isFloat && /^-?[1-9]\d*(\.\d+)?$/.test(text)) return new Numeral(text);
    if (yes.test(text) || no.test(text)) return yes.test(text);
    if (/^(NaN|-?Infinity)$/.test(text) || (isFloat && text.trim() && !Number.isNaN(Number(text))))
      return Number(text);
    // ZEROFILL pads a number, and money has its currency and its server's decimal mark.
    const parsed = parseNumber(text);
    const numeral = parsed?.point ?? (declared === "money" ? parsed?.comma : undefined);
    return numeral === undefined ? text : new Numeral(numeral);
  };
}

/** Servers take `1962/2/18`, and PostgreSQL writes +01 where SQLite's date functions want +01:00. */
function isoTime(written: string, declared: string, { dialect, isDayFirst }: Spelling): string {
  const text = written.replace(/(:\d\d(?:\.\d+)?[+-]\d\d)$/, "$1:00");
  const [, a = "", b = "", c = "", hour, rest] = LOOSE_DATE.exec(text) ?? [];
  const endsWithYear = dialect === "postgres" && c.length === 4;
  if (a.length !== 4 && !endsWithYear) return text;
  const [year, month, day] = !endsWithYear ? [a, b, c] : isDayFirst ? [c, b, a] : [c, a, b];
  if (Number(month) > 12) return text;
  const date = `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
  if (declared === "date") return date;
  return `${date} ${hour ? hour.padStart(2, "0") + rest! : "00:00:00"}`;
}

/** In hexadecimal, or in the older form with octal escapes. */
function fromBytea(text: string): Uint8Array {
  if (text.startsWith("\\x")) return fromHex(text.slice(2));
  const encoder = new TextEncoder();
  const pieces = text.match(/\\[0-7]{3}|\\\\|[^]/gu) ?? [];
  return Uint8Array.from(
    pieces.flatMap((piece) => {
      if (piece === "\\\\") return 0x5c;
      return piece.length === 4 ? parseInt(piece.slice(1), 8) : [...encoder.encode(piece)];
    }),
  );
}

function textOrBytes(bytes: Uint8Array): Value {
  try {
    return strictDecoder.decode(bytes);
  } catch {
    return bytes;
  }
}
