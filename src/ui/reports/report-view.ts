import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import type { About } from "../../core/config/lookup";
import { attempt, type Outcome, type Problem } from "../../core/errors";
import type { Inset } from "../../plugins/public";
import { CANCELLED } from "../../worker/cancelled";
import { link } from "../navigation";
import { drawPanel } from "../plugins/panels";
import { session } from "../session/session";
import { credits } from "../widgets/about";
import { busyBox } from "../widgets/busy";
import { LatestWork, LightElement } from "../widgets/element";
import { errorBox, noticeBox } from "../widgets/notice";
import type { FilteredView } from "../../core/reports/filtering";
import { readView, type ViewData } from "./read-view";
import { rowsOrFigures } from "./view-content";
import { ownFilters, plainTitle } from "./view-words";
import "./report-view.css";

/** A view starts to load this far before it is scrolled to. */
const LEAD = "200px";

/** What a view's chart needs of the report. It is drawn again when `state` changes, since its links hold that. */
export type ViewLinks = Inset & { state?: string };

interface Shown {
  /** Its notes are shown with its numbers, and never with older ones. */
  view: FilteredView;
  outcome: Outcome<ViewData>;
}

/** One table, summary, chart, map or query, with no controls. It loads once it is in sight. */
@customElement("loupe-report-view")
export class ReportViewElement extends LightElement {
  /** Absent while the report works out which of its filters reach this view. */
  @property({ attribute: false }) view: FilteredView | undefined;
  @property({ attribute: false }) caption = "";
  @property({ attribute: false }) links: ViewLinks = {};
  /** The credits that the report gives, which are not repeated here. */
  @property({ attribute: false }) credited: About["credits"] = [];
  /** Whether it is an embed's only view, and so must say all about itself. */
  @property({ attribute: false }) isAlone = false;
  /** The editor's controls. */
  @property({ attribute: false }) tools: unknown = nothing;
  @state() private shown: Shown | undefined;
  @state() private isLoading = false;
  private isInSight = false;
  /** What the latest load was for. */
  private asked: unknown[] = [];
  private loading: Promise<void> = Promise.resolve();
  private readonly work = new LatestWork(this);
  private readonly panel = new LatestWork(this);
  private readonly sight = new IntersectionObserver(
    (entries) => {
      this.isInSight = entries.at(-1)!.isIntersecting;
      this.requestUpdate();
    },
    { rootMargin: LEAD },
  );

  override connectedCallback(): void {
    super.connectedCallback();
    // Leaving the document, as in a move, ended its work.
    this.asked = [];
    this.sight.observe(this);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.sight.disconnect();
  }

  /** A write gives the workers a new spec. */
  private get wanted(): unknown[] {
    const { view, links } = this;
    const linkState = view?.address.includes("_panel=") && links.state;
    return [view?.address, linkState, session.dispatcher?.runner.spec];
  }

  private get isBehind(): boolean {
    return this.wanted.some((part, i) => part !== this.asked[i]);
  }

  override willUpdate(): void {
    if (this.isInSight || this.isAlone) void this.catchUp();
    const { shown, view } = this;
    if (shown && view && shown.view.address === view.address) shown.view = view;
  }

  /** Loads it, in sight or not. */
  async catchUp(): Promise<void> {
    if (this.view && this.isBehind) this.loading = this.load(this.view);
    await this.loading;
  }

  private async load(view: FilteredView): Promise<void> {
    const signal = this.work.begin();
    [this.asked, this.isLoading] = [this.wanted, true];
    const dispatcher = await session.whenOpen();
    let outcome = await attempt(() => readView(dispatcher, view.address, signal)).catch(() => ({
      problem: CANCELLED,
      value: undefined,
    }));
    const drawn = outcome.value?.panel && !signal.aborted && (await this.drawUnseen(outcome.value, signal));
    if (!this.work.isLatest(signal)) return;
    if (signal.aborted) outcome = { problem: CANCELLED, value: undefined };
    const shownUntil = this.panel.begin();
    if (drawn && !signal.aborted) drawn.show(shownUntil);
    [this.shown, this.isLoading] = [{ view, outcome }, false];
    await this.updateComplete;
  }

