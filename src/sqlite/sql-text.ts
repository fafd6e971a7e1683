import { foldName } from "../common/fold-name";

/** Quotes a table, column or schema name, so that it is never read as SQL. */
export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** Quotes text as a string. The characters of `unwritable` are spelled as char(N): a NUL would end the SQL. */
export function quoteText(text: string, unwritable = /\0+/g): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  const spelled = quoted.replace(
    unwritable,
    (marks) => `' || char(${[...marks].map((mark) => mark.charCodeAt(0)).join(", ")}) || '`,
  );
  return spelled === quoted ? quoted : `(${spelled})`;
}

export function unquote(token: string): string {
  const mark = token[0] ?? "";
  if (mark === "[") return token.slice(1, -1);
  return "\"'`".includes(mark) ? token.slice(1, -1).replaceAll(mark + mark, mark) : token;
}

const COMMENT = /--[^\n]*|\/\*[\s\S]*?(?:\*\/|$)/;
const QUOTED = /(?:'[^']*'?)+|(?:"[^"]*"?)+|(?:`[^`]*`?)+|\[[^\]]*\]?/;
const WORD = /[:@$?]?[\w$\u0080-\uffff]+/;
const TOKEN = new RegExp(`(${COMMENT.source})|${QUOTED.source}|${WORD.source}|\\S`, "g");

/** The words, quoted strings and punctuation of some SQL, without its comments. */
export function tokenize(sql: string): string[] {
  return [...sql.matchAll(TOKEN)].filter((match) => match[1] === undefined).map((match) => match[0]);
}

/** The same, each with where it starts. */
export function placedTokens(sql: string): { text: string; at: number }[] {
  return [...sql.matchAll(TOKEN)].flatMap((match) => (match[1] ? [] : { text: match[0], at: match.index }));
}

/** The names of the `:name` parameters, each once, in order of first use. */
export function namedParameters(sql: string): string[] {
  const parameters = tokenize(sql).filter((token) => token.length > 1 && token.startsWith(":"));
  return [...new Set(parameters.map((token) => token.slice(1)))];
}

/** Writes an expression in place of each parameter, given its `:name`. Those of other forms are never bound. */
export function withParametersAs(sql: string, expression: (name: string) => string): string {
  return sql.replace(TOKEN, (token) => {
    if (!/^(\?|[:@$].)/.test(token)) return token;
    return `(${token.startsWith(":") ? expression(token.slice(1)) : "null"})`;
  });
}

/** Whether the statement starts as a query does. `WITH … DELETE` passes, and the connection refuses it. */
export function startsAsQuery(sql: string): boolean {
  return /^(explain (query plan )?)?(select|with)( |$)/i.test(tokenize(sql).slice(0, 4).join(" "));
}

/** The statement up to its last word, so that it can be put in brackets. */
export function withoutFinalSemicolon(sql: string): string {
  const last = [...sql.matchAll(TOKEN)].findLast((match) => match[1] === undefined && match[0] !== ";");
  return last ? sql.slice(0, last.index + last[0].length) : "";
}

/** Every word of some SQL that could be a name, unquoted and folded. */
export function namesIn(sql: string): Set<string> {
  return new Set(tokenize(sql).map((token) => foldName(unquote(token))));
}
