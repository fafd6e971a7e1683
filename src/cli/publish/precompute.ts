import { attempt } from "../../core/errors";
import { Analyst } from "../../core/analysis/analyst";
import { distinctFacets, facetSize, requestedFacets } from "../../core/facets/requested";
import { tablePath } from "../../core/addresses/href";
import type { Instance } from "../../core/databases/instance";
import { UNATTENDED } from "../../core/requests/job";
import { packTally, type Precomputed } from "../../core/databases/precomputed";
import { askedAt } from "../../core/requests/asked";
import { Request } from "../../core/requests/request";
import { select } from "../../core/table/selection";
import { Budget } from "../../sqlite/budget";
import { progress, warn } from "../terminal";

/** Counts each table and its configured facets. A view is left alone, since one can run for ever. */
export async function precompute(instance: Instance, database: string): Promise<Precomputed> {
  const schema = await instance.database(database).schema();
  const tables = schema.entries.filter(({ isView }) => !isView);
  const counts = new Map<string, number>();
  const facets = new Map<string, Precomputed["facets"][string]>();
  for (const [i, { name }] of tables.entries()) {
    progress(`Counting ${database}`, i / tables.length);
    const { problem } = await attempt(async () => {
      const selection = await select(new Request(instance, askedAt(tablePath(database, name)), UNATTENDED));
      const analyst = new Analyst(selection, { budget: () => new Budget() });
      counts.set(name, await analyst.count());
      const limit = facetSize(selection) + 1;
      for (const facet of distinctFacets(requestedFacets(selection))) {
        const tallies = (await analyst.tally(facet, limit)).map(packTally);
        facets.set(name, { ...facets.get(name), [facet.id]: { limit, tallies } });
      }
    });
    if (problem) warn(`${database}/${name} could not be counted: ${problem.message}`);
  }
  return { counts: Object.fromEntries(counts), facets: Object.fromEntries(facets) };
}
