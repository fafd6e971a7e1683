import { foldName } from "../../../common/fold-name";
import { placedTokens, unquote } from "../../../sqlite/sql-text";
import { sqlName } from "../../schema/names";

/** A column's name, with the table's before it if it had one. */
export interface Reference {
  qualifier?: string;
  name: string;
}

/** One table of a FROM clause. Each but the first has `on` or `using`. */
export interface FromItem {
  table: string;
  alias: string;
  isLeft: boolean;
  on?: [Reference, Reference];
  using?: string;
}

/** `select ITEMS from TABLES where WHERE order by ORDER`, each part as it was written. */
export interface SelectParts {
  tables: FromItem[];
  items: string[];
  /** The terms that must all hold. */
  where: string[];
  order: { term: string; descending: boolean }[];
}

/** Any of these, at any depth, makes more of a statement than some rows of joined tables. */
const BEYOND_ROWS =
  /^(select|values|with|distinct|group|having|window|over|limit|union|intersect|except|indexed|nulls)$/;
const OTHER_JOINS = /^(natural|right|full|cross|,)$/;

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
  if (first?.outer !== "select" || words.some(({ text }) => BEYOND_ROWS.test(foldName(text))))
    return undefined;
  const [from, where, order] = ["from", "where", "order"].map((keyword) => {
    const at = words.findIndex(({ outer }) => outer === keyword);
    return at < 0 ? words.length : at;
  }) as [number, number, number];
  const tables = fromItems(words.slice(from + 1, Math.min(where, order)));
  return (
    tables && {
      tables,
      items: splitAt(",", words.slice(0, from)).map(written),
      where: where < order ? conjuncts(words.slice(where + 1, order)).map(written) : [],
      order: (order < words.length ? splitAt(",", words.slice(order + 2)) : []).map((term) => {
        const way = term.at(-1)!.outer;
        const isStated = term.length > 1 && (way === "asc" || way === "desc");
        return { term: written(isStated ? term.slice(0, -1) : term), descending: isStated && way === "desc" };
      }),
    }
  );
}

/** Undefined unless each join is an inner or a left one, on one pair of columns. */
function fromItems(words: Word[]): FromItem[] | undefined {
  if (words.some(({ outer }) => OTHER_JOINS.test(outer))) return undefined;
  const pieces = splitAt(
    "join",
    words.filter(({ outer }) => !/^(as|inner|outer)$/.test(outer)),
  );
  const items = pieces.flatMap((piece, i): FromItem[] => {
    const own = piece.at(-1)?.outer === "left" ? piece.slice(0, -1) : piece;
    const at = i === 0 ? own.length : own.findIndex(({ outer }) => outer === "on" || outer === "using");
    const names = own.slice(0, at).map(({ text }) => text);
    if (at < 1 || at > 2 || !names.every(isName)) return [];
    const item = { table: unquote(names[0]!), alias: unquote(names.at(-1)!), isLeft: false };
    if (i === 0) return [item];
    item.isLeft = pieces[i - 1]!.at(-1)?.outer === "left";
    const condition = written(own.slice(at + 1)).replace(/^\((.*)\)$/s, "$1");
    const sides = splitAt("=", wordsOf(condition)).map((side) => soleReference(written(side)));
    const [one, other] = sides;
    if (own[at]!.outer === "using") return one ? [{ ...item, using: one.name }] : [];
    return one && other && sides.length === 2 ? [{ ...item, on: [one, other] }] : [];
  });
  return items.length === pieces.length ? items : undefined;
}

const isName = (token: string): boolean => /^["`[]/.test(token) || sqlName(token) === token;

/** The column that some SQL is, if it is no more. Its name may be `*`. */
export function soleReference(sql: string): Reference | undefined {
  const tokens = wordsOf(sql).map(({ text }) => text);
  const last = tokens.at(-1) ?? "";
  if (last !== "*" && !isName(last)) return undefined;
  if (tokens.length === 1) return { name: unquote(last) };
  return tokens.length === 3 && tokens[1] === "." && isName(tokens[0]!)
    ? { qualifier: unquote(tokens[0]!), name: unquote(last) }
    : undefined;
}

const qualifies = (words: Word[], i: number): boolean =>
  words[i + 1]?.text === "." && !/^\d/.test(words[i]?.text ?? "0");

/** Every word of an expression that may name a column. */
export function referencesIn(sql: string): Reference[] {
  const words = wordsOf(sql);
  return words.flatMap(({ text }, i) => {
    if (qualifies(words, i) || words[i + 1]?.text === "(" || text.startsWith("'")) return [];
    const qualifier = qualifies(words, i - 2) ? unquote(words[i - 2]!.text) : undefined;
    return { qualifier, name: unquote(text) };
  });
}

/** An expression with no such table's name before a column's. */
export function unqualified(sql: string, alias: string): string {
  const words = wordsOf(sql);
  const isAlias = (i: number): boolean =>
    qualifies(words, i) && foldName(unquote(words[i]!.text)) === foldName(alias);
  return written(
    words.flatMap((word, i) => (isAlias(i) ? { ...word, spaced: " " } : isAlias(i - 1) ? [] : word)),
  );
}

/** An item without its alias. @param name What SQLite calls its column. */
export function withoutAlias(item: string, name: string): string {
  const words = wordsOf(item);
  if (words.length < 2 || unquote(words.at(-1)!.text) !== name || qualifies(words, words.length - 3))
    return item;
  return written(words.slice(0, words.at(-2)!.outer === "as" ? -2 : -1));
}
