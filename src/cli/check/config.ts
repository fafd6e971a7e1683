import { own } from "../../core/config/lookup";
import type { Config, QueryConfig, TableConfig } from "../../core/config/schema";
import type { Database } from "../../core/databases/database";
import type { Instance } from "../../core/databases/instance";
import { attempt } from "../../core/errors";
import { pragmaAsQuery } from "../../core/query/pragma";
import { findColumn, type Table } from "../../core/schema/table-info";
import { findBuiltin } from "../../plugins/builtins";
import { TOKENS_PLUGIN } from "../../publishing/project";
import { pythonPackage } from "../inputs/python-plugins";

/** The keys that each of these built-in plugins reads. */
const PLUGIN_KEYS: Record<string, string> = {
  "datasette-atom": "allow_unsafe_html_in_canned_queries",
  "datasette-block-robots": "allow_only_index disallow literal",
  "datasette-cluster-map": "latitude_column longitude_column tile_layer tile_layer_options",
  "datasette-haversine": "",
  "datasette-json-html": "",
  "datasette-render-markdown": "columns patterns extensions extra_tags extra_attrs",
  "datasette-search-all": "",
  "datasette-sitemap": "base_url database query sql",
  "datasette-template-sql": "",
  "loupe-charts": "",
};
const MARKDOWN_EXTENSIONS = /tables|fenced_code|sane_lists|nl2br|GithubFlavored/;

/** @param ownNames The site's JavaScript plugins. */
export function pluginDifferences(config: Config, ownNames: string[]): string[] {
  const databases = Object.values(config.databases ?? {});
  const levels = [config, ...databases, ...databases.flatMap(({ tables }) => Object.values(tables ?? {}))];
  return levels.flatMap(({ plugins = {} }) =>
    Object.entries(plugins).flatMap(([name, settings]) => {
      if (name === TOKENS_PLUGIN || ownNames.includes(name)) return [];
      const builtin = findBuiltin(name)?.name;
      if (!builtin)
        return [
          name.startsWith("datasette")
            ? pythonPackage(name)
            : `plugins.${name} is for a plugin that is not installed. Add it with --install or --plugins-dir, or remove the key.`,
        ];
      // A built-in one reads its config under its own name only.
      const known = builtin === name ? own(PLUGIN_KEYS, name)?.split(" ") : [];
      const extensions =
        name === "datasette-render-markdown" ? [settings.extensions ?? []].flat().map(String) : [];
      return [
        ...Object.keys(settings)
          .filter((key) => known && !known.includes(key))
          .map((key) => `plugins.${name}.${key} is not used by Loupe's version of that plugin. Remove it.`),
        ...extensions
          .filter((one) => !MARKDOWN_EXTENSIONS.test(one))
          .map(
            (one) =>
              `The Markdown extension ${one} is not available, so its syntax shows as text. Write that part as HTML, and take the extension out of the config.`,
          ),
      ];
    }),
  );
}

function absentColumns(table: Table, config: TableConfig): [key: string, column: string][] {
  const named = {
    facets: config.facets?.flatMap((facet) => (typeof facet === "string" ? facet : Object.values(facet))),
    sort: config.sort,
    sort_desc: config.sort_desc,
    label_column: config.label_column,
    sortable_columns: config.sortable_columns,
  };
  const exists = (name: string): boolean =>
    Boolean(findColumn(table, name)) || Object.hasOwn(config.formulas ?? {}, name);
  // A field such as `sold:year` or `shop.town` starts with a column or a formula.
  const isField = (name: string): boolean =>
    exists(name) || [...name.matchAll(/[.:]/g)].some(({ index }) => exists(name.slice(0, index)));
  return Object.entries(named).flatMap(([key, columns]) =>
    [columns ?? []]
      .flat()
      .filter((column) => !isField(column))
      .map((column): [string, string] => [key, column]),
  );
}

/** @param instance With no rules applied. */
export async function nameDifferences(config: Config, instance: Instance): Promise<string[]> {
  const found: string[] = [];
  for (const [name, { tables = {} }] of Object.entries(config.databases ?? {})) {
    const schema = await instance.find(name)?.schema();
    if (!schema)
      found.push(
        `databases.${name} is not used, since there is no database of that name. A database is named after its file: correct the key, or remove it.`,
      );
    for (const [table, settings] of schema ? Object.entries(tables) : []) {
      const key = `databases.${name}.tables.${table}`;
      const { value, problem } = await attempt(() => schema!.table(table));
      if (problem)
        found.push(
          `${key} is not used. ${problem.message.replace(/\.?$/, ".")} Correct the key, or remove it.`,
        );
      else
        found.push(
          ...absentColumns(value, settings).map(
            ([setting, column]) =>
              `${key}.${setting} names ${column}, which is not a column there. Its columns are ${value.columns.map((one) => one.name).join(", ")}.`,
          ),
        );
    }
  }
  return found;
}

/** Compiles it, and runs nothing. */
async function queryFault(database: Database, { sql, write }: QueryConfig): Promise<string | undefined> {
  if (write && !/^\s*(insert|update|delete|replace)\b/i.test(sql)) return undefined;
  // The connection compiles only what starts as a query does.
  const compiled = write ? `with _unused as (select 1) ${sql}` : pragmaAsQuery(sql);
  const { problem } = await attempt(() => database.connection.run({ sql: compiled }, () => undefined));
  return problem?.message;
}

const adviceFor = (fault: string): string =>
  fault.includes("no such function")
    ? "Add the function in a JavaScript plugin's prepareConnection, or do without it."
    : "Correct its SQL, or remove it.";

/** @param instance As an anonymous visitor has it. */
export function downloadDifferences({ databases, settings }: Instance): string[] {
  const rule = settings.allow_download ? "The view-database-download rule" : "allow_download: false";
  return databases
    .filter(
      (one) =>
        one.allows("view-database") && !(settings.allow_download && one.allows("view-database-download")),
    )
    .map(
      ({ name }) =>
        `${rule} only hides a link: anyone can still fetch every public table of ${name}, since a static site is its files. Give what must stay private an allow rule, and remove the setting.`,
    );
}

/** @param instance With the plugins' SQL functions. */
export async function queryDifferences(instance: Instance): Promise<string[]> {
  const found: string[] = [];
  for (const [name, { queries = {} }] of Object.entries(instance.config.databases ?? {})) {
    const database = instance.find(name);
    for (const [query, settings] of database ? Object.entries(queries) : []) {
      const fault = await queryFault(database!, settings);
      if (fault)
        found.push(
          `The canned query ${name}/${query} will fail: ${fault.replace(/\.?$/, ".")} ${adviceFor(fault)}`,
        );
      else if (settings.write)
        found.push(
          `The canned query ${name}/${query} writes, which changes only each visitor's own copy. Their changes will never reach you, so remove it or link to a form elsewhere.`,
        );
    }
  }
  return found;
}
