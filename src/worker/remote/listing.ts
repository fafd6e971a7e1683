import { own } from "../../core/config/lookup";
import type { Instance } from "../../core/databases/instance";
import type { Asked } from "../../core/requests/asked";
import { UNATTENDED, type Job } from "../../core/requests/job";
import { Request } from "../../core/requests/request";
import { select } from "../../core/table/selection";
import type { HashedFile } from "../../sqlite/bytes/remote/hashed-files";
import { addressKey } from "../protocol";

/** Enough to find a page's rows, however low the setting. */
const LEAST_UNASKED_BYTES = 2e6;

/**
 * Before the page of a remote table: says what it may fetch without asking, and starts on the downloads that it
 * would otherwise make one after another.
 * @param agreedTo The addresses for which the visitor has accepted a large download.
 */
export function prepareListing(
  instance: Instance,
  asked: Asked,
  agreedTo: string[] | undefined,
  signal: AbortSignal,
): Job["listing"] {
  if (asked.route?.key !== undefined || asked.route?.database === undefined) return undefined;
  if (asked.route.table !== undefined) headStart(instance, asked, signal).catch(() => undefined);
  if (agreedTo?.includes(addressKey(asked))) return { mostBytes: Infinity };
  return { mostBytes: Math.max(LEAST_UNASKED_BYTES, instance.settings.max_whole_download_mb * 1e6) };
}

async function headStart(instance: Instance, asked: Asked, signal: AbortSignal): Promise<void> {
  const { route, pairs } = asked;
  const [database, name] = [instance.database(route!.database!), route!.table!];
  const schema = await database.schema();
  const given = pairs.filter(([, value]) => value !== "");
  const valuesOf = (...keys: string[]): string[] =>
    given.flatMap(([key, value]) => (keys.includes(key) ? value : []));
  const index = valuesOf("_search").length > 0 ? schema.fullTextIndex(name) : undefined;
  if (index?.module === "fts5") await instance.engines.secondary;

  const { published } = database.file;
  const table = own(published?.tables, name);
  if (!table) return;
  const filtered = given.filter(([key]) => !key.startsWith("_")).map(([key]) => key.replace(/__\w+$/, ""));
  const needed = [...filtered, ...valuesOf("_sort", "_sort_desc", "_then", "_then_desc")];
  // An index may find the rows, or so few that no column is needed.
  const indexed = await database.connection.all({
    sql: `select name from pragma_table_info(:name) where pk = 1 union all select part.name
      from pragma_index_list(:name) as list, pragma_index_info(list.name) as part where seqno = 0`,
    params: { name },
  });
  if (needed.some((column) => !own(table.columns, column) || indexed.flat().includes(column))) return;
  // Those of the whole table were counted when it was published.
  const isFiltered = index !== undefined || filtered.length > 0;
  if (isFiltered && valuesOf("_nofacet").length === 0) {
    const configured = database.tableConfig(name).facets ?? [];
    needed.push(
      ...configured.flatMap((one) => (typeof one === "string" ? one : Object.values(one))),
      ...valuesOf("_facet"),
    );
  }
  const files: HashedFile[] = needed.flatMap((column) => own(table.columns, column) ?? []);
  if (files.length > 0 && table.rowids) files.push(table.rowids);
  for (const file of files) published!.files.prefetch(file, signal);
  if (!isFiltered || valuesOf("_group", "_agg").length > 0) return;

  // The store keeps the rows that it finds, so the count that follows the page has nothing left to do.
  const job = { ...UNATTENDED, signal, pause: () => Promise.resolve(signal.throwIfAborted()) };
  const { TableCounts } = await import("../../core/facets/table-facets");
  await new TableCounts(await select(new Request(instance, asked, job))).count();
}
