import { foldName } from "../common/fold-name";
import { unquote } from "./sql-text";

/** What stands in for a collation that only the database's own program has. */
export const STAND_IN_COLLATION = "NOCASE";

/** A CREATE statement, as tokens, cut at the commas of its first brackets. */
export interface Definition {
  head: string[];
  /** A table's columns and then its constraints, or a module's arguments. A bracketed group is one token. */
  items: string[][];
  tail: string[];
}

export function parseDefinition(tokens: string[]): Definition {
  const definition: Definition = { head: [], items: [], tail: [] };
  let [current, depth] = [definition.head, 0];
  for (const token of tokens) {
    if (depth > 1) current[current.length - 1] += ` ${token}`;
    else if (token === (depth ? "," : "(")) definition.items.push((current = []));
    else if (token === ")") current = definition.tail;
    else current.push(token);
    depth += Number(token === "(") - Number(token === ")");
  }
  return definition;
}

/** The names that follow COLLATE, as they were written. */
export function collationsIn(tokens: string[]): string[] {
  return tokens.filter((_, i) => foldName(tokens[i - 1] ?? "") === "collate").map(unquote);
}

export function isBuiltInCollation(name: string): boolean {
  return /^(binary|nocase|rtrim)$/i.test(name);
}

export function unknownCollationsIn(tokens: string[]): string[] {
  return collationsIn(tokens).filter((name) => !isBuiltInCollation(name));
}
