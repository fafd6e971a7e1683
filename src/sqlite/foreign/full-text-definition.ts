import { foldName } from "../../common/fold-name";
import { parseDefinition } from "../definitions";
import { tokenize, unquote } from "../sql-text";

/** What an FTS table's declaration says, which can be read even where SQLite cannot open the table. */
export interface FullTextDefinition {
  module: string;
  columns: string[];
  /** The columns that are searched. */
  indexed: string[];
  /** The tokenizer's name and arguments, in lower case. */
  tokenizer: string[];
  /** The table that holds the text: undefined for the index's own, and empty for none. */
  content: string | undefined;
  isCompressed: boolean;
}

export function parseFullText(sql: string): FullTextDefinition | undefined {
  const { head, items } = parseDefinition(tokenize(sql));
  const module = foldName(unquote(head.at(-1) ?? ""));
  if (foldName(head.at(-2) ?? "") !== "using" || !/^fts[345]$/.test(module)) return undefined;
  // FTS3 and FTS4 let `tokenize` go without its equals sign.
  const isOption = ([first = "", second]: string[]): boolean =>
    second === "=" || (module !== "fts5" && second !== undefined && foldName(first) === "tokenize");
  const option = (name: string): string[] =>
    items
      .filter((item) => isOption(item) && foldName(item[0]!) === name)
      .map((item) =>
        item
          .slice(item[1] === "=" ? 2 : 1)
          .map(unquote)
          .join(" "),
      );
  const declared = items.filter((item) => item.length > 0 && !isOption(item));
  const nameOf = ([first]: string[]): string => unquote(first!);
  const isIndexed = (item: string[]): boolean =>
    foldName(item[1] ?? "") !== "unindexed" &&
    !option("notindexed")
      .map(foldName)
      .includes(foldName(nameOf(item)));
  const content = option("content")[0];
  // With no columns, FTS4 takes those of its content table, or else has one called content.
  const columns = declared.length > 0 || content ? declared : [["content"]];
  return {
    module,
    columns: columns.map(nameOf),
    indexed: columns.filter(isIndexed).map(nameOf),
    tokenizer: foldName(option("tokenize")[0] ?? "").match(/\w+/g) ?? [
      module === "fts5" ? "unicode61" : "simple",
    ],
    content,
    isCompressed: option("compress").length > 0,
  };
}
