import { foldName } from "../../../common/fold-name";
import { Refusal } from "../../refusal";
import { lineAt } from "../run-script";
import type { DumpDialect } from "./dialect";

/** A `name` was quoted, and a `word` was not. `end` is the semicolon, or the end of the file. */
export interface Token {
  kind: "word" | "name" | "string" | "sign" | "end";
  text: string;
  /** Of a string, with its escapes undone. */
  bytes?: Uint8Array;
  /** Of a word in a statement, as PostgreSQL takes it for a name. */
  folded?: string;
}

/** What a script may change about how the rest of it is read. */
export interface Settings {
  /** Ends a statement, as a semicolon does outside a routine's body. */
  delimiter: string;
  hasEscapes: boolean;
  isDayFirst: boolean;
}

const code = (character: string): number => character.charCodeAt(0);
const [NEWLINE, RETURN, SPACE, BACKSLASH, QUOTE, POINT] = [0x0a, 0x0d, 0x20, 0x5c, 0x27, 0x2e];
const [HASH, OPEN, CLOSE, STAR, COMMA, DASH, SLASH] = [0x23, 0x28, 0x29, 0x2a, 0x2c, 0x2d, 0x2f];
const CODED = /^(?:[0-7]{1,3}|x[\da-fA-F]{1,2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4})/;
const ESCAPES: Record<string, number> = { b: 8, n: 10, r: 13, t: 9 };
const OWN_ESCAPES: Record<DumpDialect, Record<string, number>> = {
  mysql: { ...ESCAPES, 0: 0, Z: 26 },
  postgres: { ...ESCAPES, f: 12, v: 11 },
};
const NUMBER = /^[\d.]+$/;
const ascii = new TextDecoder("latin1");

