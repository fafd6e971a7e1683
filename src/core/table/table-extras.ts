import { own } from "../config/lookup";
import { metadataOf } from "../config/metadata";
import type { Facet } from "../facets/requested";
import type { FacetResult } from "../facets/results";
import { TableCounts } from "../facets/table-facets";
import { askedExtras, COMMON_EXTRAS, type Extras } from "../formats/extras";
import { RequestError, type Outcome } from "../errors";
import { isFilterKey } from "./filters";
import { labelColumn, simpleKeys } from "./labels";
import type { RowReader } from "./rows";
import { fromClause, type Selection } from "./selection";
import { type TableRequest } from "./table-request";
import { isSortable } from "./sort";

/** The extras that a table and its rows share. */
export const SCHEMA_EXTRAS: Extras<TableRequest> = {
  column_details: {
    help: "Each column's declared type, affinity and constraints.",
    get: ({ table }) =>
      new Map(
        table.columns.map(({ name, type, affinity, notNull, defaultSql, keyPosition, hidden }) => [
          name,
          {
            type,
            sqlite_type: affinity,
            notnull: notNull,
            default: defaultSql,
            is_pk: keyPosition > 0,
            pk_position: keyPosition,
            hidden,
          },
        ]),
      ),
  },
  metadata: {
    help: "The configured title, description and the like.",
    get: ({ config }) => ({ ...metadataOf(config), columns: config.columns ?? {} }),
  },
  table: { help: "The table's name.", get: ({ table }) => table.name },
  private: {
    help: "Whether an anonymous visitor is kept out.",
    get: ({ database, table }) => database.isPrivate("view-table", table.name),
  },
  ...COMMON_EXTRAS,
};

interface FacetJson {
  name: string;
  hideable: boolean;
  results: unknown[];
}

interface FacetsJson {
  results: Map<string, FacetJson>;
  timed_out: string[];
}

export interface TableSubject extends Selection {
  reader: RowReader;
  counts: TableCounts;
  nextUrl: string | undefined;
  facets: () => Promise<FacetsJson>;
}

const FACET_EXTRAS = ["facet_results", "facets_timed_out", "sorted_facet_results"];

/** The subject of a table's extras, and those that its address implies. */
export function tableSubject(
  selection: Selection,
  reader: RowReader,
  nextUrl?: string,
): [TableSubject, string[]] {
  const { request } = selection;
  const asked = askedExtras(request);
  const implied = asked.includes("count") ? ["count_truncated"] : [];
  if (request.href.pairs.some(([key]) => /^_facet(_|$)/.test(key))) implied.push("facet_results");
  const counts = new TableCounts(
    selection,
    [...asked, ...implied].some((name) => FACET_EXTRAS.includes(name)),
  );
  let facets: Promise<FacetsJson> | undefined;
  return [{ ...selection, reader, counts, nextUrl, facets: () => (facets ??= facetsJson(counts)) }, implied];
}

/** Running out of time or bytes leaves a part out. Any other failure is the request's. */
function valueUnlessOverBudget<T>(outcome: Outcome<T> | undefined): T | undefined {
  const problem = outcome?.problem;
  if (problem && problem.cause !== "time" && problem.cause !== "bytes")
    throw new RequestError(problem.message, problem.status);
  return outcome?.value;
}

async function facetsJson(counts: TableCounts): Promise<FacetsJson> {
  const json: FacetsJson = { results: new Map(), timed_out: [] };
  for (const facet of counts.facets) {
    const { name } = facet.column;
    const result = valueUnlessOverBudget(await counts.facet(facet));
    let key = name;
    for (let n = 2; json.results.has(key); n++) key = `${name}_${n}`;
    if (result) json.results.set(key, facetJson(facet, result));
    else json.timed_out.push(name);
  }
  return json;
}

function facetJson({ column, type, removeHref }: Facet, { results, truncated }: FacetResult): FacetJson {
  const more = { type: type.name, toggle_url: removeHref ?? null, truncated };
  return { name: column.name, hideable: removeHref !== undefined, results, ...more };
}

