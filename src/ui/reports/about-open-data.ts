import { foldName } from "../../common/fold-name";
import { Href } from "../../core/addresses/href";
import { parseRoute } from "../../core/addresses/routes";
import { viewsIn } from "../../core/reports/body";
import { parseAddress } from "../../sources/address";
import type { SavedReport } from "../../storage/saved-reports";
import { SITE_BASE } from "../session/services";
import { session } from "../session/session";

const keyOf = (database = "", table = ""): string => JSON.stringify([database, foldName(table)]);

/** The tables and canned queries that are open, for each state of the databases. */
const openTables = new WeakMap<object, Set<string>>();

async function tablesOpen(): Promise<Set<string>> {
  const { runner } = await session.whenOpen();
  const { spec } = runner;
  if (openTables.has(spec)) return openTables.get(spec)!;
  const { value } = await runner.call("resources", []);
  const keys = new Set(
    value?.flatMap(({ database, table }) => (table === undefined ? [] : keyOf(database, table))),
  );
  if (value) openTables.set(spec, keys);
  return keys;
}

/** With no file named, the data is the site's own. */
function sourcesIn(search: string): string[] {
  const named = parseAddress(search, SITE_BASE.href).inputs.map((input) =>
    input.kind === "link" ? input.url : input.id,
  );
  return named.length > 0 ? named : [""];
}

/**
 * Those that were written on the files that are open, or have a view of a table that is, as a newer file's would be.
 * A database's name says little, since all imported files make one called `data`.
 */
export async function aboutOpenData(reports: SavedReport[]): Promise<SavedReport[]> {
  if (!session.hasDatabases) return [];
  const [tables, sources] = [await tablesOpen(), sourcesIn(location.search)];
  return reports.filter(
    ({ search, config }) =>
      sourcesIn(search).every((source) => sources.includes(source)) ||
      viewsIn(config.body).some(({ address }) => {
        const { database, table } = parseRoute(Href.parse(address)) ?? {};
        return table !== undefined && tables.has(keyOf(database, table));
      }),
  );
}
