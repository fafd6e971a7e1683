import type { TableConfig } from "../config/schema";
import { RequestError } from "../errors";
import type { Href, Pair } from "../addresses/href";
import { findNamed, sqlName } from "../schema/names";
import type { Schema } from "../schema/schema";
import { findColumn, type Column, type Table } from "../schema/table-info";
import { isFullText } from "../schema/virtual-tables";
import type { Binder, Condition } from "./condition";
import { escapeFts, searchTerms } from "./escape-fts";
import { isFilterKey, type Filters } from "./filters";
import { escapeLike } from "./operators";

export interface FullTextIndex {
  name: string;
  isFts5: boolean;
  /** The searched table's column that holds the index's rowid, as SQL. */
  keySql: string;
}

export interface Search extends Filters {
  /** Absent when the table is searched by scanning it. */
  index: FullTextIndex | undefined;
  /** The condition on the index, as SQL, when it is being searched. */
  match?: string;
  /** What the visitor looked for, to highlight. */
  terms: string[];
}

export async function readSearch(
  href: Href,
  table: Table,
  config: TableConfig,
  schema: Schema,
  binder: Binder,
): Promise<Search> {
  const index = findIndex(href, table, config, schema);
  const asked = href.pairs.filter(([key]) => /^_search(_|$)/.test(key) && !isFilterKey(key));
  const filled = asked.filter(([, text]) => searchTerms(text).some((term) => term.trim()));
  // As in Datasette, a search of everything overrides those of single columns.
  const general = filled.find(([key]) => key === "_search");
  const pairs = general ? [general] : filled;
  const ignored = filled.filter((pair) => !pairs.includes(pair));
  const search: Search = {
    index,
    conditions: [],
    warnings: ignored.map(([key]) => `${key} was ignored, because _search was given too.`),
    terms: pairs.flatMap(([, text]) => searchTerms(text)),
  };
  const raw = (href.get("_searchmode") ?? config.searchmode) === "raw";

  for (const pair of pairs) {
    const [key, text] = pair;
    const column =
      key === "_search" ? undefined : searchedColumn(key, index ? await schema.table(index.name) : table);
    if (!index) {
      search.conditions.push(
        described(scanSql(text, column ? [column] : textColumns(table), binder), pair, column),
      );
      continue;
    }
    const match = `${sqlName(column?.name ?? index.name)} match ${binder.bind(raw ? text : escapeFts(text))}`;
    search.match ??= match;
    const sql = `${index.keySql} in (select rowid from ${sqlName(index.name)} where ${match})`;
    search.conditions.push(described(sql, pair, column));
  }
  return search;
}

function findIndex(href: Href, table: Table, config: TableConfig, schema: Schema): FullTextIndex | undefined {
  const named = href.get("_fts_table") || config.fts_table;
  const index = named
    ? findNamed(schema.virtualTables.filter(isFullText), named)
    : schema.fullTextIndex(table.name);
  if (named && !index && href.pairs.some(([key]) => key.startsWith("_search"))) {
    throw new RequestError(`There is no full-text index called ${named}. Check _fts_table or fts_table.`);
  }
  if (!index) return undefined;
  const namedKey = href.get("_fts_pk") || config.fts_pk;
  const declaredKey = index.name === table.name ? undefined : index.options.get("content_rowid");
  const key = namedKey ? findColumn(table, namedKey) : (findColumn(table, declaredKey ?? "") ?? table.rowid);
  if (namedKey && !key)
    throw new RequestError(`${table.name} has no column called ${namedKey}. Check fts_pk.`);
  return key && { name: index.name, isFts5: index.module === "fts5", keySql: sqlName(key.name) };
}

function searchedColumn(key: string, searched: Table): Column {
  const name = key.slice("_search_".length);
  const column = findNamed(searched.columns, name);
  if (column) return column;
  const names = searched.columns.map((candidate) => candidate.name).join(", ");
  throw new RequestError(`Cannot search by the column ${name}. The searchable columns are: ${names}.`);
}

/** Columns declared as DATE or STRING have numeric affinity, yet hold text. */
function textColumns(table: Table): Column[] {
  return table.columns.filter(
    ({ affinity, type }) => affinity !== "INTEGER" && affinity !== "REAL" && !/blob/i.test(type),
  );
}

/** Every term must be somewhere in the row. */
function scanSql(text: string, columns: Column[], binder: Binder): string {
  const perTerm = searchTerms(text).map((term) => {
    // LIKE ignores case only for ASCII, so other letters need a pattern that lists both cases.
    const isAscii = /^[ -~]*$/.test(term);
    const test = isAscii
      ? `like ${binder.bind(`%${escapeLike(term)}%`)} escape '\\'`
      : `glob ${binder.bind(caselessGlob(term))}`;
    return anyOf(columns.map((column) => `${sqlName(column.name)} ${test}`));
  });
  return perTerm.join(" and ");
}

function caselessGlob(term: string): string {
  const classes = Array.from(term, (letter) => {
    const cases = new Set(
      [letter, letter.toLowerCase(), letter.toUpperCase()].filter((one) => [...one].length === 1),
    );
    return cases.size > 1 || "*?[".includes(letter) ? `[${[...cases].join("")}]` : letter;
  });
  return `*${classes.join("")}*`;
}

/** Nests a long list, because SQLite allows an expression only 1,000 levels. */
function anyOf(tests: string[]): string {
  const GROUP = 200;
  if (tests.length > GROUP) return anyOf([anyOf(tests.slice(0, GROUP)), anyOf(tests.slice(GROUP))]);
  return `(${tests.join(" or ") || "0"})`;
}

function described(sql: string, pair: Pair, column?: Column): Condition {
  const [, text] = pair;
  return {
    sql,
    pair,
    description: `search ${column ? `column "${column.name}" ` : ""}matches "${text}"`,
    plainWords: `${column ? `${column.name} ` : ""}matches “${text}”`,
  };
}