function humanDescription({ conditions, reader: { sorts } }: TableSubject): string {
  const terms = conditions.map(({ description }) => description).filter(Boolean);
  const listed = [terms.slice(0, -1).join(", "), terms.at(-1)].filter(Boolean).join(" and ");
  const orders = sorts.map(({ column, descending }) => column.name + (descending ? " descending" : ""));
  const sorted = orders.length > 0 && `sorted by ${orders.join(", then ")}`;
  return [listed && `where ${listed}`, sorted].filter(Boolean).join(" ");
}

export const TABLE_EXTRAS: Extras<TableSubject> = {
  count: {
    help: "How many rows match. It is null if counting was declined or ran out of time.",
    get: async ({ counts }) => valueUnlessOverBudget(await counts.count()) ?? null,
  },
  count_truncated: { help: "Always false: Loupe counts every row.", get: () => false },
  count_sql: {
    help: "The SQL that counts them.",
    get: (subject) => `select count(*) ${fromClause(subject)}`,
  },
  facet_results: { help: "The facets' values, and which facets timed out.", get: ({ facets }) => facets() },
  facets_timed_out: {
    help: "The facets that timed out.",
    get: async ({ facets }) => (await facets()).timed_out,
  },
  sorted_facet_results: {
    help: "The facets as a list: the configured ones, then those with the most values.",
    async get({ facets }) {
      const all = [...(await facets()).results.values()];
      const asked = all.filter((facet) => facet.hideable);
      asked.sort((a, b) => b.results.length - a.results.length || (a.name < b.name ? 1 : -1));
      return [...all.filter((facet) => !facet.hideable), ...asked];
    },
  },
  suggested_facets: {
    help: "Facets that look useful.",
    get: async ({ counts }) =>
      (await counts.suggestions()).map(({ column, type, href }) => ({
        name: column,
        type: type === "column" ? undefined : type,
        toggle_url: href,
      })),
  },
  human_description_en: { help: "The filters and sort, in words.", get: humanDescription },
  next_url: {
    help: "The address of the next page, which is given anyway.",
    get: ({ nextUrl }) => nextUrl ?? null,
  },
  columns: { help: "The names of the columns returned.", get: ({ reader }) => reader.names },
  all_columns: {
    help: "The names of all the table's columns.",
    get: ({ table }) => table.columns.map(({ name }) => name),
  },
  primary_keys: {
    help: "The primary key's columns.",
    get: ({ table }) => table.primaryKey.map(({ name }) => name),
  },
  display_columns: {
    help: "The columns returned, with what a table's header needs.",
    get: (subject) =>
      subject.reader.columns.map((column) => ({
        name: column.name,
        sortable: isSortable(subject, column),
        is_pk: subject.table.key.some((part) => part.column === column),
        type: column.type,
        notnull: Number(column.notNull),
        description: own(subject.config.columns, column.name) ?? null,
      })),
  },
  expandable_columns: {
    help: "Each foreign key, with the column that labels it.",
    async get(subject) {
      const expandable = [];
      for (const { columns, otherTable, otherColumns } of await simpleKeys(subject)) {
        const label = await labelColumn(subject.database, await subject.schema.table(otherTable));
        expandable.push([
          { column: columns[0], other_table: otherTable, other_column: otherColumns[0] },
          label ?? null,
        ]);
      }
      return expandable;
    },
  },
  query: {
    help: "The SQL and its parameters.",
    get: ({ reader, params }) => ({ sql: reader.readableSql, params }),
  },
  is_view: { help: "Whether it is a view.", get: ({ table }) => table.isView },
  table_definition: {
    help: "The SQL that made the table and its indexes.",
    get: ({ table, schema }) => (table.isView ? null : schema.definition(table.name)),
  },
  view_definition: {
    help: "The SQL that made the view.",
    get: ({ table, schema }) => (table.isView ? schema.definition(table.name) : null),
  },
  form_hidden_args: {
    help: "The arguments that a filter form would carry along.",
    get: ({ request }) =>
      request.href
        .without("_sort", "_sort_desc", "_search", "_next")
        .pairs.filter(([key]) => !isFilterKey(key)),
  },
  renderers: {
    help: "The address of each format.",
    get: ({ request }) => ({ json: request.href.toString() }),
  },
  ...SCHEMA_EXTRAS,
};
