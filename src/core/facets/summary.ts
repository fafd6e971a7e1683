import type { Budget } from "../../sqlite/budget";
import { Analyst } from "../analysis/analyst";
import { attempt, type Outcome } from "../errors";
import { REMOTE_BYTES, startBudget } from "../requests/job";
import type { Selection } from "../table/selection";
import { distinctFacets, requestedFacets, type Facet, wantsSuggestions } from "./requested";
import { facetResult, type FacetResult } from "./results";
import { suggestFacets, type Suggestion } from "./suggest";

/** The slow parts of a table's page. */
export class Summary {
  readonly facets: Facet[];
  private readonly analyst: Analyst;

  /** @param withFacets False when only the count is wanted, so that no column is read for nothing. */
  constructor(
    private readonly selection: Selection,
    withFacets = true,
  ) {
    this.facets = withFacets ? requestedFacets(selection) : [];
    this.analyst = new Analyst(selection, {
      expected: this.facets.map(({ column }) => column),
      budget: this.facetBudget,
    });
  }

  /** Undefined when `_nocount` declines it. */
  async count(): Promise<Outcome<number> | undefined> {
    const { request } = this.selection;
    if (request.href.flag("_nocount")) return undefined;
    return attempt(() => this.analyst.count(() => request.budget(undefined, REMOTE_BYTES.count)));
  }

  facet(facet: Facet): Promise<Outcome<FacetResult>> {
    return attempt(() => facetResult(this.selection, facet, this.analyst, this.facetBudget));
  }

  async suggestions(): Promise<Suggestion[]> {
    if (!wantsSuggestions(this.selection)) return [];
    const { job, instance } = this.selection.request;
    const budget = startBudget(job, instance.settings.facet_suggest_time_limit_ms, REMOTE_BYTES.suggestions);
    // Overrunning so short a limit is no reason to end the worker, and lose its cache.
    job.watch(instance.settings.sql_time_limit_ms);
    return suggestFacets(this.selection, requestedFacets(this.selection), this.analyst, budget);
  }

  private readonly facetBudget = (): Budget => {
    const { request } = this.selection;
    return request.budget(request.instance.settings.facet_time_limit_ms, REMOTE_BYTES.facet);
  };
}

export type SummaryPart =
  | { kind: "count"; outcome: Outcome<number> | undefined }
  | { kind: "facet"; id: string; outcome: Outcome<FacetResult> }
  | { kind: "suggestions"; suggestions: Suggestion[] };

/** Reports each part as soon as it is known. */
export async function summarize(selection: Selection, report: (part: SummaryPart) => void): Promise<void> {
  const { job } = selection.request;
  const summary = new Summary(selection);
  report({ kind: "count", outcome: await summary.count() });
  for (const facet of distinctFacets(summary.facets)) {
    await job.pause();
    report({ kind: "facet", id: facet.id, outcome: await summary.facet(facet) });
  }
  await job.pause();
  report({ kind: "suggestions", suggestions: await summary.suggestions() });
}
