import { foldName } from "../../common/fold-name";
import {
  collationsIn,
  isBuiltInCollation,
  parseDefinition,
  STAND_IN_COLLATION,
  unknownCollationsIn,
} from "../definitions";
import { namesIn, quoteName, tokenize, unquote } from "../sql-text";

/**
 * For a key that was sorted by the unknown collation. It must stay in the schema, and SQLite would search it
 * for any comparison of the same collation, so it gets one that no comparison asks for.
 */
const NEVER_COMPARED = "RTRIM";
const GAP = /(?:\s|--[^\n]*|\/\*[\s\S]*?(?:\*\/|$))*/y;

/** Each token, with whether anything lay between it and the one before. */
function spacedTokens(sql: string): [token: string, isSpaced: boolean][] {
  let at = 0;
  return tokenize(sql).map((token) => {
    GAP.lastIndex = at;
    const gap = GAP.exec(sql)![0].length;
    at += gap + token.length;
    return [token, gap > 0];
  });
}

export function replaceCollations(sql: string, replaces: (name: string) => boolean): string {
  const pieces = spacedTokens(sql).map(([token, isSpaced], i, all) => {
    const isReplaced = foldName(all[i - 1]?.[0] ?? "") === "collate" && replaces(unquote(token));
    return isReplaced ? ` ${STAND_IN_COLLATION} ` : isSpaced ? ` ${token}` : token;
  });
  return pieces.join("");
}

/** Tokens that can be written out with spaces between them: `>=`, `1.5` and `x'00'` are one each. */
function wholeTokens(sql: string): string[] {
  const tokens: string[] = [];
  const isOperator = (character: string): boolean => /[-+*/%<>=!|&~.]/.test(character);
  for (const [token, isSpaced] of spacedTokens(sql)) {
    const last = tokens.at(-1) ?? "(";
    const isJoined = isOperator(last.at(-1)!) || isOperator(token[0]!) || /(^|\W)x'$/i.test(last + token[0]);
    if (!isSpaced && isJoined && ![last, token].some((one) => /^[(),]$/.test(one)))
      tokens[tokens.length - 1] += token;
    else tokens.push(token);
  }
  return tokens;
}

const isUnknown = (name: string): boolean => !isBuiltInCollation(name);
export const withStandIns = (sql: string): string => replaceCollations(sql, isUnknown);

export interface StoodInTable {
  sql: string;
  /** Whether an index is in an order, or holds a choice of rows, that an unknown collation decided. */
  distrusts(indexSql: string | null): boolean;
}

const isConstraint = ([first = ""]: string[]): boolean =>
  /^(constraint|primary|unique|check|foreign)$/i.test(first);

/** A table's definition with the stand-in, in which no key that the real collation sorted can be searched. */
export function standInTable(sql: string): StoodInTable {
  const original = parseDefinition(tokenize(sql));
  const columns = original.items.filter((item) => !isConstraint(item));
  const affected = columns
    .filter((item) => unknownCollationsIn(tokenize(item.join(" "))).length > 0)
    .map(([name]) => foldName(unquote(name!)));
  const untrusted = (part: string[]): boolean =>
    collationsIn(part).length > 0
      ? unknownCollationsIn(part).length > 0
      : affected.includes(foldName(unquote(part[0]!)));

  const keys = original.items.flatMap(keysOf);
  const isMisordered =
    original.tail.map(foldName).includes("without") &&
    keys.some((key) => key.isPrimary && key.parts.some(untrusted));
  // Every index of such a table leads back to its rows by searching that key.
  const kept = isMisordered ? keys.filter((key) => key.isPrimary) : keys;
  const constraints = kept.map(({ isPrimary, parts }) => {
    const terms = parts.map((part) =>
      untrusted(part)
        ? `${quoteName(unquote(part[0]!))} collate ${NEVER_COMPARED} ${part.filter(isDirection).join("")}`
        : part.join(" "),
    );
    return `${isPrimary ? "primary key" : "unique"} (${terms.join(", ")})`;
  });

  const { head, items, tail } = parseDefinition(wholeTokens(withStandIns(sql)));
  const rest = items.map(withoutKeys).filter((item) => item.length > 0);
  return {
    sql: `${head.join(" ")} (${[...rest.map((item) => item.join(" ")), ...constraints].join(", ")}) ${tail.join(" ")}`,
    distrusts: (indexSql) =>
      isMisordered || (indexSql !== null && affected.some((name) => namesIn(indexSql).has(name))),
  };
}

interface Key {
  isPrimary: boolean;
  /** Each a column, then any collation and direction. */
  parts: string[][];
  /** Where it lies among its item's tokens. */
  start: number;
  end: number;
}

const isDirection = (token: string, at = 1): boolean => at > 0 && /^(asc|desc)$/i.test(token);

/** Declared as INTEGER exactly, and not as `integer(10)` or `integer unsigned`. */
const isPlainInteger = ([, type, next = ""]: string[]): boolean =>
  unquote(type ?? "") === "integer" &&
  /^(constraint|primary|not|null|unique|check|default|collate|references)$/.test(next);

/** The PRIMARY KEY and UNIQUE clauses of a column or a constraint. Their order numbers their indexes. */
function keysOf(item: string[]): Key[] {
  const words = item.map(foldName);
  return words.flatMap((word, start) => {
    if (word !== "primary" && word !== "unique") return [];
    const isPrimary = word === "primary";
    let end = start + (isPrimary ? 2 : 1);
    const next = item[end] ?? "";
    // A column that is the rowid has no index to distrust.
    if (isPrimary && !isConstraint(item) && isPlainInteger(words)) return [];
    const parts = isConstraint(item)
      ? parseDefinition(tokenize(next)).items
      : [[item[0]!, ...(isDirection(next) ? [next] : [])]];
    if (isConstraint(item) || isDirection(next)) end++;
    if (words[end] === "on" && words[end + 1] === "conflict") end += 3;
    return [{ isPrimary, parts, start, end }];
  });
}

function withoutKeys(item: string[]): string[] {
  const keys = keysOf(item);
  return item.filter((_, at) => !keys.some(({ start, end }) => at >= start && at < end));
}