const isDigit = (byte = 0): boolean => byte >= 0x30 && byte <= 0x39;
const isWordByte = (byte = 0): boolean =>
  byte >= 0x80 ||
  isDigit(byte) ||
  byte === 0x5f ||
  byte === 0x24 ||
  ((byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a);

/** Reads a dump as bytes, since mysqldump writes a BLOB as it is, in the middle of text. */
export class Scanner {
  at = 0;
  settings: Settings;

  constructor(
    readonly script: Uint8Array,
    readonly dialect: DumpDialect,
    readonly decode: (bytes: Uint8Array) => string,
  ) {
    this.settings = { delimiter: ";", hasEscapes: dialect === "mysql", isDayFirst: false };
  }

  get isDone(): boolean {
    this.skipComments();
    return this.at >= this.script.length;
  }

  next(): Token {
    if (this.isDone) return { kind: "end", text: "" };
    const { script, at, dialect } = this;
    const first = String.fromCharCode(script[at]!);
    const isMysql = dialect === "mysql";
    const { delimiter, hasEscapes } = this.settings;
    if (this.isAtDelimiter()) {
      this.at += delimiter.length;
      return { kind: "end", text: delimiter };
    }
    // A command for psql ends the statement before it.
    if (first === "\\" && !isMysql) return { kind: "end", text: "" };
    if (first === "'" || (first === '"' && isMysql)) return this.string(hasEscapes);
    if (first === "`" || first === '"') return { kind: "name", text: this.decode(this.quoted(false)) };
    const tag = !isMysql && first === "$" && /^\$\w*\$/.exec(this.peek(64))?.[0];
    if (tag) return this.dollarString(tag);
    if (
      !isWordByte(script[at]) &&
      !(first === "." && isDigit(script[at + 1]) && !isWordByte(script[at - 1]))
    ) {
      this.at++;
      return { kind: first === ";" ? "end" : "sign", text: first };
    }
    if (!isMysql && first.toLowerCase() === "e" && script[at + 1] === QUOTE)
      return (this.at++, this.string(true));
    return { kind: "word", text: this.word() };
  }

  /** The next token, with what it would be as a name. */
  nextNamed(): Token {
    const token = this.next();
    if (token.kind === "word" && this.dialect === "postgres") token.folded = foldName(token.text);
    return token;
  }

  /** Moves past a statement's rows without reading them, up to its end or an ON that follows them. */
  skipRows(): void {
    const { script } = this;
    for (let depth = 0; !this.isDone;) {
      const byte = script[this.at]!;
      if (byte === QUOTE) this.at = this.endOfQuote(this.settings.hasEscapes);
      else if (byte === OPEN || byte === CLOSE) {
        depth += byte === OPEN ? 1 : -1;
        this.at++;
      } else if (byte === COMMA || isDigit(byte)) this.at++;
      else {
        const start = this.at;
        const { kind, text } = this.next();
        if (kind !== "end" && (depth > 0 || text.toLowerCase() !== "on")) continue;
        this.at = start;
        return;
      }
    }
  }

  /** The tokens up to the end of the statement. */
  rest(): Token[] {
    const tokens: Token[] = [];
    for (let token = this.nextNamed(); token.kind !== "end"; token = this.nextNamed()) tokens.push(token);
    return tokens;
  }

  peek(length: number): string {
    return ascii.decode(this.script.subarray(this.at, this.at + length));
  }

  /** The rest of the line, without its ending. Undefined at the end of the file. */
  line(): Uint8Array | undefined {
    const { script, at } = this;
    if (at >= script.length) return undefined;
    const found = script.indexOf(NEWLINE, at);
    const end = found < 0 ? script.length : found;
    this.at = end + 1;
    return script.subarray(at, script[end - 1] === RETURN && end > at ? end - 1 : end);
  }

  fault(problem: string, way = "It may be cut off: make or download it again."): Refusal {
    const line = lineAt(this.script, Math.min(this.at, this.script.length));
    return new Refusal(`The dump ${problem} at line ${line}. ${way}`);
  }

  /** @param quote The byte that stands for itself when doubled. */
  unescape(bytes: Uint8Array, hasEscapes: boolean, quote?: number): Uint8Array {
    if (!(hasEscapes && bytes.includes(BACKSLASH)) && !(quote && bytes.includes(quote))) return bytes;
    const plain = new Uint8Array(bytes.length);
    let length = 0;
    for (let i = 0; i < bytes.length; i++) {
      let byte = bytes[i]!;
      if (byte === quote) i++;
      else if (byte === BACKSLASH && hasEscapes && ++i < bytes.length) {
        const coded =
          this.dialect === "postgres" && CODED.exec(String.fromCharCode(...bytes.subarray(i, i + 9)))?.[0];
        if (coded) {
          const decoded = fromCode(coded);
          plain.set(decoded, length);
          length += decoded.length;
          i += coded.length - 1;
          continue;
        }
        const letter = String.fromCharCode(bytes[i]!);
        // These two are escapes only in a pattern.
        if (this.dialect === "mysql" && "%_".includes(letter)) plain[length++] = BACKSLASH;
        byte = OWN_ESCAPES[this.dialect][letter] ?? bytes[i]!;
      }
      plain[length++] = byte;
    }
    return plain.subarray(0, length);
  }

  private word(): string {
    const { script, at } = this;
    const isNumber = isDigit(script[at]) || script[at] === POINT;
    while (
      (isWordByte(script[this.at]) || (isNumber && script[this.at] === POINT)) &&
      !this.isAtDelimiter() &&
      !this.isAtWideSpace()
    )
      this.at++;
    const text = this.decode(script.subarray(at, this.at));
    const exponent =
      isNumber && /e$/i.test(text) && NUMBER.test(text.slice(0, -1)) && /^[+-]\d+/.exec(this.peek(8))?.[0];
    if (!exponent) return text;
    this.at += exponent.length;
    return text + exponent;
  }

  private string(hasEscapes: boolean): Token {
    const start = this.at;
    const bytes = this.quoted(hasEscapes);
    const written =
      hasEscapes && this.dialect === "postgres" && this.decode(this.script.subarray(start + 1, this.at - 1));
    if (!written || !/\\u[\da-f]{4}/i.test(written))
      return { kind: "string", text: this.decode(bytes), bytes };
    // A character that is given by its number is unescaped as UTF-8, which the file may not be in.
    const inUtf8 = this.unescape(new TextEncoder().encode(written), true, QUOTE);
    return { kind: "string", text: new TextDecoder().decode(inUtf8), bytes: inUtf8 };
  }

  private quoted(hasEscapes: boolean): Uint8Array {
    const { script, at } = this;
    this.at = this.endOfQuote(hasEscapes);
    return this.unescape(script.subarray(at + 1, this.at - 1), hasEscapes, script[at]);
  }

  private endOfQuote(hasEscapes: boolean): number {
    const { script, at } = this;
    const quote = script[at]!;
    for (let end = at + 1; end < script.length; end++) {
      if (script[end] === BACKSLASH && hasEscapes) end++;
      else if (script[end] === quote && script[++end] !== quote) return end;
    }
    throw this.fault("has a quote that is never closed");
  }

  private dollarString(tag: string): Token {
    const start = (this.at += tag.length);
    this.skipPast(tag);
    const bytes = this.script.subarray(start, this.at - tag.length);
    return { kind: "string", text: this.decode(bytes), bytes };
  }

  private skipPast(text: string): void {
    for (let at = this.at; (at = this.script.indexOf(code(text), at)) >= 0; at++) {
      if ([...text].every((character, i) => this.script[at + i] === code(character))) {
        this.at = at + text.length;
        return;
      }
    }
    throw this.fault(`lacks a closing ${text}`);
  }

  /** A script that was copied from a web page has no-break spaces. */
  private isAtWideSpace(): boolean {
    return this.script[this.at] === 0xc2 && this.script[this.at + 1] === 0xa0;
  }

  private isAtDelimiter(): boolean {
    const { delimiter } = this.settings;
    return (
      this.script[this.at] === code(delimiter) &&
      (delimiter.length === 1 || this.peek(delimiter.length) === delimiter)
    );
  }

  /** MySQL runs what is in a comment that starts with `!`, so only the marks of that are skipped. */
  private skipComments(): void {
    const { script } = this;
    const isMysql = this.dialect === "mysql";
    for (;;) {
      while (script[this.at]! <= SPACE) this.at++;
      const [first, second] = [script[this.at], script[this.at + 1]];
      if ((isMysql && first === HASH) || (first === DASH && second === DASH)) this.line();
      else if (this.isAtWideSpace()) this.at += 2;
      else if (isMysql && first === STAR && second === SLASH) this.at += 2;
      else if (first !== SLASH || second !== STAR) return;
      else {
        const mark = isMysql && /^\/\*M?!(?!9{5})\d{0,6}/.exec(this.peek(12))?.[0];
        if (mark) this.at += mark.length;
        else this.skipBlockComment(!isMysql);
      }
    }
  }

  private skipBlockComment(mayNest: boolean): void {
    const { script } = this;
    for (let at = this.at + 2, depth = 1; at < script.length; at++) {
      const closes = script[at] === STAR && script[at + 1] === SLASH;
      if (!closes && !(mayNest && script[at] === SLASH && script[at + 1] === STAR)) continue;
      at++;
      if ((depth += closes ? -1 : 1) > 0) continue;
      this.at = at + 1;
      return;
    }
    throw this.fault("lacks a closing */");
  }
}

/** A byte in octal or hexadecimal, or a character by its number. */
function fromCode(coded: string): Uint8Array {
  if (/^\d/.test(coded)) return Uint8Array.of(parseInt(coded, 8));
  const number = parseInt(coded.slice(1), 16);
  return coded.startsWith("x")
    ? Uint8Array.of(number)
    : new TextEncoder().encode(String.fromCodePoint(number));
}
