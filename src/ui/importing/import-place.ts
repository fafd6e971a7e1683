import { databasePath, Href, tablePath } from "../../core/addresses/href";
import type { ImportedTable, ImportReport } from "../../importers/types";

/** What a page has to do with an import. */
export interface Place {
  tables: ImportedTable[];
  /** Whether the page is the import's first sight. Elsewhere only a doubt is worth the room. */
  isHome: boolean;
}

export function placeOf(
  address: string,
  database: string,
  report: ImportReport,
  all: ImportReport[],
): Place | undefined {
  const { path, pairs } = Href.parse(address);
  const isBare = pairs.length === 0;
  const own = report.tables.find(({ name }) => tablePath(database, name) === path);
  // A stack is spoken for by its first file.
  if (own) return { tables: [own], isHome: isBare && !(own.stackedBy && !own.readings) };
  const { tables } = report;
  const home = databasePath(database);
  const isOneTable = all.flatMap((one) => one.tables).length === 1 && tables.length === 1;
  if (path === "/" || path === home) return { tables, isHome: isBare && !(isOneTable && path === home) };
  // A query may sum a column that is in doubt.
  return path.startsWith(`${home}/-/query`) ? { tables, isHome: false } : undefined;
}
