import { FORMATS } from "../core/addresses/routes";
import { summaryIn } from "../core/addresses/result-routes";
import { own } from "../core/config/lookup";
import type { Config } from "../core/config/schema";
import type { Addenda, ExtraCondition } from "../core/requests/asked";
import type { PluginRegistry } from "../plugins/registry";
import type { MagicContext } from "./magic";
import { parseRequest, type ParsedRequest } from "./request";

/** What plugins and magic parameters add to a request. It is undefined at once where nothing could. */
export function addendaFor(
  context: MagicContext & { config: Config },
  request: ParsedRequest,
): Promise<Addenda> | undefined {
  const summary = summaryIn(request.route);
  if (summary) {
    const inner = parseRequest(summary.toString(), FORMATS, { headers: request.headers });
    return addendaFor(context, inner)?.then((ofSummary) => ({ ofSummary }));
  }
  const { database, table, key } = request.route ?? {};
  if (database === undefined || table === undefined || key !== undefined) return undefined;
  const query = own(own(context.config.databases, database)?.queries, table);
  if (query) {
    if (!`${query.sql} ${query.on_success_message_sql}`.includes(":_")) return undefined;
    return import("./magic").then(async ({ magicParameters }) => ({
      magic: await magicParameters(context, request, database, table, query),
    }));
  }
  const { registry } = context;
  return registry.has("filtersFromRequest") ? conditionsFor(registry, request, database, table) : undefined;
}

async function conditionsFor(
  registry: PluginRegistry,
  request: ParsedRequest,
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
