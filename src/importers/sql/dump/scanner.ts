import { Refusal } from "../../refusal";
import { lineAt } from "../run-script";
import type { DumpDialect } from "./dialect";

/** A `name` was quoted, and a `word` was not. `end` is the semicolon, or the end of the file. */
export interface Token {
  kind: "word" | "name" | "string" | "sign" | "end";
  text: string;
  /** Of a string, with its escapes undone. */
  bytes?: Uint8Array;
}

const code = (character: string): number => character.charCodeAt(0);
const [NEWLINE, RETURN, SPACE, BACKSLASH, QUOTE, POINT] = [..."\n\r \\'."].map(code) as [
  number,
  number,
  number,
  number,
  number,
  number,
];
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
  /** Hears the comments that MySQL runs, in which a dump keeps its views. */
  onHidden: (text: string) => void = () => undefined;

  constructor(
    readonly script: Uint8Array,
    readonly dialect: DumpDialect,
    readonly decode: (bytes: Uint8Array) => string,
  ) {}

  get isDone(): boolean {
    this.skipComments();
    return this.at >= this.script.length;
  }

  next(): Token {
    if (this.isDone) return { kind: "end", text: "" };
    const { script, at, dialect } = this;
    const first = String.fromCharCode(script[at]!);
    const isMysql = dialect === "mysql";
    if (first === "'" || (first === '"' && isMysql)) return this.string(isMysql);
    if (first === (isMysql ? "`" : '"')) return { kind: "name", text: this.decode(this.quoted(false)) };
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

  /** The tokens up to the end of the statement. */
  rest(): Token[] {
    const tokens: Token[] = [];
    for (let token = this.next(); token.kind !== "end"; token = this.next()) tokens.push(token);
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

  fault(problem: string): Refusal {
    const line = lineAt(this.script, Math.min(this.at, this.script.length));
    return new Refusal(`The dump ${problem} at line ${line}. It may be cut off: make or download it again.`);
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
        const octal =
          this.dialect === "postgres" &&
          /^[0-7]{1,3}/.exec(String.fromCharCode(...bytes.subarray(i, i + 3)))?.[0];
        byte = octal
          ? parseInt(octal, 8)
          : (OWN_ESCAPES[this.dialect][String.fromCharCode(bytes[i]!)] ?? bytes[i]!);
        if (octal) i += octal.length - 1;
      }
      plain[length++] = byte;
    }
    return plain.subarray(0, length);
  }

  private word(): string {
    const { script, at } = this;
    const isNumber = isDigit(script[at]) || script[at] === POINT;
    while (isWordByte(script[this.at]) || (isNumber && script[this.at] === POINT)) this.at++;
    const text = this.decode(script.subarray(at, this.at));
    const exponent =
      isNumber && /e$/i.test(text) && NUMBER.test(text.slice(0, -1)) && /^[+-]\d+/.exec(this.peek(8))?.[0];
    if (!exponent) return text;
    this.at += exponent.length;
    return text + exponent;
  }

  private string(hasEscapes: boolean): Token {
    const bytes = this.quoted(hasEscapes);
    return { kind: "string", text: this.decode(bytes), bytes };
  }

  private quoted(hasEscapes: boolean): Uint8Array {
    const { script, at } = this;
    const quote = script[at]!;
    for (let end = at + 1; end < script.length; end++) {
      if (script[end] === BACKSLASH && hasEscapes) end++;
      else if (script[end] === quote && script[++end] !== quote) {
        this.at = end;
        return this.unescape(script.subarray(at + 1, end - 1), hasEscapes, quote);
      }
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

  private skipComments(): void {
    const { script } = this;
    for (;;) {
      while (script[this.at]! <= SPACE) this.at++;
      const [first, second] = [script[this.at], script[this.at + 1]];
      // A backslash starts a command for psql.
      const startsLine = first === (this.dialect === "mysql" ? code("#") : BACKSLASH);
      if (startsLine || (first === code("-") && second === first)) this.line();
      else if (first !== code("/") || second !== code("*")) return;
      else {
        const start = (this.at += 2);
        this.skipPast("*/");
        if (script[start] === code("!")) this.onHidden(this.decode(script.subarray(start, this.at)));
      }
    }
  }
}
