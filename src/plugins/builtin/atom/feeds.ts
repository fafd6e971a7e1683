import type { PluginApi, PublishContext, RowsContext } from "../../public";
import { feedXml } from "./feed-xml";

interface CannedQuery {
  sql: string;
  title?: string;
  write?: boolean;
}

export const hasFeedColumns = (columns: string[]): boolean =>
  ["atom_id", "atom_title", "atom_updated"].every((name) => columns.includes(name));

async function cannedQueries(loupe: PluginApi, database: string): Promise<[string, CannedQuery][]> {
  const config = (await (await loupe.fetch("/-/config.json")).json()) as {
    databases?: Record<string, { queries?: Record<string, CannedQuery> }>;
  };
  return Object.entries(config.databases?.[database]?.queries ?? {});
}

export async function feedAt(
  { request, database, table, rows, sql }: RowsContext,
  loupe: PluginApi,
): Promise<string> {
  const [name, canned] =
    (await cannedQueries(loupe, database)).find(
      ([one]) => `${loupe.urls.table(database, one)}.atom` === request.path,
    ) ?? [];
  const unsafe = loupe.config()?.allow_unsafe_html_in_canned_queries as
    true | Record<string, string[]> | undefined;
  const address = [request.path, request.args.toString()].filter(Boolean).join("?");
  return feedXml({
    // A published site does not know where it will be hosted, and a feed's id must not change when it moves.
    id: `urn:loupe:feed:${encodeURIComponent(address)}`,
    self: `./${address.slice(request.path.lastIndexOf("/") + 1)}`,
    title: canned?.title ?? request.args.get("_feed_title") ?? name ?? table ?? sql,
    rows,
    keepsAllHtml: name !== undefined && (unsafe === true || Boolean(unsafe?.[database]?.includes(name))),
  });
}

/** The tables, views and canned queries that may have a feed's columns, and each query's SQL. */
async function candidates(loupe: PluginApi, database: string): Promise<Map<string, string>> {
  const { rows } = await loupe.query(
    database,
    "select name from sqlite_master where type in ('table', 'view') and sql like '%atom\\_id%' escape '\\'",
  );
  const tables = rows.map(({ name }) => String(name));
  const queries = (await cannedQueries(loupe, database)).filter(
    ([, { sql, write }]) => !write && ["atom_id", ...tables].some((word) => sql.includes(word)),
  );
  return new Map([
    ...queries.map(([name, { sql }]) => [name, sql] as const),
    ...tables.map((name) => [name, ""] as const),
  ]);
}

/** A feed reader runs no script, so each feed is a file at the address that Datasette gave it. */
export async function publishFeeds({ loupe, addFile }: PublishContext & { loupe: PluginApi }): Promise<void> {
  for (const database of loupe.databases) {
    for (const [name, sql] of await candidates(loupe, database)) {
      const path = `${loupe.urls.table(database, name)}.atom`;
      const response = await loupe.fetch(path);
      const text = await response.text();
      // With its parameters empty it may have no entries, and would look like a feed that never changes.
      const needsArguments =
        /(?<![:\w]):[a-z]\w*/i.test(sql.replace(/'[^']*'/g, "")) && !text.includes("<entry>");
      if (response.ok && !needsArguments) addFile(path.slice(1), text);
      else if (!response.ok && ![403, 404].includes(response.status))
        loupe.notify(`The feed ${path} was not written. Correct its query, which gave: ${text}`, "warning");
    }
  }
}
