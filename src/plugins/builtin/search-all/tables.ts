import { foldName } from "../../../common/fold-name";
import type { PluginApi } from "../../public";

export interface Searchable {
  database: string;
  table: string;
}

interface Config {
  databases?: Record<string, { tables?: Record<string, { fts_table?: string; hidden?: boolean }> }>;
}

const FULL_TEXT = /^\s*create\s+virtual\s+table\b.*?\busing\s+fts\d/is;
const CONTENT = /\bcontent\s*=\s*(?:"((?:[^"]|"")*)"|'((?:[^']|'')*)'|\[([^\]]*)\]|`([^`]*)`|([^\s,)]+))/i;

/** The tables and views that have a full-text index, and that the visitor may see. */
export async function searchableTables(loupe: PluginApi): Promise<Searchable[]> {
  const config = (await (await loupe.fetch("/-/config.json")).json()) as Config;
  const found: Searchable[] = [];
  for (const database of loupe.databases) {
    const listing =
      "select name, sql from sqlite_master where type in ('table', 'view') order by name collate nocase";
    const { exactRows } = await loupe.query(database, listing, {}, { limit: 100_000 });
    const entries = exactRows as [name: string, sql: string][];
    // An index that names no content table holds the text itself, and one that names an empty one holds none.
    const indexed = entries
      .filter(([, sql]) => FULL_TEXT.test(sql))
      .map(
        ([name, sql]) =>
          CONTENT.exec(sql)
            ?.findLast((part) => part !== undefined)
            ?.replace(/(["'])\1/g, "$1") ?? name,
      );
    const tables = config.databases?.[database]?.tables ?? {};
    const servingOthers = Object.values(tables).map(({ fts_table }) => fts_table);
    for (const [table] of entries) {
      const { fts_table, hidden } = tables[table] ?? {};
      const hasIndex =
        fts_table ??
        (indexed.some((name) => foldName(name) === foldName(table)) && !servingOthers.includes(table));
      if (hasIndex && !hidden && (await loupe.allowed("view-table", { database, table })))
        found.push({ database, table });
    }
  }
  return found;
}