  /** It is drawn unseen, over the one before, so that a new filter never blanks the view. */
  private async drawUnseen(
    { panel }: ViewData,
    cancelled: AbortSignal,
  ): Promise<{ show(until: AbortSignal): void }> {
    const element = Object.assign(document.createElement("div"), { className: "report-panel is-coming" });
    const life = new AbortController();
    const end = (): void => {
      life.abort();
      element.remove();
    };
    cancelled.addEventListener("abort", end);
    await this.updateComplete;
    if (!cancelled.aborted) this.querySelector(".report-panels")!.append(element);
    await drawPanel(panel!, element, life.signal, this.links);
    return {
      show(until) {
        cancelled.removeEventListener("abort", end);
        until.addEventListener("abort", () => {
          if (element.contains(document.activeElement)) element.parentElement!.focus({ preventScroll: true });
          end();
        });
        element.classList.remove("is-coming");
      },
    };
  }

  override render(): TemplateResult {
    const { shown, view, isAlone, isLoading } = this;
    const { value: data, problem } = shown?.outcome ?? {};
    const isChart = data?.panel?.value.id === "chart";
    const isSummary = data?.page.kind === "table" && data.page.grouping !== undefined;
    const title = this.caption || (data && !isChart ? plainTitle(data.page) : "");
    const filters = data && !this.caption ? ownFilters(data.page) : [];
    const where =
      filters.length > 0 ? html`<p class="report-note">Where ${filters.join(", and ")}</p>` : nothing;
    // The quiet ones go under a chart, whose bars must not move from beneath the pointer.
    const notes = (areWarnings: boolean): unknown =>
      shown?.view.notes
        .filter(({ isWarning }) => isWarning === areWarnings)
        .map(({ text }) => html`<p class="report-note ${areWarnings ? "is-warning" : "soft"}">${text}</p>`);
    const explore = html`<a
      class="report-explore"
      href=${link(view?.exploreHref ?? "/")}
      aria-label="Explore ${title}"
      >Explore</a
    >`;
    return html`<figure
      class="report-view ${title ? "is-titled" : ""} ${isSummary ? "is-summary" : ""} ${data?.isFigures && !data.panel ? "is-figures" : ""}"
      aria-busy=${isLoading || this.isBehind}
    >
      <figcaption ?hidden=${!title}>${title}</figcaption>
      ${isAlone || !view ? nothing : explore} ${this.tools} ${isChart ? nothing : where} ${notes(true)}
      ${data?.warnings.map((text) => noticeBox({ level: "error", text }))}
      <div class="report-content ${shown ? "" : `is-unloaded ${shapeOf(view?.address ?? "")}`}">
        <div class="report-panels" tabindex="-1"></div>
        ${problem ? this.failure(problem) : data && !data.panel ? rowsOrFigures(data, title) : nothing}
      </div>
      ${isChart ? where : nothing} ${notes(false)} ${data ? this.footnotes(data) : nothing}
      ${isLoading ? busyBox({ label: "Loading" }, () => this.work.cancel()) : nothing}
      <p class="report-unprinted soft">This had not loaded. Use the report's own Print button.</p>
    </figure>`;
  }

  private footnotes({ notes, page }: ViewData): TemplateResult {
    const isCredited = (credit: About["credits"][number]): boolean =>
      this.credited.some(({ kind, text }) => kind === credit.kind && text === credit.text);
    return html`${notes.length > 0 ? html`<p class="report-note soft">${notes.join(" ")}</p>` : nothing}
    ${credits({ credits: page.about.credits.filter((credit) => !isCredited(credit)) })}`;
  }

  private failure({ cause, message, status }: Problem): TemplateResult {
    const retry = {
      label: "Try again",
      run: () => void (this.view && (this.loading = this.load(this.view))),
    };
    if (cause === "cancelled")
      return noticeBox({ level: "info", text: "Loading was cancelled.", action: retry });
    return errorBox(
      `This view cannot be shown. ${message}`,
      status > 500 || cause === "time" ? retry : undefined,
    );
  }
}

/** For the room that is kept for a view before it has loaded. */
function shapeOf(address: string): string {
  return /[?&]_agg=/.test(address) && !/[?&]_(group|pivot|panel)=/.test(address) ? "is-short" : "";
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-report-view": ReportViewElement;
  }
}
