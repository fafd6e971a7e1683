import { keepAllowedTags } from "../../common/allowed-html";
import { MEMORY_DATABASE } from "../../core/addresses/href";
import { mergeConfigs } from "../../core/config/merge";
import type { Config } from "../../core/config/schema";
import { unwrap } from "../../core/errors";
import { linksAsConfig } from "../../publishing/links-config";
import type { Schematic } from "../../publishing/access/leaving-out";
import { SCHEMA_SQL, toSchemaObject } from "../../publishing/access/removal";
import { shownOf, type OpenDatabase } from "../../sources/open-database";
import { withoutFinalSemicolon } from "../../sqlite/sql-text";
import { keptReportsAsConfig } from "../reports/kept-reports";
import { identity } from "../session/identity";
import { savedQueries } from "../session/kept-queries";
import type { Running } from "../session/session";
import { formulasUsedOn } from "../stored/formulas";
import { ownFiles } from "./own-files";

/** All that this tab could publish. */
export interface Inventory {
  databases: Schematic[];
  /** With the visitor's links, formulas, saved queries and reports in it. */
  config: Config;
  files: [name: string, url: string][];
}

/** Whether anything that is open could be read only with a token. */
export function tookToken({ opened }: Running): boolean {
  const isPrivate = (database: OpenDatabase): unknown => {
    const { source, file, copy } = database;
    const sendsToken = "remote" in source && "headers" in source.remote && source.remote.headers;
    return sendsToken || [file, copy, shownOf(database)].some((one) => one?.isPrivate);
  };
  return (
    identity.value.unlocked !== undefined ||
    opened.databases.some(isPrivate) ||
    opened.otherFiles.some((file) => file.isPrivate)
  );
}

/** A link's HTML is cleaned as it is shown. In the new site it would be the site's own, so it is cleaned now. */
function withCleanDescriptions(config: Config, trusted: Config): Config {
  const written = JSON.stringify(trusted);
  return JSON.parse(JSON.stringify(config), (key, value: unknown) =>
    key === "description_html" && typeof value === "string" && !written.includes(JSON.stringify(value))
      ? keepAllowedTags(value)
      : value,
  ) as Config;
}

/** The visitor's saved queries on one database, as canned ones. */
async function queriesOn({ backend }: Running, name: string): Promise<Config> {
  const queries: [string, { sql: string }][] = [];
  for (const { sql, params, isPrivate, name: title } of await savedQueries.of(name)) {
    // Every set of dropped files is called `data`, so one that does not compile here was written about another.
    const trial = {
      database: name,
      sql: `select 1 from (${withoutFinalSemicolon(sql)}\n) limit 0`,
      params,
      limit: 0,
    };
    if (!isPrivate && !(await backend.call("pluginQuery", [trial])).problem) queries.push([title, { sql }]);
  }
  return queries.length > 0 ? { databases: { [name]: { queries: Object.fromEntries(queries) } } } : {};
}

function formulasOn(database: OpenDatabase): Config[] {
  return formulasUsedOn(database).map(({ table, name, formula }) => ({
    databases: { [database.source.name]: { tables: { [table]: { formulas: { [name]: formula } } } } },
  }));
}

export async function takeInventory(running: Running): Promise<Inventory> {
  const { opened, backend, dispatcher } = running;
  const databases: Schematic[] = [];
  const work: Config[] = [];
  for (const database of opened.databases) {
    const { name } = database.source;
    const query = { database: name, sql: SCHEMA_SQL, params: {}, limit: Infinity };
    const objects = unwrap(await backend.call("pluginQuery", [query])).rows.map(toSchemaObject);
    databases.push({ name, objects, keys: unwrap(await backend.call("linkOverview", [name])).declared });
    work.push(...formulasOn(database), await queriesOn(running, name));
  }
  // Queries that join the databases are saved on this one.
  if (databases.length > 1 || backend.spec.memory || opened.config.memory)
    work.push(await queriesOn(running, MEMORY_DATABASE));
  const { files, config: customisations } = ownFiles(running);
  const config = mergeConfigs(
    withCleanDescriptions(opened.config, dispatcher.environment.trustedConfig),
    linksAsConfig(unwrap(await backend.call("links", []))),
    ...work,
    { memory: backend.spec.memory || undefined },
  );
  const reports = { ...config.reports, ...(await keptReportsAsConfig()) };
  return {
    databases,
    files,
    config: { ...config, ...customisations, reports: Object.keys(reports).length > 0 ? reports : undefined },
  };
}
