import { html, nothing, render, type TemplateResult } from "lit";
import { nextTurn } from "../../../common/next-turn";
import { readWishes, withWishes, type Setting, type Wishes } from "./arguments";
import type { Chart, Layout, Source } from "./chart";
import { choose, wishesOf } from "./choice";
import { controls } from "./controls";
import { linkBars } from "./links";
import { shorten } from "./look";
import { openSource, type ChartContext } from "./source";
import "./panel.css";

/** A control changes the address, which replaces the panel. The next one takes over the focus at once. */
let handover: { sql: string; source: Source; setting: Setting } | undefined;

export function showChart(element: HTMLElement, context: ChartContext, signal: AbortSignal): Promise<void> {
  if (signal.aborted) return Promise.resolve();
  const previous = handover?.sql === context.sql ? handover : undefined;
  handover = undefined;
  const loading = new ChartPanel(element, context, signal, previous?.source).load();
  if (previous) element.querySelector<HTMLElement>(`#chart-${previous.setting}`)?.focus();
  return loading;
}

async function loadDrawing(): Promise<typeof import("./draw")> {
  await nextTurn();
  // Plot would start Intl as it loads, and the two together hold the page for too long.
  new Intl.NumberFormat("en");
  return import("./draw");
}

class ChartPanel {
  private chart: Chart | undefined;
  private drawChart: ((size: Parameters<Layout>[1]) => SVGSVGElement) | undefined;
  private readonly wishes: Wishes;
  private readonly canvas = Object.assign(document.createElement("div"), { className: "chart-canvas" });

  constructor(
    private readonly element: HTMLElement,
    private readonly context: ChartContext,
    private readonly closed: AbortSignal,
    private source?: Source,
  ) {
    this.wishes = readWishes(context.request.args);
    element.classList.add("chart-panel");
    const observer = new ResizeObserver(() => this.draw());
    observer.observe(this.canvas);
    closed.addEventListener("abort", () => observer.disconnect());
  }

  async load(): Promise<void> {
    const attempt = new AbortController();
    const signal = AbortSignal.any([this.closed, attempt.signal]);
    const progress = html`<div class="chart-message chart-progress">
      <progress aria-label="Reading the rows for the chart"></progress>
      <button type="button" @click=${() => attempt.abort()}>Cancel</button>
    </div>`;
    try {
      this.show(progress);
      const read = async (): Promise<Chart | string> => {
        this.source = await openSource(this.context, this.wishes, signal);
        if (!signal.aborted) this.show(progress);
        const { choice } = choose(this.wishes, this.source.about);
        const reading = await choice.type.read(this.source, choice);
        if (typeof reading === "string") return reading;
        return { ...reading, type: choice.type, title: `${reading.y.heading} by ${reading.x.heading}` };
      };
      // Plot takes as long to load as a million rows do to read, so each goes on during the other.
      const [chart, { drawChart }] = await Promise.all([read(), loadDrawing()]);
      if (typeof chart === "string")
        return this.show(html`<p class="chart-message" role="status">${chart}</p>`);
      const layout = await chart.type.layout();
      [this.chart, this.drawChart] = [chart, (size) => drawChart(chart, layout, size)];
      this.show(this.figure(chart));
    } catch (error) {
      if (!this.closed.aborted)
        this.show(this.failure(attempt.signal.aborted ? undefined : (error as Error)));
      attempt.abort();
    }
  }

  private change(setting: Setting, value: string): void {
    const { loupe, request, sql } = this.context;
    const source = this.source!;
    const wishes = { ...wishesOf(choose(this.wishes, source.about).choice), [setting]: value || undefined };
    // Fields that suit one type seldom suit the next, so it starts from its own defaults.
    const next =
      setting === "type"
        ? { type: value, color: wishes.color }
        : wishesOf(choose(wishes, source.about).choice);
    handover = { sql, source, setting };
    loupe.navigate(`${request.path}?${withWishes(request.args, next)}`);
  }

  private show(body: TemplateResult): void {
    render(html`${this.source ? this.toolbar(this.source) : nothing}${body}`, this.element);
  }

  private toolbar({ about }: Source): TemplateResult {
    const { choice, refusals } = choose(this.wishes, about);
    const save = async (): Promise<void> =>
      (await import("./download")).downloadChart(this.chart!, this.context.table ?? "query");
    const warning = html`<div class="notice warning" role="alert">
      <p class="notice-text">${refusals.join(" ")} The default is shown instead. Choose another above.</p>
    </div>`;
    return html`<div class="cluster chart-controls">
        ${controls(choice, about, (setting, value) => this.change(setting, value))}
        <button type="button" class="push" ?disabled=${!this.chart} @click=${save}>Download SVG</button>
      </div>
      ${refusals.length > 0 ? warning : nothing}`;
  }

  private figure(chart: Chart): TemplateResult {
    const entries = chart.series
      .filter(({ label }) => label)
      .map(
        ({ label, color }) => html`<li><span style="background: ${color}"></span>${shorten(label, 30)}</li>`,
      );
    return html`${
        entries.length > 0
          ? html`<ul class="chart-legend cluster plain-list" aria-label="Colours">
              ${entries}
            </ul>`
          : nothing
      }
      ${this.canvas}
      <p class="chart-notes soft" role="status">${chart.title}. ${chart.notes.join(" ")}</p>`;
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

  private draw(): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!this.chart || width === 0) return;
    const svg = this.drawChart!({ width, height });
    if (this.source!.isAddressed && !this.source!.about.summary) linkBars(svg, this.chart, this.context);
    this.canvas.replaceChildren(svg);
  }
}
