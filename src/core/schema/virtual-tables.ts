import { foldName } from "../../common/fold-name";
import { tokenize, unquote } from "../../sqlite/sql-text";
import { isVirtual, type Entry } from "./table-info";

export interface VirtualTable {
  name: string;
  module: string;
  /** The `name=value` arguments. */
  options: ReadonlyMap<string, string>;
}

const FTS4_SHADOWS = ["content", "segments", "segdir", "docsize", "stat"];
const RTREE_SHADOWS = ["node", "parent", "rowid"];
const SHADOW_SUFFIXES = new Map([
  ["fts3", FTS4_SHADOWS],
  ["fts4", FTS4_SHADOWS],
  ["fts5", ["data", "idx", "content", "docsize", "config"]],
  ["rtree", RTREE_SHADOWS],
  ["rtree_i32", RTREE_SHADOWS],
  ["geopoly", RTREE_SHADOWS],
]);

/** Reads the declaration rather than asking SQLite, which would need the table's module. */
export function parseVirtualTable(entry: Entry): VirtualTable | undefined {
  if (!isVirtual(entry)) return undefined;
  const tokens = tokenize(entry.sql);
  const module = tokens[tokens.findIndex((token) => foldName(token) === "using") + 1] ?? "";
  const options = new Map<string, string>();
  tokens.forEach((token, i) => {
    if (token === "=") options.set(foldName(tokens[i - 1] ?? ""), unquote(tokens[i + 1] ?? ""));
  });
  return { name: entry.name, module: foldName(unquote(module)), options };
}

export function isFullText({ module }: VirtualTable): boolean {
  return /^fts[345]$/.test(module);
}

/** The ordinary tables in which a virtual table keeps its data. */
export function shadowTables({ name, module }: VirtualTable): string[] {
  return (SHADOW_SUFFIXES.get(module) ?? []).map((suffix) => `${name}_${suffix}`);
}
