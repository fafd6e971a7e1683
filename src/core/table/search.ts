import type { TableConfig } from "../config/schema";
import { RequestError } from "../errors";
import type { Href } from "../addresses/href";
import { findNamed, sqlName } from "../schema/names";
import type { Schema } from "../schema/schema";
import { findColumn, type Table } from "../schema/table-info";
import type { FullTextIndex } from "../search/plan";
import { isFullText } from "../schema/virtual-tables";
import type { Binder } from "./condition";
import { searchTerms } from "./escape-fts";
import { isFilterKey, type Filters } from "./filters";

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
  if (pairs.length === 0) return search;
  const isRaw = (href.get("_searchmode") ?? config.searchmode) === "raw";
  const { planSearch } = await import("../search/plan");
  const { warnings, ...plan } = await planSearch({ table, schema, index, binder, isRaw }, pairs);
  return { ...search, ...plan, warnings: [...search.warnings, ...warnings] };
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
