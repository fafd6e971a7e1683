import type { Dispatcher } from "../../dispatch/dispatcher";
import type { Action, Panel, Plugin } from "../../plugins/public";
import { session } from "../session/session";

interface ColumnDetails {
  columnName: string;
  columnType: string;
  columnNotNull: boolean;
  isPk: boolean;
}

/** What a script written for Datasette registers. */
interface ScriptPlugin {
  version?: unknown;
  makeAboveTablePanelConfigs?(): Panel[];
  makeColumnActions?(column: ColumnDetails): Action[];
}

function asPlugin(script: ScriptPlugin): Plugin {
  return {
    aboveTablePanels: ({ table }) => (table === undefined ? [] : script.makeAboveTablePanelConfigs?.()),
    async columnActions({ loupe, database, table, column }) {
      if (!script.makeColumnActions) return [];
      const sql = `select type, "notnull", pk from pragma_table_xinfo(:table) where name = :column`;
      const [found] = (await loupe.query(database, sql, { table, column })).rows;
      return script.makeColumnActions({
        columnName: column,
        columnType: String(found?.type ?? ""),
        columnNotNull: Boolean(found?.notnull),
        isPk: Boolean(found?.pk),
      });
    },
  };
}

function add({ registry }: Dispatcher, name: string, script: ScriptPlugin): void {
  registry.add({ name, code: { url: name, source: "" }, plugin: asPlugin(script), isTrusted: false });
}

/** The `detail` of `datasette_init`. */
export const datasetteManager = {
  VERSION: "1.0a37",
  plugins: new Map<string, ScriptPlugin>(),
  selectors: {
    tableWrapper: ".table-wrapper",
    table: "table.rows-and-columns",
    tableHeaders: "table.rows-and-columns th",
    aboveTablePanel: "section.panel",
    filterRows: "loupe-filter-bar",
    facetResults: "loupe-facet-panel [data-column]",
    jsonExportLink: "loupe-export-dialog a[href*=json]",
  },
  registerPlugin(name: string, script: ScriptPlugin): void {
    datasetteManager.plugins.set(name, script);
    add(session.running!.dispatcher, name, script);
    session.dispatchEvent(new Event("plugins"));
  },
};

/** A script runs once, but each opening of the sources has its own plugins. */
export function restoreScriptPlugins(dispatcher: Dispatcher): void {
  for (const [name, script] of datasetteManager.plugins) add(dispatcher, name, script);
}
