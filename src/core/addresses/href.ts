import { formDecode, formEncode, tildeEncode } from "./tilde";

export type Pair = readonly [key: string, value: string];

/** A Datasette path and its query string. Changing one gives a new one. */
export class Href {
  constructor(
    readonly path: string,
    readonly pairs: readonly Pair[] = [],
  ) {}

  static parse(text: string): Href {
    const [, path = "", query = ""] = /^([^?#]*)\??([^#]*)/.exec(text)!;
    const pairs = (query.replace(/^\?/, "").match(/[^&]+/g) ?? []).map((pair): Pair => {
      const [key = "", ...value] = pair.split("=");
      return [formDecode(key), formDecode(value.join("="))];
    });
    return new Href(path.startsWith("/") ? path : `/${path}`, pairs);
  }

  get(key: string): string | undefined {
    return this.pairs.find(([name]) => name === key)?.[1];
  }

  getAll(key: string): string[] {
    return this.pairs.filter(([name]) => name === key).map(([, value]) => value);
  }

  has(...[key, value]: Pair): boolean {
    return this.getAll(key).includes(value);
  }

  /** Undefined when the argument is absent, or is none of on, true, 1, off, false and 0. */
  flag(key: string): boolean | undefined {
    const value = this.get(key) ?? "";
    if (/^(on|true|1)$/i.test(value)) return true;
    return /^(off|false|0)$/i.test(value) ? false : undefined;
  }

  add(...[key, value]: Pair): Href {
    return this.has(key, value) ? this : new Href(this.path, [...this.pairs, [key, value]]);
  }

  set(key: string, value: string): Href {
    return this.without(key).add(key, value);
  }

  without(...keys: string[]): Href {
    return this.keeping(([key]) => !keys.includes(key));
  }

  withoutPair(...[key, value]: Pair): Href {
    return this.keeping((pair) => pair[0] !== key || pair[1] !== value);
  }

  keeping(keep: (pair: Pair) => boolean): Href {
    return new Href(this.path, this.pairs.filter(keep));
  }

  /** The same rows from their start, which any change of filter or order needs. */
  firstPage(): Href {
    return this.without("_next");
  }

  withFormat(format: string): Href {
    return new Href(`${this.path}.${format}`, this.pairs);
  }

  toString(): string {
    const query = this.pairs.map((pair) => pair.map(formEncode).join("=")).join("&");
    return query ? `${this.path}?${query}` : this.path;
  }
}

/** Whether the `#` of an address leads to a page of the app, as against a place on the page that is showing. */
export const NAMES_A_PAGE = /^#([^#]*\/|token=)/;

export const MEMORY_DATABASE = "_memory";
export const EMPTY_SEGMENT = "$empty";

function segment(name: string): string {
  // `/-/` is reserved for routes.
  return name === "-" ? "~2D" : tildeEncode(name) || EMPTY_SEGMENT;
}

export function databasePath(database: string): string {
  return `/${segment(database)}`;
}

/** Also the path of a view or a canned query. */
export function tablePath(database: string, table: string): string {
  return `${databasePath(database)}/${segment(table)}`;
}

export function queryPath(database: string): string {
  return `${databasePath(database)}/-/query`;
}

/**
 * Where a query's result is a table page. The query is in the path, which leaves the query string to the
 * filters, whose names a parameter may share.
 */
export function resultPath(
  database: string,
  query: { canned: string } | { sql: string },
  params: Readonly<Record<string, string>>,
): string {
  const start =
    "canned" in query
      ? `${tablePath(database, query.canned)}/-/result`
      : `${databasePath(database)}/-/result/${segment(query.sql)}`;
  return [start, ...Object.entries(params).map((pair) => pair.map(tildeEncode).join(","))].join("/");
}

export function queryHref(
  database: string,
  sql: string,
  params: Readonly<Record<string, string>> = {},
): string {
  return new Href(queryPath(database), [["sql", sql], ...Object.entries(params)]).toString();
}

export function rowBlobHref(rowPath: string, column: string): string {
  return new Href(rowPath).withFormat("blob").set("_blob_column", column).toString();
}
