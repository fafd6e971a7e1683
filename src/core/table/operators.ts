import { RequestError } from "../errors";
import { isJson } from "../formats/is-json";
import { jsonTokens } from "../formats/json-text";
import { looksNumeric, startsAsDate } from "../formats/value-text";
import { sqlName } from "../schema/names";
import type { Column, Table } from "../schema/table-info";

/** What an operator builds its SQL from. */
export interface Operand {
  /** The column, as SQL. */
  column: string;
  /** What follows FROM to read the elements of its list. */
  elements: string;
  value: string;
  /** A column with no affinity converts nothing, so a number must be compared as a number. */
  untyped: boolean;
  /** A view's computed column has no affinity either, though it may hold nothing but text. */
  isComputed?: boolean;
  /** The column as SQLite's date functions can read it, where they cannot read it as it is. */
  time?: string;
  bind: (value: string) => string;
}

export interface Operator {
  /** The suffix in the address: `column__key=value`. */
  key: string;
  /** In the form and on a chip, between the column and the value. */
  words: string;
  /** The same for a time. */
  timeWords?: string;
  /** What the form's value should look like. */
  example?: string;
  help: string;
  sql(operand: Operand): string;
  /** What follows the column in Datasette's `human_description_en`. */
  describe(value: string): string;
  takesNoValue?: boolean;
  /** What the operator looks at, when that is less than the column's whole value. */
  expression?(column: string, time?: string): string;
}

/** The SQL values that some text can stand for. */
function candidates(value: string, { untyped, bind }: Operand): string[] {
  const parameter = bind(value);
  return untyped && looksNumeric(value) ? [parameter, `${parameter} + 0`] : [parameter];
}

function listItems(operand: Operand): string[] {
  const { value, bind } = operand;
  if (!value.startsWith("[")) return value.split(",").flatMap((item) => candidates(item.trim(), operand));
  const tokens = isJson(value) ? jsonTokens(value).slice(1, -1) : undefined;
  if (!tokens || tokens.some((token) => token === "[" || token === "{")) {
    throw new RequestError(`${value} is not a JSON list of text and numbers, such as ["a", "b"].`);
  }
  // What is not a string is a number, true, false or null, and SQL spells those as JSON does.
  const items = tokens.filter((token) => token !== ",");
  return items.map((token) => (token.startsWith('"') ? bind(JSON.parse(token) as string) : token));
}

function describeList(value: string): string {
  const items = value.startsWith("[")
    ? jsonTokens(value)
        .slice(1, -1)
        .filter((token) => token !== ",")
    : undefined;
  return `[${(items ?? value.split(",").map((item) => JSON.stringify(item.trim()))).join(", ")}]`;
}

/** A pattern for `like … escape '\'` that matches the text literally. */
export function escapeLike(text: string): string {
  return text.replace(/[\\%_]/g, "\\$&");
}

/** The elements of a JSON array. Anything that is not JSON has none. */
export function elementsOf(column: string): string {
  return `json_each(iif(json_valid(${column}), ${column}, null))`;
}

/** The same inside a subquery, where a column of `json_each` would hide one of the table's that has its name. */
export function elementsIn(table: Table, { name, field }: Column): string {
  return field
    ? `(select ${field.sql} as list), ${elementsOf("list")}`
    : elementsOf(`${sqlName(table.name)}.${sqlName(name)}`);
}

export const dateOf = (column: string): string => `date(${column})`;

const quoted = (lead: string) => (value: string) => `${lead} "${value}"`;

const equality = (key: string, words: string, help: string, sign: string, among: string): Operator => ({
  key,
  words,
  help,
  sql(operand) {
    const values = candidates(operand.value, operand);
    return `${operand.column} ${values.length > 1 ? `${among} (${values.join(", ")})` : `${sign} ${values[0]}`}`;
  },
  describe: (value) => (/^\d+$/.test(value) ? `${sign} ${value}` : quoted(sign)(value)),
});

const comparison = (
  key: string,
  [words, timeWords]: [string, string],
  sign: string,
  symbol = sign,
): Operator => ({
  key,
  words,
  timeWords,
  help: `Compares with \`${sign}\`: as a number in a numeric or untyped column, and otherwise as text.`,
  sql(operand) {
    const { column, value, time, isComputed, bind } = operand;
    if (time && startsAsDate(value)) return `${time} ${sign} ${bind(value.replace("T", " "))}`;
    const [text, number] = candidates(value, operand);
    const either = number && isComputed && `iif(typeof(${column}) = 'text', ${text}, ${number})`;
    return `${column} ${sign} ${either || (number ?? text)}`;
  },
  describe: (value) => `${symbol} ${value}`,
});

const literalMatch = (key: string, words: string, like: string, before: string, after: string): Operator => ({
  key,
  words,
  help: "Ignores ASCII case. `%` and `_` stand for themselves.",
  sql: ({ column, value, bind }) =>
    `${column} ${like} ${bind(before + escapeLike(value) + after)} escape '\\'`,
  describe: quoted(words),
});

const pattern = (key: string, words: string, keyword: string, help: string): Operator => ({
  key,
  words,
  example: keyword === "glob" ? "* is any text" : "% is any text",
  help,
  sql: ({ column, value, bind }) => `${column} ${keyword} ${bind(value)}`,
  describe: quoted(keyword),
});

