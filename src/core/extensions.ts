import type { SqlValue } from "../sqlite/values";
import type { Pair } from "./href";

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
  /** A canned query's magic parameters: each one's value, or why it has none. */
  magic?: Map<string, { value: SqlValue } | { refusal: string }>;
}

export interface ExpressionFacet {
  type: string;
  /** With `{column}` in it. */
  sql: string;
  suggestIf?: RegExp;
}

export interface PluginSummary {
  name: string;
  static: boolean;
  templates: boolean;
  version: string | null;
  hooks: string[];
}
