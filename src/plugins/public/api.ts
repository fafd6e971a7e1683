import type { Actor, Resource, Value, Values } from "./content";
import type { RowSet } from "./rows";

export interface Statement {
  sql: string;
  /** For `:name` parameters. A whole number is bound as an INTEGER. */
  params?: Values;
}

export interface QueryResult {
  columns: string[];
  rows: Values[];
  /** The same rows as lists, in which an INTEGER is always a bigint and a REAL always a number. */
  exactRows: Value[][];
  /** Whether there were more rows than `limit`. */
  truncated: boolean;
}

export interface WriteResult {
  changes: number;
  /** What the statement returned, if anything. */
  rows: Values[];
}

/** Each gives a Datasette path, except `filter` and `link`. */
export interface Urls {
  database(database: string): string;
  /** Also a view or a canned query. */
  table(database: string, table: string): string;
  row(database: string, table: string, key: Value[]): string;
  query(database: string, sql: string, params?: Record<string, string>): string;
  /**
   * The argument that filters a column by a value, with an operator such as `gte`, or else to equal it. With `in`,
   * a number is told from the text that spells it.
   */
  filter(column: string, value: Value, operator?: string): [key: string, value: string];
  /** The `href` attribute that leads to a path. */
  link(path: string): string;
  /** The web address of the app's folder. */
  readonly base: string;
}

/** What every hook is given, as `loupe`. */
export interface PluginApi {
  /** This plugin's `plugins:` config: the table's, or else the database's, or else the instance's. */
  config(scope?: Resource): Record<string, unknown> | undefined;
  /** The names of the open databases. */
  readonly databases: string[];
  readonly urls: Urls;
  readonly actor: Actor;

  /** Read-only, under the SQL time limit. `limit` is 1,000 rows unless given. */
  query(
    database: string,
    sql: string,
    params?: Values,
    options?: { limit?: number; signal?: AbortSignal },
  ): Promise<QueryResult>;
  /** Changes the working copy: all of the statements or none. It resolves once they are stored. */
  write(
    database: string,
    statements: Statement[],
    options?: { signal?: AbortSignal },
  ): Promise<WriteResult[]>;
  /** The same as `window.loupe.fetch`. */
  fetch(path: string, init?: RequestInit): Promise<Response>;
  /** The SQL for every row that a table's address matches, with the columns that identify a row. It has every column, or else `fields`. */
  selection(
    path: string,
    fields?: string[],
  ): Promise<{ sql: string; params: Record<string, string>; columns: string[]; primaryKeys: string[] }>;
  /** Groups, aggregates and samples over every row that a table's address matches, or that a query gives. */
  rows(
    source: string | { database: string; sql: string; params?: Values },
    options?: { signal?: AbortSignal },
  ): RowSet;
  /** Quotes the name of a table or column for SQL. */
  quoteName(name: string): string;

  /** Goes to a Datasette path. Going to the current one loads it again. */
  navigate(path: string, options?: { replace?: boolean }): void;
  notify(text: string, level?: "info" | "warning" | "error"): void;

  /**
   * Whether data may go to this address unasked: it is the site's own, the site's config allows or names its host,
   * or the visitor has agreed. Check before any request whose address or content came from a link or a cell.
   */
  mayContact(url: string): boolean;
  /** Records the visitor's agreement to the address's host, until the page is closed. Call it only from their click. */
  allowContact(url: string): void;

  allowed(action: string, resource?: Resource): Promise<boolean>;
  /** Makes the visitor this actor, in this tab. `bearer` is a token for the private host at that origin. */
  signIn(actor: Record<string, unknown>, bearer?: { origin: string; token: string }): void;
  /** The actors that the `actorsFromIds` hook knows. An unknown id gives `{ id }`. */
  actorsFromIds(ids: string[]): Promise<Record<string, Record<string, unknown>>>;

  trackEvent(name: string, properties?: Record<string, unknown>): void;
  /** Calls a hook of this plugin's own invention on every plugin, and gives what they returned. */
  callHook(name: string, context?: object): Promise<unknown[]>;
}