const list = (key: string, words: string, keyword: string): Operator => ({
  key,
  words,
  example: "One, two, three",
  help: "Takes values split by commas, or a JSON list, whose items keep their types.",
  sql: (operand) => `${operand.column} ${keyword} (${listItems(operand).join(", ")})`,
  describe: (value) => `${keyword} ${describeList(value)}`,
});

/** Leaves some values out and keeps every other row, where SQL's NOT IN would drop NULL too. */
const EXCEPT: Operator = {
  ...list("except", "is anything but", "not in"),
  help: "As `notin`, but keeps NULL. Datasette has no such operator.",
  sql: (operand) =>
    `(${operand.column} is null or ${operand.column} not in (${listItems(operand).join(", ")}))`,
  describe: (value) => `is anything but ${describeList(value)}`,
};

/** `in` and `except` for something worked out from a column, under the keys `NAMEin` and `NAMEexcept`. */
export function listOperators(
  name: string,
  expression: NonNullable<Operator["expression"]>,
  words?: [string, string],
): Operator[] {
  return [list("in", "is one of", "in"), EXCEPT].map((plain, i) => ({
    key: name + plain.key,
    words: words?.[i] ?? `by ${name} ${plain.words}`,
    help: `As \`${plain.key}\`, for what \`${name}\` compares. Datasette has no such operator.`,
    sql: (operand) =>
      plain.sql({ ...operand, column: expression(operand.column, operand.time), untyped: true }),
    describe: (value) => `by ${name} ${plain.describe(value)}`,
    expression,
  }));
}

const membership = (key: string, words: string, exists: string, lead: string): Operator => ({
  key,
  words,
  help: "For a column of JSON arrays. Elements are compared as text.",
  sql: ({ elements, value, bind }) =>
    `${exists} (select 1 from ${elements} where cast(value as text) = ${bind(value)})`,
  describe: quoted(lead),
});

const state = (key: string, words: string, help: string, sql: (column: string) => string): Operator => ({
  key,
  words,
  help,
  sql: ({ column }) => sql(column),
  describe: () => words,
  takesNoValue: true,
});

/** This one table drives the SQL, the form, the descriptions and the reference page. */
export const OPERATORS: readonly Operator[] = [
  equality("exact", "is", "Equals the value. `column=value` is short for it.", "=", "in"),
  equality("not", "is not", "Differs from the value, and is not NULL.", "!=", "not in"),
  literalMatch("contains", "contains", "like", "%", "%"),
  literalMatch("notcontains", "does not contain", "not like", "%", "%"),
  literalMatch("startswith", "starts with", "like", "", "%"),
  literalMatch("endswith", "ends with", "like", "%", ""),
  comparison("gt", ["is more than", "is after"], ">"),
  comparison("gte", ["is at least", "is on or after"], ">=", "≥"),
  comparison("lt", ["is less than", "is before"], "<"),
  comparison("lte", ["is at most", "is on or before"], "<=", "≤"),
  pattern("like", "fits the pattern", "like", "SQL's LIKE: `%` is any text and `_` any one character."),
  pattern("notlike", "does not fit the pattern", "not like", "SQL's NOT LIKE."),
  pattern("glob", "fits the case-sensitive pattern", "glob", "SQL's GLOB: `*`, `?` and `[…]`, with case."),
  list("in", "is one of", "in"),
  list("notin", "is none of", "not in"),
  EXCEPT,
  membership("arraycontains", "has the item", "exists", "contains"),
  membership("arraynotcontains", "does not have the item", "not exists", "does not contain"),
  {
    key: "arrayin",
    words: "has one of the items",
    example: "One, two, three",
    help: "As `arraycontains`, for any of some values. Datasette has no such operator.",
    sql: (operand) =>
      `exists (select 1 from ${operand.elements} where cast(value as text) in (${listItems(operand).join(", ")}))`,
    describe: (value) => `contains one of ${describeList(value)}`,
  },
  {
    key: "date",
    words: "is on the day",
    help: "Falls on a day, given as YYYY-MM-DD.",
    sql: ({ column, time, value, bind }) => `${dateOf(time ?? column)} = ${bind(value)}`,
    describe: (value) => `is on date ${value}`,
    expression: (column, time) => dateOf(time ?? column),
  },
  ...listOperators("date", (column, time) => dateOf(time ?? column), [
    "is on one of the days",
    "is on any day but",
  ]),
  {
    ...state("isnull", "is null", "Is NULL. Give it the value 1.", (column) => `${column} is null`),
    words: "has no value (NULL)",
  },
  {
    ...state("notnull", "is not null", "Is not NULL.", (column) => `${column} is not null`),
    words: "has a value (not NULL)",
  },
  state("isblank", "is blank", "Is NULL or empty text.", (column) => `(${column} is null or ${column} = '')`),
  state("notblank", "is not blank", "Is neither NULL nor empty text.", (column) => `${column} != ''`),
  {
    key: "hex",
    words: "is exactly, in hexadecimal,",
    example: "89504e47",
    help: "Is the BLOB with these hexadecimal digits. Datasette has no such operator.",
    sql: ({ column, value, bind }) => `${column} = unhex(${bind(value)})`,
    describe: (value) => `= x'${value}'`,
  },
];

/** The filter behind the values of a plugin's facet. */
export function expressionOperator(key: string, expression: (column: string) => string): Operator {
  return {
    key,
    words: `by ${key} is`,
    help: "Added by a plugin.",
    sql: (operand) =>
      `${expression(operand.column)} in (${candidates(operand.value, { ...operand, untyped: true }).join(", ")})`,
    describe: quoted(`by ${key} =`),
    expression,
  };
}
