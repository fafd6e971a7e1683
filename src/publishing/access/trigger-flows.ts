import { foldName } from "../../common/fold-name";
import { tokenize, unquote } from "../../sqlite/sql-text";

export interface Trigger {
  /** The table or view that it is on. */
  owner: string;
  sql: string;
}

const nameAt = (tokens: string[], i: number): string =>
  foldName(unquote(tokens[tokens[i + 1] === "." ? i + 2 : i] ?? ""));

/** The table that a statement inserts into or updates. */
function targetOf(tokens: string[]): string | undefined {
  const words = tokens.map(foldName);
  if (words[0] === "update") return nameAt(tokens, words[1] === "or" ? 3 : 1);
  return words[0] === "insert" || words[0] === "replace"
    ? nameAt(tokens, words.indexOf("into") + 1)
    : undefined;
}

/** Every name that could be a table which these words read. It errs towards too many. */
function namesRead(tokens: string[]): string[] {
  const words = tokens.map(foldName);
  const first = words.findIndex((word) => word === "from" || word === "in");
  if (first < 0) return [];
  return tokens.flatMap((_, i) =>
    i > first && ["from", "join", "in", ",", "("].includes(words[i - 1]!) ? [nameAt(tokens, i)] : [],
  );
}

/** The folded names of the tables and views into which a trigger can carry something from a private one. */
function fedFromPrivate({ owner, sql }: Trigger, isPrivate: (name: string) => boolean): string[] {
  const tokens = tokenize(sql);
  // BEGIN may also be a name. The real one is followed by a statement, and so is no other.
  const begin = tokens.findIndex(
    (token, i) =>
      foldName(token) === "begin" &&
      foldName(tokens[i - 1] ?? "") !== "trigger" &&
      /^(insert|replace|update|delete|select|with|values)$/i.test(tokens[i + 1] ?? ""),
  );
  const statements: string[][] = [[]];
  for (const token of tokens.slice(begin + 1)) {
    if (token === ";") statements.push([]);
    else statements.at(-1)!.push(token);
  }
  // A WHEN clause that reads private rows decides whether each statement runs, which tells of them too.
  const feedsAll = isPrivate(owner) || namesRead(tokens.slice(0, begin)).some(isPrivate);
  return statements.flatMap((statement) =>
    feedsAll || namesRead(statement).some(isPrivate) ? (targetOf(statement) ?? []) : [],
  );
}

/** The same for a whole schema. A view holds nothing, so what is written to it goes on through its own triggers. */
export function allFedFromPrivate(
  triggers: Trigger[],
  views: Set<string>,
  isPrivate: (name: string) => boolean,
): Set<string> {
  const fed = new Set<string>();
  for (let before = -1; before !== fed.size;) {
    before = fed.size;
    for (const trigger of triggers) {
      const owner = foldName(trigger.owner);
      const passesOn = views.has(owner) && fed.has(owner);
      for (const name of fedFromPrivate(trigger, (one) => passesOn || isPrivate(one))) fed.add(name);
    }
  }
  return fed;
}
