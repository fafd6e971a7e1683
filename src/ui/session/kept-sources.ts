import { parseAddress } from "../../sources/address";
import { SITE_BASE } from "../site-address";
import { savedQueries, savedReports } from "./kept-queries";

// What the visitor has kept names its data, which may be other than what is open, or have been given another name.

/** With no file named, the data is the site's own. */
function sourcesIn(search: string): string[] {
  const named = parseAddress(search, SITE_BASE.href).inputs.map((input) =>
    input.kind === "link" ? input.url : input.id,
  );
  return named.length > 0 ? named : [""];
}

/** Whether one query string opens all the files that another does. */
export function opensAllOf(search: string, other: string): boolean {
  const sources = sourcesIn(search);
  return sourcesIn(other).every((source) => sources.includes(source));
}

/** Moves queries and reports to a database's new name. @param searchBefore What was open while it had the old one. */
export async function followRenaming(was: string, name: string, searchBefore: string): Promise<void> {
  const taken = (await savedQueries.of(name)).map((query) => query.name);
  for (const query of await savedQueries.of(was))
    if (!taken.includes(query.name)) await savedQueries.save({ ...query, database: name }, !query.isPrivate);
  for (const report of await savedReports.all()) {
    if (!opensAllOf(searchBefore, report.search)) continue;
    const { withDatabaseRenamed } = await import("../../core/reports/arrange");
    const config = { ...report.config, body: withDatabaseRenamed(report.config.body, was, name) };
    await savedReports.save({ ...report, config, search: location.search }, !report.isPrivate);
  }
}
