import { quoteName, tokenize, unquote, quoteText } from "../../sqlite/sql-text";

/**
 * A PRAGMA as a query on its table-valued function. SQLite has such a function only for what reads, so one
 * that sets something still fails. Any other SQL comes back as it is.
 */
export function pragmaAsQuery(sql: string): string {
  const [keyword, ...words] = tokenize(sql).filter((token) => token !== ";");
  if (keyword?.toLowerCase() !== "pragma") return sql;
  const schema = words[1] === "." ? unquote(words.splice(0, 2)[0]!) : "main";
  const [name, opening, argument, closing, ...rest] = words;
  const isBare = opening === undefined;
  const isCall = opening === "(" && closing === ")" && rest.length === 0;
  if (name === undefined || !(isBare || isCall)) return sql;
  const source = `${quoteName(`pragma_${unquote(name)}`)}${isCall ? `(${quoteText(unquote(argument!))})` : ""}`;
  return `select * from ${source}${schema === "main" ? "" : ` where schema = ${quoteText(schema)}`}`;
}
