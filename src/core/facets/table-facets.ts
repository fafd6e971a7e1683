import type { Budget } from "../../sqlite/budget";
import { attempt, RequestError, type Outcome } from "../errors";
import { REMOTE_BYTES, startBudget } from "../requests/job";
import type { Selection } from "../table/selection";
import { countValues, searchValues, type ValueCounts } from "./compared";
import { RANGE } from "./facet-types";
import { countRanges, rangesJson, type RangeCounts } from "./ranges/range-facet";
import { swept, type Dragged } from "./ranges/swept";
import { distinctFacets, requestedFacets, type Facet } from "./requested";
import { wantsSuggestions } from "./facet-settings";
import { facetResult, type FacetResult } from "./results";
import { Scope } from "./scope";
import { suggestDates, suggestFacets, type Suggestion } from "./suggest";

export type FacetCounts = ValueCounts | RangeCounts;

/** The slow parts of a table's page. */
export class TableCounts {
  readonly facets: Facet[];
  private readonly scope: Scope;

  /** @param withFacets False when only the count is wanted, so that no column is read for nothing. */
  constructor(
    private readonly selection: Selection,
    withFacets = true,
  ) {
    this.facets = withFacets ? requestedFacets(selection) : [];
    this.scope = new Scope(selection, {
      expected: this.facets.map(({ column }) => column),
      budget: this.facetBudget,
    });
  }

  /** Undefined when `_nocount` declines it. */
  async count(): Promise<Outcome<number> | undefined> {
    const { request } = this.selection;
    if (request.href.flag("_nocount")) return undefined;
    return attempt(() => this.scope.analyst.count(() => request.budget(undefined, REMOTE_BYTES.count)));
  }

  /** For JSON. */
  facet(facet: Facet): Promise<Outcome<FacetResult>> {
    const { selection, scope } = this;
    return attempt(async () =>
      facet.type === RANGE
        ? { results: await rangesJson(scope, facet.column), truncated: false }
        : facetResult(selection, facet, scope.analyst, this.facetBudget),
    );
  }

  /** For the page. */
  compared(facet: Facet, isDragged = false): Promise<Outcome<FacetCounts>> {
    const { scope } = this;
    return attempt<FacetCounts>(() =>
      facet.type === RANGE ? countRanges(scope, facet.column, !isDragged) : countValues(scope, facet),
    );
  }

  search(id: string, text: string): ReturnType<typeof searchValues> {
    const facet = this.facets.find((one) => one.id === id);
    if (!facet) throw new RequestError("That facet is no longer open.");
    return searchValues(this.scope, facet, text);
  }

  async suggestions(): Promise<Suggestion[]> {
    if (!wantsSuggestions(this.selection)) return [];
    const { job, instance } = this.selection.request;
    const budget = startBudget(job, instance.settings.facet_suggest_time_limit_ms, REMOTE_BYTES.suggestions);
    // Overrunning so short a limit is no reason to end the worker, and lose its cache.
    job.watch(instance.settings.sql_time_limit_ms);
    return suggestFacets(this.selection, requestedFacets(this.selection), this.scope.analyst, budget);
  }

  private readonly facetBudget = (): Budget => {
    const { request } = this.selection;
    return request.budget(request.instance.settings.facet_time_limit_ms, REMOTE_BYTES.facet);
  };
}

export type CountsPart =
  | { kind: "count"; outcome: Outcome<number> | undefined }
  | { kind: "facet"; id: string; outcome: Outcome<FacetCounts> };

/** Reports each part as soon as it is known. */
export async function reportCounts(
  selection: Selection,
  report: (part: CountsPart) => void,
  isDragged = false,
): Promise<void> {
  const counts = new TableCounts(selection);
  report({ kind: "count", outcome: await counts.count() });
  for (const facet of distinctFacets(counts.facets)) {
    await selection.request.job.pause();
    report({ kind: "facet", id: facet.id, outcome: await counts.compared(facet, isDragged) });
  }
}

/** For the page, which offers more than Datasette's JSON does. */
export async function suggestionsFor(selection: Selection): Promise<Suggestion[]> {
  const suggestions = await new TableCounts(selection).suggestions();
  const dates = wantsSuggestions(selection) ? await suggestDates(selection) : [];
  return [...suggestions, ...dates];
}

/** One step of a drag. Its parts come together, so that no frame mixes two steps. */
export async function countDragStep(selection: Selection, dragged: Dragged): Promise<CountsPart[]> {
  const parts: CountsPart[] = [];
  await reportCounts(swept(selection, dragged), (part) => parts.push(part), true);
  return parts;
}
