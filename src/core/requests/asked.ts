import type { SqlValue } from "../../sqlite/values";
import { Href, type Pair } from "../addresses/href";
import { parseRoute, type Route } from "../addresses/routes";

// What plugins add, as plain data. Their hooks run on the page, and only these reach a worker.

export interface ExtraCondition {
  where: string;
  params: Record<string, string>;
  description: string;
  pair?: Pair;
}

/** What is added to one request. */
export interface Addenda {
  conditions?: ExtraCondition[];
  /** For a summary that is used as a table: what is added to the summary's own request. */
  ofSummary?: Addenda;
  /** A canned query's magic parameters: each one's value, or why it has none. */
  magic?: Map<string, { value: SqlValue } | { refusal: string }>;
}

/** An address, parsed, with what plugins add to it. It is plain data, for a worker. */
export interface Asked {
  path: string;
  pairs: readonly Pair[];
  /** Absent when the path has too many segments. */
  route: Route | undefined;
  addenda?: Addenda;
}

/** For an address that Loupe makes itself, to which no plugin adds. */
export function askedAt(address: string): Asked {
  const href = Href.parse(address);
  return { path: href.path, pairs: href.pairs, route: parseRoute(href) };
}
