import type { ReactiveControllerHost } from "lit";
import type { Outcome, Problem } from "../../core/errors";
import type { FacetResult } from "../../core/facets/results";
import type { Suggestion } from "../../core/facets/suggest";
import type { SummaryPart } from "../../core/facets/summary";
import type { TablePage } from "../../core/pages/table-page";
import { afterPaint, LatestWork } from "../element";
import { session } from "../session";

/** A table page's count, facets and suggestions. The page before's stay in view until these arrive. */
export class TableSummary {
  count: Outcome<number> | undefined;
  isCounting = false;
  facets = new Map<string, Outcome<FacetResult>>();
  /** The facets that are still being counted. */
  stale = new Set<string>();
  suggestions: Suggestion[] | undefined;
  private readonly work: LatestWork;

  constructor(private readonly host: ReactiveControllerHost) {
    this.work = new LatestWork(host);
  }

  get isBusy(): boolean {
    return this.isCounting || this.stale.size > 0;
  }

  async load(page: TablePage, isSameTable: boolean): Promise<void> {
    const signal = this.work.begin();
    if (!isSameTable)
      [this.count, this.facets, this.suggestions] = [undefined, new Map<string, never>(), undefined];
    this.isCounting = true;
    this.stale = new Set(page.facets.map(({ id }) => id));
    const onPart = (part: SummaryPart): void => this.receive(part);
    // A worker that is running counts while the rows are drawn. One that must start would delay them.
    if (!session.running?.backend.hasStarted("side")) await afterPaint();
    const outcome = await session.site?.call("side", "summary", [page.href], { signal, onPart });
    if (outcome?.problem && this.work.isLatest(signal)) this.giveUp(outcome.problem);
  }

  cancel(): void {
    this.work.cancel();
  }

  private receive(part: SummaryPart): void {
    if (part.kind === "count") [this.count, this.isCounting] = [part.outcome, false];
    if (part.kind === "suggestions") this.suggestions = part.suggestions;
    if (part.kind === "facet") {
      this.facets = new Map(this.facets).set(part.id, part.outcome);
      this.stale = new Set([...this.stale].filter((id) => id !== part.id));
    }
    this.host.requestUpdate();
  }

  private giveUp(problem: Problem): void {
    if (this.isCounting) this.receive({ kind: "count", outcome: { problem } });
    for (const id of this.stale) this.receive({ kind: "facet", id, outcome: { problem } });
    this.receive({ kind: "suggestions", suggestions: [] });
  }
}
