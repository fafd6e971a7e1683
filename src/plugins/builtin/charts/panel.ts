import { html, nothing, render, type TemplateResult } from "lit";
import { formatCount } from "../../../common/counts";
import { messageOf } from "../../../common/errors";
import { nextTurn } from "../../../common/next-turn";
import type { Filter, Inset, RowsDescription } from "../../public";
import { readWishes, withWishes, type Wishes } from "./arguments";
import type { Questions } from "./ask-ahead";
import type { Chart, Layout } from "./chart";
import { changed, choose, MOST_PLACES } from "./choice";
import { controls } from "./controls";
import { makeChart } from "./make-chart";
import { openSource, type ChartContext } from "./source";
import "./panel.css";

/** Where a chart leaves bars out, its button offers all of them if they are no more than this. */
const FEW_ENOUGH = 500;

/** What a panel's last chart leaves to the next, so that the controls and the rows stay put while that is read. */
interface Legacy {
  about?: RowsDescription;
  height: number;
  /** Its settings, and the questions that they led to. */
  asked?: { settings: string; questions: Questions };
}

const legacies = new WeakMap<HTMLElement, Legacy>();
let isExpanded = false;
let figureModule: typeof import("./figure") | undefined;

export function showChart(
  element: HTMLElement,
  context: ChartContext,
  signal: AbortSignal,
  inset?: Inset,
): Promise<void> {
  if (signal.aborted) return Promise.resolve();
  const legacy = legacies.get(element) ?? { height: 0 };
  legacies.set(element, legacy);
  const loading = new ChartPanel(element, context, signal, legacy, inset).load();
  if (inset) return loading;
  const observer = new ResizeObserver(
    ([entry]) => (legacy.height = entry!.contentRect.height || legacy.height),
  );
  observer.observe(element.querySelector(".chart-body")!);
  signal.addEventListener("abort", () => observer.disconnect());
  return loading;
}

async function loadFigure(): Promise<typeof import("./figure")> {
  if (figureModule) return figureModule;
  await nextTurn();
  // Plot would start Intl as it loads, and the two together hold the page for too long.
  new Intl.NumberFormat("en");
  return (figureModule = await import("./figure"));
}

/** The page's own chart: its controls, and the address in which they keep their choices. */
class ChartPanel {
  private chart: Chart | undefined;
  private about: RowsDescription | undefined;
  private readonly wishes: Wishes;

  constructor(
    private readonly element: HTMLElement,
    private readonly context: ChartContext,
    private readonly closed: AbortSignal,
    private readonly legacy: Legacy,
    private readonly inset?: Inset,
  ) {
    this.wishes = readWishes(context.request.args);
    element.classList.add("chart-panel");
  }

  async load(): Promise<void> {
    const attempt = new AbortController();
    const signal = AbortSignal.any([this.closed, attempt.signal]);
    const progress = html`<div class="chart-message chart-progress" style="height: ${this.legacy.height}px">
      <progress aria-label="Reading the rows for the chart"></progress>
      <button type="button" @click=${() => attempt.abort()}>Cancel</button>
    </div>`;
    try {
      this.show(progress);
      const loading = loadFigure();
      const read = async (): Promise<[Chart | string, Layout]> => {
        const source = await openSource(this.context, this.wishes, signal, this.earlierQuestions());
        signal.throwIfAborted();
        this.about = this.legacy.about = source.about;
        this.show(progress);
        const { choice } = choose(this.wishes, source.about);
        return Promise.all([makeChart(source, choice), loading.then(() => choice.type.layout())]);
      };
      // Plot takes as long to load as a million rows do to read, so each goes on during the other.
      const [[chart, layout], { figureOf }] = await Promise.all([read(), loading]);
      if (typeof chart === "string")
        return this.show(html`<p class="chart-message" role="status">${chart}</p>`);
      this.chart = chart;
      const { rowsPath } = this.about!;
      if (this.inset) {
        // A report gives the source itself, and a query's columns are not fields that its other views have.
        const links = rowsPath === undefined ? {} : this.inset;
        return this.show(
          html`${figureOf({ ...chart, source: undefined }, layout, { ...links, signal: this.closed })}`,
        );
      }
      const linkTo =
        rowsPath === undefined ? undefined : (filters: Filter[]) => this.linkTo(rowsPath, filters);
      this.show(html`${figureOf(chart, layout, { linkTo, signal: this.closed })}${this.offerMore(chart)}`);
    } catch (error) {
      this.show(this.failure(attempt.signal.aborted ? undefined : (error as Error)));
      attempt.abort();
    }
  }

