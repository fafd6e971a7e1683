import { isRecord } from "../../common/is-record";
import { BudgetError } from "../../sqlite/errors";
import { quoteText } from "../../sqlite/sql-text";
import { firstAndLastRows, samplingBudget } from "../facets/columns/sample";
import { remembered } from "../facets/remembered";
import { isJson } from "../formats/is-json";
import { columnId, columnSql, findColumn, type Column, type Table } from "../schema/table-info";
import { sourceSql } from "../table/source";
import type { TableRequest } from "../table/table-request";
import { fieldOver, wordsOf } from "./make";

const SAMPLED_ROWS = 200;
const LONGEST_SAMPLED_BYTES = 50_000;
/** The most keys that menus offer. Beyond that they are likely to be data, such as dates. */
const MOST_OFFERED = 100;
const DEEPEST_OFFERED = 3;

/** Keys of objects, and places in lists. */
type Path = (string | number)[];

interface Shape {
  /** By the name that follows the column's. Of a list, only the first places are here. */
  paths: Map<string, { path: Path; isLeaf: boolean }>;
  /** Whether it has values, and no JSON among them. */
  isPlain: boolean;
}

/** As a GeoJSON file is imported. */
export const propertiesOf = (table: Table): Column | undefined =>
  findColumn(table, "geometry") && findColumn(table, "properties");

function shapeOf(resolved: TableRequest, column: Column): Promise<Shape> {
  return remembered(resolved, ["shape", columnId(column)], async () => {
    const value = columnSql(column);
    const short = `iif(typeof(${value}) = 'text' and octet_length(${value}) > ${LONGEST_SAMPLED_BYTES}, null, iif(typeof(${value}) = 'blob', 0, ${value}))`;
    const values = (await firstAndLastRows(resolved, [short], SAMPLED_ROWS))
      .flat()
      .filter((one) => one !== null && one !== "");
    const documents = values.filter((one) => typeof one === "string" && /^\s*[[{]/.test(one) && isJson(one));
    const paths: Shape["paths"] = new Map();
    const visit = (inner: unknown, path: Path): void => {
      const name = path.join(".");
      if (path.length > 0 && (isRecord(inner) || !paths.has(name)))
        paths.set(name, { path, isLeaf: !isRecord(inner) });
      if (path.length > 2 * DEEPEST_OFFERED) return;
      if (Array.isArray(inner)) inner.slice(0, 3).forEach((item, i) => visit(item, [...path, i]));
      else if (isRecord(inner)) for (const [key, item] of Object.entries(inner)) visit(item, [...path, key]);
    };
    for (const text of documents) visit(JSON.parse(text as string), []);
    return { paths, isPlain: values.length > 0 && documents.length === 0 };
  });
}

function jsonCall(name: string, column: Column, path: Path): string {
  const steps = path.map((step) =>
    typeof step === "number" ? `[${step}]` : `.${/^\w+$/.test(step) ? step : JSON.stringify(step)}`,
  );
  const value = columnSql(column);
  return `${name}(iif(json_valid(${value}), ${value}, null), ${quoteText(`$${steps.join("")}`)})`;
}

function nestedField({ table }: TableRequest, column: Column, path: Path): Column {
  const keys = path.map(String);
  const standsAlone = column === propertiesOf(table) && !findColumn({ ...table, fields: [] }, keys[0]!);
  const words = standsAlone ? keys : [...wordsOf(column), ...keys];
  const term = { column, sql: jsonCall("json_extract", column, path) };
  return fieldOver(term, [column.name, ...keys].join("."), "BLOB", { words }, true);
}

/** The keys that a column of JSON objects is seen to have, less those that only hold more keys. */
export async function keysIn(resolved: TableRequest, column: Column): Promise<Column[]> {
  const offered = [...(await shapeOf(resolved, column)).paths.values()].filter(
    ({ path, isLeaf }) =>
      path.every((step) => typeof step === "string") &&
      (isLeaf ? path.length <= DEEPEST_OFFERED : path.length === DEEPEST_OFFERED),
  );
  return offered
    .slice(0, MOST_OFFERED)
    .map(({ path }) => nestedField(resolved, column, path))
    .filter(({ name }) => !findColumn({ ...resolved.table, fields: [] }, name));
}

/** @param searches Whether to look beyond the first and last rows for a key that those lack. */
export async function findNested(
  resolved: TableRequest,
  name: string,
  searches: boolean,
): Promise<Column | undefined> {
  for (const { index } of name.matchAll(/\./g)) {
    const column = findColumn(resolved.table, name.slice(0, index));
    if (!column) continue;
    const rest = name.slice(index + 1);
    const { paths, isPlain } = await shapeOf(resolved, column);
    const seen = paths.get(rest)?.path;
    if (seen) return nestedField(resolved, column, seen);
    if (!searches || isPlain) continue;
    const steps = rest.split(".");
    const guesses = [steps, steps.map((step) => (/^\d{1,9}$/.test(step) ? Number(step) : step)), [rest]];
    for (const path of guesses)
      if (await mayOccur(resolved, column, path)) return nestedField(resolved, column, path);
  }
  return undefined;
}

/** A mistyped key would pass for a column of NULL. It has the benefit of the doubt where not every row can be read. */
function mayOccur(resolved: TableRequest, column: Column, path: Path): Promise<boolean> {
  const [from, type] = [`from ${sourceSql(resolved.table)}`, jsonCall("json_type", column, path)];
  const sql = `select exists (select 1 ${from} where ${type} is not null) or not exists (select 1 ${from})`;
  return remembered(resolved, ["occurs", type], async () => {
    try {
      return (
        (await resolved.database.connection.all({ sql, budget: samplingBudget(resolved) }))[0]![0] === 1n
      );
    } catch (error) {
      if (error instanceof BudgetError) return true;
      throw error;
    }
  });
}
