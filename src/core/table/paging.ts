import type { Params, SqlValue } from "../../sqlite/values";
import { RequestError } from "../errors";
import { columnSql, type Column, type Table } from "../schema/table-info";
import { decodeKey, encodeKey, identityOf, significant } from "./keys";
import type { TableRequest } from "./table-request";
import type { Sort } from "./sort";

/** An order in which no two rows tie. */
export interface KeysetOrder {
  /** The sorts, then what identifies a row. */
  terms: (Sort & { sql: string })[];
  /** The token's values, which may stop short of the rowid. */
  resumeAt?: SqlValue[];
  /** For a view, whose tokens count rows: how many to pass over. */
  offset?: number;
}

/** An order over a table's rows, and a way to resume it. */
export interface Pager {
  /** The terms of ORDER BY. */
  order: string[];
  /** Narrows the rows to those after the token. */
  after: string[];
  params: Params;
  offset: number;
  /** Absent where pages go by offset. */
  keyset?: KeysetOrder;
  /** The token for what follows a page, given its last row's sort values and identity. */
  nextToken(sortValues: SqlValue[], identity: SqlValue[], pageSize: number): string;
}

export function pageSize({ request, config }: TableRequest): number {
  const { default_page_size, max_returned_rows: most } = request.instance.settings;
  const asked = request.href.get("_size");
  if (!asked) return config.size === "max" ? most : Math.min(config.size ?? default_page_size, most);
  if (asked === "max") return most;
  if (!/^\d+$/.test(asked)) throw new RequestError(`_size must be a whole number or "max", not ${asked}.`);
  if (Number(asked) > most)
    throw new RequestError(`_size must be at most ${most}, the max_returned_rows setting.`);
  return Number(asked);
}

function badToken(token: string): RequestError {
  return new RequestError(
    `_next=${token} does not fit this table and sort. Remove it to start from the first page.`,
  );
}

export function sortTerm({ column, descending }: Sort): string {
  return columnSql(column) + (descending ? " desc" : "");
}

/** For an order with no key to resume from: a view's, or a search's relevance. */
export function offsetPager(order: string[], token: string | undefined): Pager {
  if (token && !/^\d{1,15}$/.test(token)) throw badToken(token);
  const offset = Number(token ?? 0);
  return {
    order,
    after: [],
    params: {},
    offset,
    nextToken: (_values, _identity, size) => String(offset + size),
  };
}

/**
 * Resumes from the last row's values, so a late page costs no more than the first.
 * @param prefix Begins the names of its parameters.
 */
export function keysetPager(table: Table, sorts: Sort[], token: string | undefined, prefix = "after"): Pager {
  const identity = identityOf(table);
  const columns: Column[] = [...sorts, ...identity].map(({ column }) => column);
  const keySql = identity.map(({ sql }) => sql);
  const terms = [
    ...sorts.map((sort) => ({ ...sort, sql: columnSql(sort.column) })),
    ...identity.map((part) => ({ ...part, descending: false })),
  ];
  const pager: Pager = {
    keyset: { terms },
    order: [...sorts.map(sortTerm), ...keySql],
    after: [],
    params: {},
    offset: 0,
    nextToken: (values, last) => encodeKey([...values, ...significant(table, last)], columns),
  };
  if (!token) return pager;

  const values = decodeKey(token, columns);
  const keyStart = sorts.length;
  if (!values || values.length < keyStart + table.key.length) throw badToken(token);
  const marks = values.map((value, i) => (value === null ? null : `:${prefix}${i}`));
  const afterKey = afterAll(keySql, marks.slice(keyStart));
  return {
    ...pager,
    keyset: { terms, resumeAt: values },
    after: [sorts.reduceRight((rest, sort, i) => afterSorted(sort, marks[i] ?? null, rest, table), afterKey)],
    params: Object.fromEntries(values.map((value, i) => [prefix + i, value])),
  };
}

/** @param marks A parameter for each term, or null where the last row had NULL, which sorts first. */
function afterAll(terms: string[], marks: (string | null)[]): string {
  if (!marks.includes(null)) return `(${terms.slice(0, marks.length).join(", ")}) > (${marks.join(", ")})`;
  const [term, mark] = [terms[0], marks[0]];
  const beyond = mark ? `${term} > ${mark}` : `${term} is not null`;
  if (marks.length === 1) return beyond;
  return `(${beyond} or (${term} is ${mark ?? "null"} and ${afterAll(terms.slice(1), marks.slice(1))}))`;
}

function afterSorted(
  { column, descending }: Sort,
  mark: string | null,
  afterRest: string,
  table: Table,
): string {
  const name = columnSql(column);
  if (!mark)
    return descending ? `(${name} is null and ${afterRest})` : `(${name} is not null or ${afterRest})`;
  // Leading with the range lets an index on the column find the start.
  const sign = descending ? "<" : ">";
  const beyond = `${name} ${sign}= ${mark} and (${name} ${sign} ${mark} or ${afterRest})`;
  const neverNull = column.notNull || (column.keyPosition > 0 && !table.nullableKey);
  return descending && !neverNull ? `(${beyond} or ${name} is null)` : `(${beyond})`;
}
