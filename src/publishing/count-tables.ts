import { attempt } from "../core/errors";
import { Analyst } from "../core/analysis/analyst";
import { distinctFacets, requestedFacets } from "../core/facets/requested";
import { facetSize } from "../core/facets/facet-settings";
import { tablePath } from "../core/addresses/href";
import type { Instance } from "../core/databases/instance";
import { UNATTENDED } from "../core/requests/job";
import type { AnswerSheet } from "../core/databases/answers";
import { askedAt } from "../core/requests/asked";
import { Request } from "../core/requests/request";
import { select } from "../core/table/selection";
import { Budget } from "../sqlite/budget";
import type { Log } from "./workshop";

/**
 * Counts each table. A view is left alone, since one can run for ever.
 * @param sheet Takes the tables' configured facets.
 */
export async function countTables(
  instance: Instance,
  database: string,
  log: Log,
  sheet?: AnswerSheet,
): Promise<Record<string, number>> {
  const opened = instance.database(database);
  const schema = await opened.schema();
  const tables = schema.entries.filter(({ isView }) => !isView);
  const counts = new Map<string, number>();
  opened.recording = sheet;
  for (const [i, { name }] of tables.entries()) {
    log.progress(`Counting ${database}`, i / tables.length);
    const { problem } = await attempt(async () => {
      const selection = await select(new Request(instance, askedAt(tablePath(database, name)), UNATTENDED));
      const analyst = new Analyst(selection, { budget: () => new Budget() });
      counts.set(name, await analyst.count());
      const limit = facetSize(selection) + 1;
      for (const facet of distinctFacets(requestedFacets(selection))) await analyst.tally(facet, limit);
    });
    if (problem) log.warn(`${database}/${name} could not be counted: ${problem.message}`);
  }
  opened.recording = undefined;
  return Object.fromEntries(counts);
}
