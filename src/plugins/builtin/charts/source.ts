import type { PluginApi, RowsContext } from "../../public";
import { namesIn, type Wishes } from "./arguments";
import { askingAhead, type Questions } from "./ask-ahead";
import type { Source } from "./chart";
import { suitsSummary } from "./choice";

export type ChartContext = RowsContext & { loupe: PluginApi };

/**
 * The rows that the page's filters match, or their summary.
 * @param asked What the chart before asked, if it had the same settings.
 */
export async function openSource(
  context: ChartContext,
  wishes: Wishes,
  signal: AbortSignal,
  asked: Questions = new Map(),
): Promise<Source> {
  const { loupe, request, database, table, primaryKeys, sql, params } = context;
  const open = async (source: Parameters<PluginApi["rows"]>[0]): Promise<Source> => {
    const given = loupe.rows(source, { signal });
    const rows = typeof source === "string" ? askingAhead(given, asked) : given;
    return { rows, about: await rows.describe(namesIn(wishes)) };
  };
  const isQuery =
    table === undefined && primaryKeys.length === 0 && !/\/-\/(result|summary)(\/|$)/.test(request.path);
  if (isQuery && !request.args.has("_agg")) return open({ database, sql, params });
  const source = await open(`${request.path}?${request.args}`);
  const { summary } = source.about;
  if (!summary || suitsSummary(wishes, summary)) return source;
  // A scatter or a histogram of a summary is of its own rows, as if they were a query's.
  const own = await open({ database, sql, params });
  const fields = own.about.fields.map((field) => ({
    ...field,
    notation: [...summary.keys, ...summary.figures].find(({ heading }) => heading === field.heading)
      ?.notation,
  }));
  return { ...own, about: { ...own.about, fields, source: source.about.source } };
}
