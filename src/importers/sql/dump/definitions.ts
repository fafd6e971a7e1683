import type { Token } from "./scanner";

export interface DumpedColumn {
  name: string;
  /** In lower case, without its length. */
  type: string;
  isGenerated?: boolean;
}

export interface ForeignKey {
  columns: string[];
  /** With its schema, where the dump gives one. */
  table: string[];
  otherColumns: string[];
}

export interface Definition {
  columns: DumpedColumn[];
  primaryKey: string[];
  foreignKeys: ForeignKey[];
}

const NOT_A_COLUMN = /^(constraint|primary|foreign|unique|key|index|fulltext|spatial|check|like)$/i;

export function isWord(token: Token | undefined, word: string): boolean {
  return token?.kind === "word" && token.text.toLowerCase() === word;
}

export function isSign(token: Token | undefined, sign: string): boolean {
  return token?.kind === "sign" && token.text === sign;
}

/** Takes a name such as `public.bird` from the front, after any IF NOT EXISTS or ONLY. */
export function takeName(tokens: Token[]): string[] {
  while (["if", "not", "exists", "only"].some((word) => isWord(tokens[0], word))) tokens.shift();
  const parts = [tokens.shift()?.text ?? ""];
  while (isSign(tokens[0], ".")) parts.push(tokens.splice(0, 2)[1]?.text ?? "");
  return parts;
}

/** Splits at the commas that are in no bracket, up to a bracket that closes what came before. */
export function items(tokens: Token[]): Token[][] {
  const found: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if (isSign(token, "(") || isSign(token, "[")) depth++;
    if ((isSign(token, ")") || isSign(token, "]")) && --depth < 0) break;
    if (depth === 0 && isSign(token, ",")) found.push([]);
    else found.at(-1)!.push(token);
  }
  return found.filter((item) => item.length > 0);
}

/** The names in the first bracket. */
export function namesInBrackets(tokens: Token[]): string[] {
  const open = tokens.findIndex((token) => isSign(token, "("));
  return open < 0 ? [] : items(tokens.slice(open + 1)).map(([first]) => first!.text);
}

/** Adds a column or a key, from CREATE TABLE or from ALTER TABLE … ADD. Returns false for anything else. */
export function addItem(table: Definition, item: Token[], reservesKey: boolean): boolean {
  const [first, type] = item;
  const after = (word: string): Token[] | undefined => {
    const at = item.findIndex(
      (token, i) => isWord(token, word) && (word === "references" || isWord(item[i + 1], "key")),
    );
    return at < 0 ? undefined : item.slice(at + 1);
  };
  // To PostgreSQL, key and index are ordinary names.
  const isKeyword =
    NOT_A_COLUMN.test(first!.text) && (reservesKey || !/^(key|index|fulltext|spatial)$/i.test(first!.text));
  const isColumn = first!.kind === "name" || !isKeyword;
  if (isColumn) {
    const isList = item.some((token, i) => isSign(token, "[") && isSign(item[i + 1], "]"));
    const isGenerated = item.some((token, i) => isWord(token, "as") && isSign(item[i + 1], "("));
    table.columns.push({
      name: first!.text,
      type: isList ? "array" : (type?.text.toLowerCase() ?? ""),
      isGenerated,
    });
  }
  const [primary, foreign, target] = [after("primary"), after("foreign"), after("references")];
  if (primary) table.primaryKey = isColumn ? [first!.text] : namesInBrackets(primary);
  if (target) {
    const other = takeName(target);
    const otherColumns = isSign(target[0], "(") ? namesInBrackets(target) : [];
    table.foreignKeys.push({
      columns: foreign ? namesInBrackets(foreign) : [first!.text],
      table: other,
      otherColumns,
    });
  }
  return isColumn || primary !== undefined || target !== undefined;
}

/** PostgreSQL may have two names that differ only in case. -1 if there is none. */
export function positionOf({ columns }: Definition, name: string): number {
  const exact = columns.findIndex((column) => column.name === name);
  return exact >= 0 ? exact : columns.findIndex((column) => column.name.toLowerCase() === name.toLowerCase());
}
