import type { PluginApi, Statement, WriteResult } from "./api";
import type {
  Action,
  Actor,
  CellContext,
  ColumnType,
  Content,
  CustomPage,
  ExtraFilter,
  ExtraUrl,
  FacetClass,
  Later,
  LoupeEvent,
  OutputRenderer,
  Panel,
  PluginRequest,
  Resource,
  Route,
  RowsContext,
  Value,
  Values,
} from "./content";
import type { Enrichment } from "./enrichments";

/** A hook takes one object, which always has `loupe`. Returning nothing leaves the matter to the others. */
type Hook<Context, Result> = (context: Context & { loupe: PluginApi }) => Later<Result | undefined | void>;

interface OnPage {
  request: PluginRequest;
}
interface OnDatabase extends OnPage {
  database: string;
}
interface OnTable extends OnDatabase {
  table: string;
}
interface OnQuery extends OnDatabase {
  sql: string;
  params: Record<string, string>;
  /** The canned query's name. */
  query?: string;
}
interface OnRow extends OnTable {
  row: Values;
}

export interface ConnectionContext {
  database: string;
  /** The plugin's config for that database. */
  config: Record<string, unknown> | undefined;
  addFunction: (name: string, call: (...values: Value[]) => Value | boolean | undefined) => void;
  addAggregate: <State>(
    name: string,
    aggregate: {
      start(): State;
      step(state: State, ...values: Value[]): State;
      result(state: State): Value | boolean | undefined;
    },
  ) => void;
}

export interface WriteContext {
  database: string;
  /** Absent when a plugin is writing. */
  request?: PluginRequest;
  /** Makes the write. Nothing is stored until every wrapper has returned, so throwing after it undoes it. */
  next: () => Promise<void>;
  /** Runs more SQL as part of the same write. */
  execute: (statement: Statement) => Promise<WriteResult>;
}

export interface PublishContext {
  /** Adds a file to the site, by its path within it. */
  addFile: (path: string, content: string | Uint8Array) => void;
  /**
   * Gives a Datasette path a real page, and returns its address within the site, such as `walks/1/`. Undefined if the
   * page is missing or private, or if its template fails, which `onFailure` is told.
   */
  addPage: (path: string, onFailure?: (message: string) => void) => Promise<string | undefined>;
  /**
   * What the page at a Datasette path shows an anonymous visitor. Undefined if it is missing or private, or if its
   * template fails, which `onFailure` is told.
   */
  snapshot: (path: string, onFailure?: (message: string) => void) => Promise<PageSnapshot | undefined>;
}

export interface PageSnapshot {
  title: string;
  description?: string;
  /** Its content as a table of text. */
  columns: string[];
  rows: string[][];
}

/** docs/plugins.md describes each. */
export interface Hooks {
  /** Runs in each worker, which loads the module again, so it has no `loupe`. */
  prepareConnection: (context: ConnectionContext) => void;
  startup: Hook<object, void>;
  getMetadata: Hook<object, object>;
  cannedQueries: Hook<{ database: string }, Record<string, string | object>>;

  /** It cannot wait, but the node that it returns can be filled in later. */
  renderCell: (context: CellContext & { loupe: PluginApi }) => Content | undefined | void;
  registerColumnTypes: Hook<object, ColumnType[]>;
  registerOutputRenderer: Hook<object, OutputRenderer[]>;
  registerRoutes: Hook<object, Route[]>;
  registerFacetClasses: Hook<object, FacetClass[]>;
  filtersFromRequest: Hook<OnTable, ExtraFilter[]>;

  menuLinks: Hook<OnPage, Action[]>;
  homepageActions: Hook<OnPage, Action[]>;
  databaseActions: Hook<OnDatabase, Action[]>;
  tableActions: Hook<OnTable, Action[]>;
  viewActions: Hook<OnTable, Action[]>;
  queryActions: Hook<OnQuery, Action[]>;
  rowActions: Hook<OnRow, Action[]>;
  columnActions: Hook<OnTable & { column: string }, Action[]>;

  topHomepage: Hook<OnPage, Content>;
  topDatabase: Hook<OnDatabase, Content>;
  topTable: Hook<OnTable, Content>;
  topRow: Hook<OnRow, Content>;
  topQuery: Hook<OnQuery, Content>;
  topCannedQuery: Hook<OnQuery, Content>;
  aboveTablePanels: Hook<RowsContext, Panel[]>;

  extraCssUrls: Hook<OnPage & Resource, ExtraUrl[]>;
  extraJsUrls: Hook<OnPage & Resource, ExtraUrl[]>;
  /** For Jinja, a value may also be `{ html }`, a `TemplateRow` or a `TemplateFunction`. A function is also a filter and a test. */
  extraTemplateVars: Hook<
    OnPage & Resource & { template: string; language: "jinja" | "liquid" },
    Record<string, unknown>
  >;
  handleException: Hook<OnPage & { status: number; message: string }, CustomPage>;
  trackEvent: Hook<{ event: LoupeEvent }, void>;

  /** By prefix: `:_PREFIX_key` in a canned query gets what the function returns for `key`. */
  registerMagicParameters: Hook<
    object,
    Record<string, (key: string, request: PluginRequest) => Later<Value | undefined>>
  >;
  writeWrapper: Hook<WriteContext, void>;
  registerEnrichments: Hook<object, Enrichment[]>;

  actorFromRequest: Hook<OnPage, Actor>;
  actorsFromIds: Hook<{ ids: string[] }, Record<string, Record<string, unknown>>>;
  permissionAllowed: Hook<{ actor: Actor; action: string; resource: Resource }, boolean>;
  /** `byDefault` is the answer where no rule and no plugin gives one. */
  registerActions: Hook<object, { name: string; description?: string; byDefault?: boolean }[]>;
  forbidden: Hook<OnPage & { message: string }, CustomPage>;

  /** Runs when a site is published, as an anonymous visitor. */
  publish: Hook<PublishContext, void>;
}

/** A plugin module's default export. */
export interface Plugin extends Partial<Hooks> {
  /** Its key under `plugins:` in the config. The file's name serves if it has none. */
  name?: string;
  version?: string;
}
