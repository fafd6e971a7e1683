import { foldName } from "../../common/fold-name";
import { Href } from "../../core/addresses/href";
import { parseRoute } from "../../core/addresses/routes";
import { viewsIn } from "../../core/reports/body";
import type { SavedReport } from "../../storage/saved-reports";
import { opensAllOf } from "../session/kept-sources";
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

/**
 * Those that were written on the files that are open, or have a view of a table that is, as a newer file's would be.
 * A database's name says little, since all imported files make one called `data`.
 */
export async function aboutOpenData(reports: SavedReport[]): Promise<SavedReport[]> {
  if (!session.hasDatabases) return [];
  const tables = await tablesOpen();
  return reports.filter(
    ({ search, config }) =>
      opensAllOf(location.search, search) ||
      viewsIn(config.body).some(({ address }) => {
        const { database, table } = parseRoute(Href.parse(address)) ?? {};
        return table !== undefined && tables.has(keyOf(database, table));
      }),
  );
}
