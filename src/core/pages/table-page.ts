import { isReading } from "../../common/table-address";
import { Budget } from "../../sqlite/budget";
import { aboutOf, type About } from "../config/lookup";
import { distinctFacets, requestedFacets } from "../facets/requested";
import type { GroupingView } from "../grouping/view";
import { REMOTE_BYTES } from "../requests/job";
import { attempt } from "../errors";
import { queryHref, rowBlobHref, tablePath } from "../addresses/href";
import { pageSize } from "../table/paging";
import { matchedWords } from "../table/relevance";
import { RowReader, type EveryRow } from "../table/rows";
import type { Selection } from "../table/selection";
import { isResult } from "../table/source";
import type { SqlValue } from "../../sqlite/values";
import { headingOf } from "../schema/table-info";
import { unitOf } from "../table/table-request";
import type { Hint } from "../times/bound-hints";
import { IN_A_LIST, toCell, type Grid, type GridRow } from "./cells";
import { chipsOf, type Chip } from "./chips";
import { gridColumn } from "./grid-columns";
import { linkForeignKeys } from "./linked-cells";
import { markQuantities } from "./quantities";
import { sorted } from "./sort-links";
import { showTimes } from "./time-cells";

export interface FacetHeading {
  id: string;
  column: string;
  type: string;
  removeHref: string | undefined;
}

export interface PageField {
  name: string;
  heading: string;
  formula?: string;
  /** Given for one that an `_add` put in view. */
  removeHref?: string;
}

export interface Highlight {
  terms: string[];
  /** An index matches words, and a scan any part of the text. */
  wholeWords: boolean;
}

export interface TablePage {
  kind: "table";
  href: string;
  database: string;
  table: string;
  isView: boolean;
  /** Set when the rows are a query's result, and `table` is only its name in SQL. */
  query?: { href: string; canned: string | undefined };
  about: About;
  grid: Grid;
  allColumns: string[];
  /** The one among those that only numbers the rows. */
  rowid?: string;
  /** The fields that the address names, and those in view. */
  fields: PageField[];
  /** The address of the same rows and columns in another format. */
  exportHref: string;
  /** Whether the visitor may write formulas. */
  takesFormulas: boolean;
  hints: Hint[];
  chips: Chip[];
  warnings: string[];
  isFiltered: boolean;
  search: { text: string; indexed: boolean; highlight: Highlight; relevanceHref?: string };
  facets: FacetHeading[];
  pageSize: number;
  nextHref?: string;
  firstHref?: string;
  sqlHref?: string;
  hasLabels: boolean;
  definition: string;
  everyRow: EveryRow;
  isPrivate: boolean;
  /** Set when the grid is a summary of the rows. */
  grouping?: GroupingView;
}

