export interface Token {
  kind: "word" | "name" | "text" | "number" | "sign" | "unclosed" | "end";
  /** As typed. */
  text: string;
  /** What a word or a name is called, without its brackets or quotes. */
  name: string;
  /** From 0. */
  at: number;
}

export class FormulaError extends Error {
  constructor(
    message: string,
    readonly token?: Token,
  ) {
    super(message);
  }
}

const PATTERNS: [Token["kind"] | "comment", RegExp][] = [
  ["comment", /--[^\n]*|\/\*.*?(?:\*\/|$)/],
  ["text", /[xX]?'(?:[^']|'')*'/],
  ["name", /\[(?:[^\]]|\]\])*\]|"(?:[^"]|"")*"|`(?:[^`]|``)*`/],
  ["unclosed", /['"`[]/],
  ["number", /0[xX][\da-fA-F]+|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/],
  ["word", /[\p{L}_][\p{L}\p{M}\d_$]*(?:\.[\p{L}\p{M}\d_]+)*/u],
  ["sign", /->>?|\|\||<[<=>]|>[>=]|[!=]=|\S/],
];
const TOKEN = new RegExp(PATTERNS.map(([, pattern]) => `(${pattern.source})`).join("|"), "gsu");

/** What SQLite gives a meaning of its own in an expression. */
export const KEYWORD =
  /^(and|as|between|case|cast|collate|current_(date|time|timestamp)|distinct|else|end|escape|exists|false|from|glob|in|is|isnull|like|not|notnull|null|or|regexp|select|then|true|when)$/i;

/** A formula's tokens, and one more for its end. */
export function tokensOf(formula: string): Token[] {
  const tokens = [...formula.matchAll(TOKEN)].flatMap((match): Token[] => {
    const [kind] = PATTERNS[match.slice(1).findIndex((group) => group !== undefined)]!;
    const text = match[0];
    const close = text.at(-1)!;
    const name = kind === "name" ? text.slice(1, -1).replaceAll(close + close, close) : text;
    return kind === "comment" ? [] : [{ kind, text, name, at: match.index }];
  });
  return [...tokens, { kind: "end", text: "", name: "", at: formula.length }];
}

/** The tokens that may name fields. */
export function namesInFormula(formula: string): Token[] {
  return tokensOf(formula).filter(
    ({ kind, text }, i, all) =>
      kind === "name" || (kind === "word" && !KEYWORD.test(text) && all[i + 1]!.text !== "("),
  );
}

/** A field's name, as a formula has it. */
export const bracketed = (name: string): string => `[${name.replaceAll("]", "]]")}]`;
