import type { Outcome, Problem } from "../../core/errors";
import type { Suggestion } from "../../core/facets/suggest";
import type { FacetCounts, CountsPart } from "../../core/facets/table-facets";
import type { TablePage } from "../../core/pages/table-page";
import type { Dispatcher } from "../../dispatch/dispatcher";
import { afterPaint, LatestWork, type LightElement } from "../widgets/element";
import { session } from "../session/session";
import { Lag } from "./lag";

interface Run {
  href: string;
  dispatcher: Dispatcher | undefined;
  signal: AbortSignal;
  /** What arrived before the page did. */
  parts: CountsPart[];
  onPart(part: CountsPart): void;
  outcome: Promise<Outcome<unknown> | undefined>;
}

/** A table page's count, facets and suggestions. The page before's stay in view until these arrive. */
export class FacetLoader {
  count: Outcome<number> | undefined;
  isCounting = false;
  facets = new Map<string, Outcome<FacetCounts>>();
  /** The facets that are still being counted. */
  stale = new Set<string>();
  suggestions: Suggestion[] | undefined;
  /** The latest address, which is ahead of the page while its rows load. A quick second click builds on it. */
  href = "";
  /** Set during a drag, which then brings the counts itself. */
  draggedTo: string | undefined;
  private ids: string[] = [];
  private database = "";
  private early: Run | undefined;
  /** The run whose counts are painted, and whose suggestions have yet to be asked for. */
  private counted: Run | undefined;
  private readonly work: LatestWork;
  private readonly linksLag: Lag;

  /** @param rowsAt Gives the address of the rows to count, where the page's own is not that, as a report's is not. */
  constructor(
    private readonly host: LightElement,
    readonly rowsAt = (href: string): string => href,
  ) {
    this.work = new LatestWork(host);
    this.linksLag = new Lag(host);
  }

  get isBusy(): boolean {
    return this.isCounting || this.stale.size > 0;
  }

  /** Starts counting for the page that is on its way, so that it can be painted with its rows. */
  anticipate(href: string): void {
    if (this.draggedTo !== undefined) return;
    this.href = href;
    if (this.hasWorker) this.early = this.begin(href);
    this.linksLag.start();
  }

  /** @param after What the counting waits for. */
  async load(
    page: Pick<TablePage, "database" | "href" | "facets">,
    isSameTable: boolean,
    after?: Promise<void>,
  ): Promise<void> {
    const { early } = this;
    this.linksLag.end();
    this.early = undefined;
    [this.database, this.href, this.ids] = [page.database, page.href, page.facets.map(({ id }) => id)];
    if (isSameTable && this.draggedTo !== undefined) return;
    if (!isSameTable)
      [this.count, this.facets, this.suggestions] = [undefined, new Map<string, never>(), undefined];
    this.markStale();
    const isForThisPage =
      early?.href === page.href && early.dispatcher === session.dispatcher && !early.signal.aborted;
    // A new table's columns must be read, which would take the page's core from it where there are only two.
    const isCrowded = !isSameTable && navigator.hardwareConcurrency < 3;
    const run = isForThisPage
      ? early
      : this.begin(page.href, isCrowded ? Promise.all([after, afterPaint()]) : after);
    run.onPart = (part) => this.receive(part);
    for (const part of run.parts) this.receive(part);
    const outcome = await run.outcome;
    if (!this.work.isLatest(run.signal)) return;
    if (outcome?.problem) return this.giveUp(outcome.problem);
    await afterPaint();
    this.counted = run;
    this.host.requestUpdate();
  }

  /** Looks for facets to suggest, once for each page. Nobody waits for these, so they come after all else. */
  async suggest(): Promise<void> {
    const run = this.counted;
    this.counted = undefined;
    if (!run) return;
    const outcome = await run.dispatcher?.ask("suggestions", run.href, { signal: run.signal });
    if (!this.work.isLatest(run.signal)) return;
    this.suggestions = outcome?.value ?? [];
    this.host.requestUpdate();
  }

  drag(href: string): void {
    if (this.draggedTo === undefined) this.work.begin();
    // Where the page had caught up, the columns' pictures may be under way, and must give way.
    if ((this.draggedTo ?? this.href) === this.href) this.host.requestUpdate();
    this.draggedTo = href;
  }

  markStale(): void {
    [this.isCounting, this.stale] = [true, new Set(this.ids)];
    this.host.requestUpdate();
  }

  cancel(): void {
    this.work.cancel();
  }

  private get hasWorker(): boolean {
    return session.running?.backend.hasStarted("counts", this.database) ?? false;
  }

  private begin(href: string, after?: Promise<unknown>): Run {
    const [signal, { dispatcher }] = [this.work.begin(), session];
    const count = async (): Promise<Outcome<unknown> | undefined> => {
      if (after) await after;
      // A worker that is running counts while the rows are drawn. One that must start would delay them.
      if (!this.hasWorker) await afterPaint();
      return dispatcher?.ask("counts", this.rowsAt(href), { signal, onPart: (part) => run.onPart(part) });
    };
    const parts: CountsPart[] = [];
    const run: Run = {
      href,
      dispatcher,
      signal,
      parts,
      onPart: (part) => parts.push(part),
      outcome: count(),
    };
    return run;
  }

  receive(part: CountsPart): void {
    if (part.kind === "count") [this.count, this.isCounting] = [part.outcome, false];
    if (part.kind === "facet") {
      this.facets = new Map(this.facets).set(part.id, part.outcome);
      this.stale = new Set([...this.stale].filter((id) => id !== part.id));
    }
    this.host.requestUpdate();
  }

  giveUp(problem: Problem): void {
    if (this.isCounting) this.receive({ kind: "count", outcome: { problem } });
    for (const id of this.stale) this.receive({ kind: "facet", id, outcome: { problem } });
    this.suggestions = [];
    this.host.requestUpdate();
  }
}
