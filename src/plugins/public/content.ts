/** A SQLite value. An integer is a number, or a bigint where a number would round it. */
export type Value = null | number | bigint | string | Uint8Array;
export type Values = Record<string, Value>;

/** Something to show. A string is always text. `html` is sanitised: it keeps its styles, but no script. */
export type Content = string | Node | { html: string };

/** Who the visitor is, as Datasette has it. Null is an anonymous visitor. */
export type Actor = Record<string, unknown> | null;

export interface PluginRequest {
  method: string;
  /** The Datasette path, without its query string. */
  path: string;
  args: URLSearchParams;
  headers: Headers;
  body: string;
}

export interface Action {
  label: string;
  description?: string;
  /** A Datasette path, or a web address. */
  href?: string;
  onClick?: (event: Event) => unknown;
}

/** A page of a plugin's own, shown inside the app. */
export interface CustomPage {
  title: string;
  content: Content;
  status?: number;
}

export interface Route {
  /** A path in which each `{name}` stands for one segment, such as `/-/hello/{name}`. */
  path: string;
  /** Whether it answers even a visitor who may not see the instance, as a sign-in page must. */
  isPublic?: boolean;
  /** `signal` aborts when the visitor leaves the page. A redirect may lead to a Datasette path only. */
  handle(context: {
    request: PluginRequest;
    params: Record<string, string>;
    signal: AbortSignal;
  }): Later<CustomPage | Response | { redirect: string }>;
}

/** A table, a view or a query, with the rows that are on its page. */
export interface RowsContext {
  request: PluginRequest;
  database: string;
  /** Absent for a query. */
  table?: string;
  columns: string[];
  rows: Values[];
  /** Selects every row that the page's filters match, with no limit. It can be put in brackets as a subquery. */
  sql: string;
  params: Record<string, string>;
  /** The columns of `sql` that `urls.row` takes. Views and queries have none. In a summary, which has no `table`, they are its groups. */
  primaryKeys: string[];
}

export interface OutputRenderer {
  /** Without its dot. */
  extension: string;
  canRender?(context: RowsContext): boolean;
  render(context: RowsContext): Later<Response>;
}

/** A facet on an expression. It is asked for with `_facet_TYPE=column`, and filters with `column__TYPE=value`. */
export interface FacetClass {
  type: string;
  /** SQL in which `{column}` stands for the column. */
  sql: string;
  /** Suggests the facet for a column if some sampled text matches. */
  suggestIf?: RegExp;
}

export interface CellContext {
  value: Value;
  /** Whether `value` is only the start of a long text or BLOB. */
  isPartial: boolean;
  column: string;
  row: Values;
  database: string;
  /** Absent for a query. */
  table?: string;
}

/** What a table's `column_types` config can name. */
export interface ColumnType {
  name: string;
  render?(cell: CellContext & { config: unknown }): Content | undefined;
  /** Returns what is wrong with a value that the write API was given. */
  validate?(value: unknown, config: unknown): string | undefined;
}

/** Shown above the rows while `_panel=ID` is in the address. */
export interface Panel {
  id: string;
  label: string;
  /** If true, `render` gets the same element while the panel stays open on one table, so its controls keep their state. */
  keepsElement?: boolean;
  /**
   * Called again, with a new element, whenever the page changes. `signal` aborts when this one is done with.
   * @param inset Given in a report or an embed, where a panel should show its answer and no controls.
   */
  render(element: HTMLElement, signal: AbortSignal, inset?: Inset): unknown;
}

/** What a report offers a panel, so that a click in it can filter the other views. An embed of one view has neither. */
export interface Inset {
  /** The `href` of a link that applies some filters to the report, or takes them off again. */
  linkTo?: (filters: [key: string, value: string][]) => string;
  /** Whether such a link has been followed. */
  isChosen?: (filters: [key: string, value: string][]) => boolean;
}

export interface ExtraFilter {
  /** A SQL condition. Its parameters must not be named `p0`, `p1` and so on. */
  where: string;
  params?: Record<string, string>;
  description: string;
  /** The argument that asked for it, which its chip removes. Without one, the filter cannot be removed. */
  argument?: string;
}

export type ExtraUrl = string | { url: string; sri?: string; module?: boolean };

/** A row in a Jinja template, found by name or position. In it a bigint is an INTEGER, and a number a REAL. */
export interface TemplateRow {
  columns: string[];
  values: Value[];
}

/** A function for Jinja templates. It may be `async`, and is called once a page for each set of arguments. */
export type TemplateFunction = ((...args: never[]) => unknown) & {
  /** The names of its arguments, so that a template can give them by name. */
  parameters?: string[];
};

export interface LoupeEvent {
  name: string;
  actor: Actor;
  properties: Record<string, unknown>;
}

/** What a permission is about. It is empty for the instance. `table` is also a view or a canned query. */
export interface Resource {
  database?: string;
  table?: string;
}

export type Later<T> = T | Promise<T>;
