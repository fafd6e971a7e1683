import { own } from "../core/config/lookup";
import type { Addenda, ExtraCondition } from "../core/extensions";
import type { Site, SiteRequest } from "./site";

/** What plugins and magic parameters add to a request. It is undefined at once where nothing could. */
export function addendaFor(site: Site, request: SiteRequest): Promise<Addenda> | undefined {
  const { database, table, key } = site.parseRoute(request.href) ?? {};
  if (database === undefined || table === undefined || key !== undefined) return undefined;
  const query = own(own(site.config.databases, database)?.queries, table);
  if (query) {
    if (!`${query.sql} ${query.on_success_message_sql}`.includes(":_")) return undefined;
    return import("./magic").then(async ({ magicParameters }) => ({
      magic: await magicParameters(site, request, database, table, query),
    }));
  }
  return site.registry.has("filtersFromRequest") ? conditionsFor(site, request, database, table) : undefined;
}

async function conditionsFor(
  { registry }: Site,
  request: SiteRequest,
  database: string,
  table: string,
): Promise<Addenda> {
  const filters = await registry.items("filtersFromRequest", { request, database, table });
  const conditions = filters.map(
    ({ value: { where, params = {}, description, argument } }): ExtraCondition => ({
      where: String(where),
      params: Object.fromEntries(Object.entries(params).map(([name, value]) => [name, String(value)])),
      description: String(description ?? where),
      pair: request.href.pairs.find(([key]) => key === argument),
    }),
  );
  return { conditions };
}
