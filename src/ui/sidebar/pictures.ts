import type { ReactiveController, ReactiveControllerHost } from "lit";
import { Href } from "../../core/addresses/href";
import type { Outcome } from "../../core/errors";
import type { Picture, PicturePart } from "../../core/facets/columns/pictures";
import { afterPaint, LatestWork } from "../widgets/element";
import { session } from "../session/session";

/** The arguments that change how rows are shown, and not which. */
const PRESENTATION =
  /^_(next|size|sort|sort_desc|then|then_desc|relevance|col|nocol|panel|labels?|facet(_[a-z]+)?|nosuggest)$/;
/** Columns this near to the view are drawn too, so that a little scrolling finds them ready. */
const MARGIN = "80px";

/** The pictures of the columns that are in view. They wait for the rows, the open facets and a panel, and give way to them. */
export class Pictures implements ReactiveController {
  private readonly known = new Map<string, { rows: string; outcome: Outcome<Picture> }>();
  private readonly inView = new Set<string>();
  private readonly work: LatestWork;
  private observer: IntersectionObserver | undefined;
  private readonly observed = new WeakSet<Element>();
  private href = "";
  /** Names the rows that the pictures should be of. */
  private rows = "";
  private writes = 0;
  /** The columns whose download the visitor has just agreed to. */
  private agreed: string[] = [];
  private mayRun = false;
  private isRunning = false;
  private readonly noteWrite = (): void => void this.writes++;

  constructor(private readonly host: ReactiveControllerHost & HTMLElement) {
    this.work = new LatestWork(host);
    host.addController(this);
  }

  /** It may be that of the rows before. */
  of(column: string): Outcome<Picture> | undefined {
    return this.known.get(column)?.outcome;
  }

  isStale(column: string): boolean {
    return this.inView.has(column) && this.known.get(column)?.rows !== this.rows;
  }

  get stale(): string[] {
    return [...this.inView].filter((column) => this.isStale(column));
  }

  /** @param mayRun False while something that matters more is being worked out. */
  follow(href: string, mayRun: boolean): void {
    const rows = `${this.writes} ${Href.parse(href)
      .keeping(([key]) => !PRESENTATION.test(key))
      .toString()}`;
    if (rows !== this.rows || !mayRun) this.work.cancel();
    [this.href, this.rows, this.mayRun] = [href, rows, mayRun];
  }

  /** The columns in view whose pictures need more of a remote file, each with its download if it has one. */
  get unfetched(): { column: string; bytes: number | undefined }[] {
    return [...this.inView].flatMap((column) => {
      const problem = this.of(column)?.problem;
      return problem?.cause === "bytes" && !this.isStale(column)
        ? { column, bytes: problem.download?.bytes }
        : [];
    });
  }

  download(): void {
    this.agreed = this.unfetched.filter(({ bytes }) => bytes).map(({ column }) => column);
    for (const column of this.agreed) this.known.delete(column);
    this.host.requestUpdate();
  }

  hostConnected(): void {
    session.addEventListener("data", this.noteWrite);
  }

  hostDisconnected(): void {
    session.removeEventListener("data", this.noteWrite);
    this.observer?.disconnect();
  }

  hostUpdated(): void {
    this.observer ??= new IntersectionObserver((entries) => this.noteView(entries), {
      root: this.host.parentElement,
      rootMargin: MARGIN,
    });
    for (const element of this.host.querySelectorAll("[data-pictured]")) {
      if (!this.observed.has(element)) this.observer.observe(element);
      this.observed.add(element);
    }
    void this.draw();
  }

  private noteView(entries: IntersectionObserverEntry[]): void {
    for (const { target, isIntersecting } of entries) {
      const column = target.getAttribute("data-pictured")!;
      if (isIntersecting) this.inView.add(column);
      else this.inView.delete(column);
      if (!target.isConnected) this.observer!.unobserve(target);
    }
    this.host.requestUpdate();
  }

  private async draw(): Promise<void> {
    if (
      this.isRunning ||
      !this.mayRun ||
      !this.host.isConnected ||
      !session.dispatcher ||
      this.stale.length === 0
    )
      return;
    const [signal, { rows, href }] = [this.work.begin(), this];
    const keep = (column: string, outcome: Outcome<Picture>): void => {
      this.known.set(column, { rows, outcome });
      this.host.requestUpdate();
    };
    this.isRunning = true;
    await afterPaint();
    const agreed = this.agreed.splice(0);
    const mayDownload = agreed.length > 0;
    const columns = mayDownload ? agreed : this.stale;
    const options = { signal, onPart: ({ column, outcome }: PicturePart) => keep(column, outcome) };
    const problem = (await session.dispatcher?.ask("pictures", href, options, columns, mayDownload))?.problem;
    if (problem && problem.cause !== "cancelled")
      for (const column of columns) if (this.known.get(column)?.rows !== rows) keep(column, { problem });
    this.isRunning = false;
    this.host.requestUpdate();
  }
}
