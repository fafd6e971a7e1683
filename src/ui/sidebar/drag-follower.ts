import { Href } from "../../core/addresses/href";
import type { Dragged } from "../../core/facets/ranges/swept";
import { currentHref, navigate } from "../navigation";
import type { FacetLoader } from "./facet-loader";
import { session } from "../session/session";
import { NewestOnly } from "./newest-only";

/** Drawing the rows takes longer than a step may, so they wait until the pointer slows, but not for ever. */
const ROWS_AFTER_REST_MS = 120;
const ROWS_AT_LEAST_EVERY_MS = 500;
/** Counts that are behind the pointer by this long are marked as such. */
const SLOW_STEP_MS = 150;

/** Makes the page follow one drag: the counts at every step, and the address and the rows soon after. */
export class DragFollower {
  private readonly steps = new NewestOnly();
  private readonly ended = new AbortController();
  private rowsTimer: ReturnType<typeof setTimeout> | undefined;
  private rowsShownAt = performance.now();
  private readonly startedAt = currentHref();
  private latest = "";
  /** Where the drag has last taken the address. The whole drag is one entry in the history. */
  private visited: string | undefined;

  constructor(
    private readonly loader: FacetLoader,
    private readonly dragged: Dragged,
  ) {}

  step(href: string): void {
    const { loader } = this;
    const { signal } = this.ended;
    loader.drag((this.latest = href));
    clearTimeout(this.rowsTimer);
    this.rowsTimer = setTimeout(() => this.showRows(), ROWS_AFTER_REST_MS);
    void this.steps.run(async () => {
      const slow = setTimeout(() => signal.aborted || loader.markStale(), SLOW_STEP_MS);
      const outcome = await session.dispatcher?.ask(
        "dragStep",
        loader.rowsAt(href),
        { signal },
        this.dragged,
      );
      clearTimeout(slow);
      if (signal.aborted || !outcome) return;
      if (outcome.problem) {
        loader.markStale();
        loader.giveUp(outcome.problem);
      }
      for (const part of outcome.value ?? []) loader.receive(part);
      if (performance.now() - this.rowsShownAt > ROWS_AT_LEAST_EVERY_MS) setTimeout(() => this.showRows());
    });
  }

  /** @param href Where it ends. Without one, it is undone. */
  finish(href = this.startedAt): void {
    this.stop();
    this.visit(href);
  }

  /** For a drag whose histogram has gone. If its table is still there, the counts go back to those of the address. */
  abandon(): void {
    this.stop();
    const href = currentHref();
    if (Href.parse(href).path === Href.parse(this.startedAt).path) navigate(href, { replace: true });
  }

  private stop(): void {
    this.ended.abort();
    clearTimeout(this.rowsTimer);
    this.loader.draggedTo = undefined;
  }

  private showRows(): void {
    clearTimeout(this.rowsTimer);
    if (this.ended.signal.aborted || this.visited === this.latest) return;
    const hasArrived = this.visited === undefined || this.visited === this.loader.href;
    if (hasArrived) this.visit(this.latest);
    else this.rowsTimer = setTimeout(() => this.showRows(), ROWS_AFTER_REST_MS);
  }

  private visit(href: string): void {
    navigate(href, { replace: this.visited !== undefined });
    [this.visited, this.rowsShownAt] = [href, performance.now()];
  }
}
