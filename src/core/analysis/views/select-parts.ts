import { foldName } from "../../../common/fold-name";
import { placedTokens, unquote } from "../../../sqlite/sql-text";

/** `select ITEMS from TABLE where WHERE order by ORDER`, with no table's name before a column's. */
export interface SelectParts {
  table: string;
  /** As written, with any alias. */
  items: string[];
  /** The terms that must all hold. */
  where: string[];
  order: { term: string; descending: boolean }[];
}

/** Any of these, at any depth, makes more of a statement than some rows of one table. */
const BEYOND_ONE_TABLE =
  /^(select|values|with|distinct|join|group|having|window|over|limit|union|intersect|except|indexed|nulls)$/;

interface Word {
  /** Folded, and empty inside brackets. */
  outer: string;
  text: string;
  /** With the space before it, where it had any. */
  spaced: string;
}

function wordsOf(sql: string): Word[] {
  let [depth, end] = [0, 0];
  return placedTokens(sql).map(({ text, at }) => {
    const spaced = at > end ? ` ${text}` : text;
    end = at + text.length;
    depth += Number(text === "(") - Number(text === ")");
    return { text, spaced, outer: depth === 0 ? foldName(text) : "" };
  });
}

function written(words: Word[]): string {
  return words.reduce((sql, { spaced }) => sql + spaced, "").trim();
}

function splitAt(mark: string, words: Word[]): Word[][] {
  const lists: Word[][] = [[]];
  for (const word of words)
    if (word.outer === mark) lists.push([]);
    else lists.at(-1)!.push(word);
  return lists;
}

function conjuncts(words: Word[]): Word[][] {
  return words.some(({ outer }) => /^(or|between|case)$/.test(outer)) ? [words] : splitAt("and", words);
}

/** The query in a CREATE VIEW statement. */
export function queryOfView(definition: string): string {
  const words = wordsOf(definition);
  return written(words.slice(words.findIndex(({ outer }) => outer === "as") + 1));
}

/** Undefined for a query of any other shape. @param query One that SQLite has compiled. */
export function selectParts(query: string): SelectParts | undefined {
  const [first, ...words] = wordsOf(query);
  if (first?.outer !== "select" || words.some(({ text }) => BEYOND_ONE_TABLE.test(foldName(text))))
    return undefined;
  const [from, where, order] = ["from", "where", "order"].map((keyword) => {
    const at = words.findIndex(({ outer }) => outer === keyword);
    return at < 0 ? words.length : at;
  }) as [number, number, number];
  const names = words
    .slice(from + 1, Math.min(where, order))
    .filter(({ outer }) => outer !== "as")
    .map(({ text }) => text);
  if (names.length === 0 || names.length > 2) return undefined;

  const qualifier = foldName(unquote(names.at(-1)!));
  const bare = (some: Word[]): string => {
    const qualifies = (i: number): boolean =>
      some[i + 1]?.text === "." &&
      !/^\d/.test(some[i]!.text) &&
      foldName(unquote(some[i]!.text)) === qualifier;
    const kept = some.flatMap((word, i) => {
      if (qualifies(i)) return { ...word, spaced: " " };
      return i > 0 && qualifies(i - 1) ? [] : word;
    });
    return written(kept);
  };
  return {
    table: unquote(names[0]!),
    items: splitAt(",", words.slice(0, from)).map(bare),
    where: where < order ? conjuncts(words.slice(where + 1, order)).map(bare) : [],
    order: (order < words.length ? splitAt(",", words.slice(order + 2)) : []).map((term) => {
      const way = term.at(-1)!.outer;
      const isStated = term.length > 1 && (way === "asc" || way === "desc");
      return { term: bare(isStated ? term.slice(0, -1) : term), descending: isStated && way === "desc" };
    }),
  };
}

/** An item without its alias. @param name What SQLite calls its column. */
export function withoutAlias(item: string, name: string): string {
  const words = wordsOf(item);
  if (words.length < 2 || unquote(words.at(-1)!.text) !== name) return item;
  return written(words.slice(0, words.at(-2)!.outer === "as" ? -2 : -1));
}