  private earlierQuestions(): Questions {
    const settings = JSON.stringify(this.wishes);
    if (this.legacy.asked?.settings !== settings) this.legacy.asked = { settings, questions: new Map() };
    return this.legacy.asked.questions;
  }

  /** A table's chart stays open over fewer rows. A summary's leads to the rows behind the mark. */
  private linkTo(rowsPath: string, filters: Filter[]): string {
    const { loupe, request } = this.context;
    const args = new URLSearchParams(this.about!.summary ? rowsPath.split("?")[1] : request.args);
    args.delete("_next");
    for (const [key, value] of filters) if (!args.getAll(key).includes(value)) args.append(key, value);
    return loupe.urls.link(`${request.path}?${args}`);
  }

  private change(change: Wishes, id: string): void {
    const { loupe, request } = this.context;
    const wishes = changed(choose(this.wishes, this.legacy.about!).choice, change);
    this.element.querySelector<HTMLElement>(`#${id}`)?.focus({ preventScroll: true });
    loupe.navigate(`${request.path}?${withWishes(request.args, wishes)}`);
  }

  private offerMore({ places, placesInAll }: Chart): unknown {
    const shown = places.filter(({ isEmpty }) => !isEmpty).length;
    if (!placesInAll || shown >= MOST_PLACES) return nothing;
    const limit = Math.min(
      placesInAll,
      MOST_PLACES,
      Math.max(shown * 4, placesInAll <= FEW_ENOUGH ? placesInAll : 0),
    );
    return html`<button
      type="button"
      id="chart-more"
      @click=${() => this.change({ limit: String(limit) }, "chart-type")}
    >
      Show ${limit === placesInAll ? "all " : ""}${formatCount(limit)}
    </button>`;
  }

  private show(body: TemplateResult): void {
    // The element may be the next chart's by now.
    if (this.closed.aborted) return;
    const [{ chart }, { about }] = [this, this.legacy];
    const { choice, refusals = [] } = about ? choose(this.wishes, about) : {};
    const warning = html`<div class="notice warning" role="alert">
      <p class="notice-text">${refusals.join(" ")} The default is shown instead.</p>
    </div>`;
    const onToggle = (isOpen: boolean): void => void (isExpanded = isOpen);
    const onChange = (change: Wishes, id: string): void => this.change(change, id);
    const saveButton = (format: "png" | "svg"): TemplateResult =>
      html`<button type="button" ?disabled=${!chart} @click=${() => this.save(format)}>
        Download ${format.toUpperCase()}
      </button>`;
    render(
      html`<div class="chart-body">${this.about && refusals.length > 0 ? warning : nothing}${body}</div>
        <div
          class="chart-controls"
          role="group"
          aria-label="Chart settings"
          ?hidden=${this.inset !== undefined}
        >
          ${about && choice && !this.inset ? html`${controls({ choice, about, chart, isExpanded, onToggle, onChange })}${saveButton("png")}${saveButton("svg")}` : nothing}
        </div>`,
      this.element,
    );
  }

  private async save(format: "png" | "svg"): Promise<void> {
    const { loupe, table } = this.context;
    try {
      const name = table ?? (this.about!.summary ? "summary" : "query");
      await (await import("./download")).downloadChart(this.chart!, name, format);
    } catch (error) {
      loupe.notify(`The chart could not be saved. ${messageOf(error)}`, "error");
    }
  }

  /** With no error, the visitor cancelled. */
  private failure(error?: Error): TemplateResult {
    const cause = /too long|time limit/.test(error?.message ?? "")
      ? "it took longer than the time limit. Filter the rows, or raise the sql_time_limit_ms setting."
      : error?.message;
    return html`<div class="chart-message">
      ${error ? html`<p role="alert">The chart could not be made: ${cause}</p>` : html`<p role="status">The chart was cancelled.</p>`}
      <button type="button" @click=${() => this.load()}>Try again</button>
    </div>`;
  }
}
