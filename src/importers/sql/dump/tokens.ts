import type { Token } from "./scanner";

/** A name such as `public.bird`. */
export interface Name {
  /** As the server would compare them. */
  parts: string[];
  /** The last part, as it was written. */
  label: string;
}

/** A word in lower case, and "" for any other token. */
export function wordOf(token: Token | undefined): string {
  return token?.kind === "word" ? token.text.toLowerCase() : "";
}

export function isWord(token: Token | undefined, ...words: string[]): boolean {
  return words.includes(wordOf(token));
}

export function isSign(token: Token | undefined, sign: string): boolean {
  return token?.kind === "sign" && token.text === sign;
}

export function identifier(token: Token | undefined): string {
  return token?.folded ?? token?.text ?? "";
}

/** Takes a name from the front, after any IF NOT EXISTS or ONLY. */
export function takeName(tokens: Token[]): Name {
  while (isWord(tokens[0], "if", "not", "exists", "only")) tokens.shift();
  const parts = [tokens.shift()];
  while (isSign(tokens[0], ".")) parts.push(tokens.splice(0, 2)[1]);
  return { parts: parts.map(identifier), label: parts.at(-1)?.text ?? "" };
}

export function depthChange(token: Token): number {
  if (token.kind !== "sign") return 0;
  return token.text === "(" || token.text === "[" ? 1 : token.text === ")" || token.text === "]" ? -1 : 0;
}

/** Splits at the commas that are in no bracket, up to a bracket that closes what came before. */
export function items(tokens: Token[]): Token[][] {
  const found: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if ((depth += depthChange(token)) < 0) break;
    if (depth === 0 && isSign(token, ",")) found.push([]);
    else found.at(-1)!.push(token);
  }
  return found.filter((item) => item.length > 0);
}

/** The names in the first bracket. */
export function namesInBrackets(tokens: Token[]): string[] {
  const open = tokens.findIndex((token) => isSign(token, "("));
  return open < 0 ? [] : items(tokens.slice(open + 1)).map(([first]) => identifier(first));
}

/** What follows the words, where they stand together outside any bracket. */
export function after(tokens: Token[], ...words: string[]): Token[] | undefined {
  let depth = 0;
  const at = tokens.findIndex(
    (token, i) =>
      (depth += depthChange(token)) === 0 && words.every((word, n) => isWord(tokens[i + n], word)),
  );
  return at < 0 ? undefined : tokens.slice(at + words.length);
}

/** The number that an option has, as in `START WITH 100`. */
export function numberAfter(tokens: Token[], ...options: string[]): bigint | undefined {
  const at = tokens.findIndex((token) => isWord(token, ...options));
  const number = at < 0 ? undefined : tokens.slice(at + 1, at + 3).find(({ text }) => /^\d+$/.test(text));
  return number && BigInt(number.text);
}
