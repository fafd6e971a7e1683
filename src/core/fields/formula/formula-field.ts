import { foldName } from "../../../common/fold-name";
import { SqliteError } from "../../../sqlite/errors";
import { namesIn } from "../../../sqlite/sql-text";
import { specOf } from "../../analysis/store-filters";
import { own } from "../../config/lookup";
import { RequestError } from "../../errors";
import { sqlName } from "../../schema/names";
import { columnSql, findColumn, type Column } from "../../schema/table-info";
import { sourceSql } from "../../table/source";
import { unitOf, type TableRequest } from "../../table/table-request";
import { forFormula } from "../field-units";
import { makeField } from "../make";
import { Inputs } from "./expression";
import { FUNCTIONS } from "./functions";
import { FormulaParser, LONGEST_SQL } from "./parser";
import { bracketed, FormulaError, namesInFormula, tokensOf, type Token } from "./tokens";

/** SQL whose result can change from one run to the next, and so must not be cached. */
const UNSETTLED =
  /\b(random|randomblob)\(|\bcurrent_|'(now|subsec(ond)?)'|\b(date|time|datetime|julianday|unixepoch)\(\)|\bstrftime\('[^']*'\)/i;
/** SQLite's own tables, which describe every table, even one that the visitor may not view. */
const ABOUT_ALL_TABLES =
  /^(sqlite_(master|schema|temp_|stat|sequence|dbpage|stmt)|pragma_|(dbstat|bytecode|tables_used)$)/;

type Find = (name: string) => Promise<Column | undefined>;

/** @param find Resolves the names in it. */
export async function formulaField(
  resolved: TableRequest,
  name: string,
  formula: string,
  find: Find,
): Promise<Column> {
  if (name === "") throw new RequestError(`The formula ${formula} needs a name, before an =.`);
  if (findColumn(resolved.table, name))
    throw new RequestError(
      `The formula ${name} needs another name: ${resolved.table.name} has a column called that.`,
    );
  try {
    return await compile(resolved, name, formula, find);
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    const place = error.token ? `, at character ${error.token.at + 1}` : "";
    throw new RequestError(`In the formula ${name}${place}: ${error.message}`);
  }
}

async function compile(resolved: TableRequest, name: string, formula: string, find: Find): Promise<Column> {
  if (formula.includes("\0")) throw new FormulaError("it has a NUL character. Write char(0).");
  const tokens = tokensOf(formula);
  const found = new Map<string, Column | undefined>();
  for (const { name: one } of namesInFormula(formula)) {
    const [table, column = ""] = one.split(/\.(.*)/s);
    const qualified =
      foldName(table!) === foldName(resolved.table.name) ? findColumn(resolved.table, column) : undefined;
    found.set(one, found.get(one) ?? (await find(one)) ?? qualified);
  }
  const inputs = new Inputs((column) => unitOf(resolved, column));
  const parser = new FormulaParser(
    tokens,
    inputs,
    (one) => found.get(one),
    (token) => unknownName(resolved, tokens, token),
  );
  const { sql: marked, isNumber, arithmetic, unit } = parser.parse();
  const { subqueries } = parser;
  await assertMayRead(resolved, subqueries, tokens);

  // A field has no affinity and no collation, and in ORDER BY a bare number would name a column.
  const bare = arithmetic && "sign" in arithmetic ? marked : `coalesce(${marked}, null)`;
  const operand = / collate /.test(marked) ? `(select ${bare})` : bare;
  const read = inputs.readBy(marked);
  const sql = inputs.written(operand, columnSql);
  if (sql.length > LONGEST_SQL) throw new FormulaError("it is too involved, with the columns that it uses.");
  await assertCompiles(resolved, inputs.written(marked, columnSql), tokens);
  const isSettled = subqueries.length === 0 && !UNSETTLED.test(marked);
  const asStored = (column: Column): string =>
    column.field ? `coalesce(${specOf(column).name}, null)` : sqlName(column.name);
  const overInputs = isSettled ? inputs.written(operand, asStored) : undefined;
  const details = { sql, words: [name], formula, isNumber, unit: forFormula(unit) };
  return makeField(name, isNumber ? "NUMERIC" : "BLOB", details, read, { overInputs, arithmetic });
}

function unknownName({ table }: TableRequest, tokens: Token[], token: Token): string {
  const loosely = (name: string): string => foldName(name).replace(/[^\p{L}\d]/gu, "");
  const [typed, names] = [
    loosely(token.name),
    [...table.columns, ...(table.fields ?? [])].map(({ name }) => name),
  ];
  const sharedStart = (name: string): number =>
    [...loosely(name), ""].findIndex((letter, i) => letter !== typed[i]);
  const [nearest] = names
    .filter((name) => sharedStart(name) >= Math.max(2, typed.length / 2))
    .sort((a, b) => sharedStart(b) - sharedStart(a));
  const isOperand = tokens.length > 2 && !token.text.startsWith("[");
  const advice =
    nearest !== undefined
      ? ` Did you mean ${bracketed(nearest)}?`
      : isOperand
        ? ` Text goes in single quotes: '${token.name}'.`
        : "";
  return `${table.name} has no column called ${token.name}.${advice}`;
}

async function assertMayRead(
  { database, schema }: TableRequest,
  subqueries: string[],
  tokens: Token[],
): Promise<void> {
  if (subqueries.length === 0) return;
  const all = await database.connection.all({
    sql: "select name from sqlite_master where type in ('table', 'view')",
  });
  const unseen = all.map(([name]) => foldName(name as string)).filter((name) => !schema.entry(name));
  const named = [...namesIn(subqueries.join(" "))].find(
    (name) => unseen.includes(name) || ABOUT_ALL_TABLES.test(name),
  );
  if (named === undefined) return;
  // In SQLite's own words for one that is not there, so that a hidden table is not known to exist.
  throw new FormulaError(
    `no such table: ${named}.`,
    tokens.find(({ name }) => foldName(name).includes(named)),
  );
}

/** In WHERE, SQLite refuses an aggregate, which would otherwise fold all the rows into one. */
async function assertCompiles(
  { database, table }: TableRequest,
  sql: string,
  tokens: Token[],
): Promise<void> {
  try {
    await database.connection.run({ sql: `select 1 from ${sourceSql(table)} where ${sql}` }, () => undefined);
  } catch (error) {
    if (!(error instanceof SqliteError)) throw error;
    const culprit =
      /(?:function:?|aggregate:|column:|table:) ([^\s(]+)|near "(.*)"/
        .exec(error.message)
        ?.slice(1)
        .find(Boolean) ?? "";
    const token = tokens.find(({ name }) => foldName(name) === foldName(culprit));
    throw new FormulaError(plainly(error.message, culprit), token);
  }
}

function plainly(message: string, name: string): string {
  if (message.startsWith("no such function")) return `there is no function called ${name}.`;
  if (message.startsWith("misuse of"))
    return `${name}() works on many rows, and a formula on one. Use Summarise for that.`;
  const takes = own(FUNCTIONS, name)?.takes;
  if (!message.startsWith("wrong number of arguments")) return `${message}.`;
  return `${name}() was given the wrong number of values.${takes ? ` Write ${name}(${takes}).` : ""}`;
}