export async function tablePage(selection: Selection, reader = new RowReader(selection)): Promise<TablePage> {
  const { request, database, table, config, schema, search, params } = selection;
  const { href, instance } = request;
  const facets = distinctFacets(requestedFacets(selection));
  // A row's page reads its times and numbers as the visitor has corrected them here.
  const rowQuery = href
    .keeping(([name]) => isReading(name))
    .toString()
    .slice(href.path.length);
  // A BLOB in a view or a field is found again by its hash, whose code few pages need.
  const byHash =
    table.key.length === 0 || table.fields ? (await import("../table/blob-href")).tableBlobHref : undefined;
  const units = reader.columns.map((column) => unitOf(selection, column));
  const { rows: read, next } = await reader.readPage((row) => {
    const key = reader.keyOf(row);
    const path = `${tablePath(database.name, table.name)}/${key}`;
    const cells = reader.columns.map(({ name, field }, i) => {
      const blobHref = (bytes: Uint8Array): string =>
        byHash?.(selection, reader, row, name, bytes) ?? rowBlobHref(path, name);
      const cell = toCell(row[i] ?? null, IN_A_LIST, blobHref, units[i]);
      return field?.label ? { ...cell, label: field.label(cell.value) } : cell;
    });
    const gridRow: GridRow = {
      cells,
      href: key && path + rowQuery,
    };
    return { gridRow, indexKey: search.index ? reader.valueOf(row, search.index.keySql) : null };
  });
  const rows = read.map(({ gridRow }) => gridRow);
  const cells = rows.map((row) => row.cells);
  const columns = reader.columns.map((column) => gridColumn(selection, reader, facets, column));
  await linkForeignKeys(selection, reader.names, cells);
  await showTimes(selection, columns, cells);
  await markQuantities(selection, reader.columns, columns, cells);

  const origin = isResult(table) ? table.origin : undefined;
  const canRank = search.match !== undefined && !reader.byRelevance;
  return {
    kind: "table",
    href: href.toString(),
    database: database.name,
    table: table.name,
    isView: table.isView,
    query: origin && { href: origin.href.toString(), canned: origin.canned },
    about: aboutOf(config, database.config, instance.config),
    grid: { columns, rows },
    allColumns: table.shown.map(({ name }) => name),
    rowid: table.primaryKey.length === 0 ? table.rowid?.name : undefined,
    fields: (table.fields ?? []).map((column) => {
      const { formula, removeHref } = column.field!;
      return { name: column.name, heading: headingOf(column), formula, removeHref };
    }),
    // A feature's properties are in view on the page alone.
    exportHref: reader.columns
      .filter(({ field }) => field && !field.removeHref && !field.formula && !href.get("_col"))
      .reduce((all, { name }) => all.add("_add", name), href)
      .toString(),
    takesFormulas: database.allows("execute-sql"),
    hints: href.pairs.some(([key, value]) =>
      /__(lte|gt)=\d{4}-|__[gl]te?=.{10}[ T]\d|=-?\d+,\d/.test(`${key}=${value}`),
    )
      ? await (await import("./filter-hints")).filterHints(selection)
      : [],
    chips: await chipsOf(selection, reader, cells),
    warnings: selection.warnings,
    isFiltered: selection.conditions.length > 0,
    search: {
      text: href.get("_search") ?? "",
      indexed: search.index !== undefined,
      highlight: await highlightOf(
        selection,
        read.map(({ indexKey }) => indexKey),
      ),
      relevanceHref: canRank ? sorted(href, []).set("_relevance", "on").toString() : undefined,
    },
    facets: facets.map(({ id, column, type, removeHref }) => ({
      id,
      column: column.name,
      type: type.name,
      removeHref,
    })),
    pageSize: pageSize(selection),
    nextHref: next === undefined ? undefined : href.set("_next", next).toString(),
    firstHref: href.get("_next") ? href.firstPage().toString() : undefined,
    sqlHref:
      database.allows("execute-sql") && !origin?.hasMagic
        ? queryHref(database.name, reader.readableSql, params)
        : undefined,
    hasLabels: (await schema.foreignKeysFrom(table)).length > 0,
    definition: origin ? table.sql : await schema.definition(table.name),
    everyRow: reader.everyRow,
    isPrivate: origin
      ? database.isPrivate(origin.canned === undefined ? "execute-sql" : "view-query", origin.canned)
      : database.isPrivate("view-table", table.name),
  };
}

const HIGHLIGHT_MS = 200;

async function highlightOf(selection: Selection, indexKeys: SqlValue[]): Promise<Highlight> {
  const { search } = selection;
  if (!search.match) return { terms: search.terms, wholeWords: false };
  const budget = new Budget(HIGHLIGHT_MS, REMOTE_BYTES.suggestions);
  const matched = (await attempt(() => matchedWords(selection, indexKeys, budget))).value ?? [];
  const typed = search.terms.filter((term) => !/^(AND|OR|NOT)$/.test(term));
  return { terms: [...new Set([...matched, ...typed])], wholeWords: true };
}
