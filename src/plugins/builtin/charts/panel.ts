import { html, nothing, render, type TemplateResult } from "lit";
import { nextTurn } from "../../../common/next-turn";
import type { Chart } from "./chart";
import { choose, readWishes, wishesOf, withChoice, type Choice, type Setting } from "./choice";
import { readColumns, type ChartColumn } from "./columns";
import { controls } from "./controls";
import { readChart } from "./data";
import { linkBars } from "./links";
import { colorOf, shorten } from "./look";
import { rowsOf, type ChartContext } from "./source";
import "./panel.css";

/** A control changes the address, which replaces the panel. The next one takes over the focus at once. */
let handover: { sql: string; columns: ChartColumn[]; setting: Setting } | undefined;

export function showChart(element: HTMLElement, context: ChartContext, signal: AbortSignal): Promise<void> {
  if (signal.aborted) return Promise.resolve();
  const previous = handover?.sql === context.sql ? handover : undefined;
  handover = undefined;
  const loading = new ChartPanel(element, context, signal, previous?.columns).load();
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
  private drawChart: typeof import("./draw").drawChart | undefined;
  private readonly canvas = Object.assign(document.createElement("div"), { className: "chart-canvas" });

  constructor(
    private readonly element: HTMLElement,
    private readonly context: ChartContext,
    private readonly closed: AbortSignal,
    private columns?: ChartColumn[],
  ) {
    element.classList.add("chart-panel");
    const observer = new ResizeObserver(() => this.draw());
    observer.observe(this.canvas);
    closed.addEventListener("abort", () => observer.disconnect());
  }

  async load(): Promise<void> {
    const attempt = new AbortController();
    const rows = rowsOf(this.context, AbortSignal.any([this.closed, attempt.signal]));
    const progress = html`<div class="chart-message chart-progress">
      <progress aria-label="Reading the rows for the chart"></progress>
      <button type="button" @click=${() => attempt.abort()}>Cancel</button>
    </div>`;
    let hasFailed = false;
    try {
      this.show(progress);
      const read = async (): Promise<Chart | string> => {
        this.columns ??= await readColumns(rows, this.context);
        if (!hasFailed) this.show(progress);
        return readChart(rows, this.chosen(this.columns).choice);
      };
      // Plot takes as long to load as a million rows do to read, so each goes on during the other.
      const [chart, { drawChart }] = await Promise.all([read(), loadDrawing()]);
      this.drawChart = drawChart;
      if (typeof chart === "string")
        return this.show(html`<p class="chart-message" role="status">${chart}</p>`);
      this.chart = chart;
      this.show(this.figure(chart));
    } catch (error) {
      hasFailed = true;
      if (!this.closed.aborted)
        this.show(this.failure(attempt.signal.aborted ? undefined : (error as Error)));
    }
  }

  private chosen(columns: ChartColumn[]): { choice: Choice; refusals: string[] } {
    return choose(readWishes(this.context.request.args), columns);
  }

  private change(setting: Setting, value: string): void {
    const { loupe, request, sql } = this.context;
    const columns = this.columns!;
    const wishes = { ...wishesOf(this.chosen(columns).choice), [setting]: value || undefined };
    // One of a summary's figures may add up where the last did not.
    if (setting === "y" && columns[0]?.role) wishes.aggregate = undefined;
    // Columns that suit one type seldom suit the next, so it starts from its own defaults.
    const { choice } = choose(setting === "type" ? { type: value, color: wishes.color } : wishes, columns);
    handover = { sql, columns, setting };
    loupe.navigate(`${request.path}?${withChoice(request.args, choice)}`);
  }

  private show(body: TemplateResult): void {
    render(html`${this.columns ? this.toolbar(this.columns) : nothing}${body}`, this.element);
  }

  private toolbar(columns: ChartColumn[]): TemplateResult {
    const { choice, refusals } = this.chosen(columns);
    const save = async (): Promise<void> =>
      (await import("./download")).downloadChart(this.chart!, this.context.table ?? "query");
    const warning = html`<div class="notice warning" role="alert">
      <p class="notice-text">${refusals.join(" ")} The default is shown instead. Choose another above.</p>
    </div>`;
    return html`<div class="cluster chart-controls">
        ${controls(choice, columns, (setting, value) => this.change(setting, value))}
        <button type="button" class="push" ?disabled=${!this.chart} @click=${save}>Download SVG</button>
      </div>
      ${refusals.length > 0 ? warning : nothing}`;
  }

  private figure(chart: Chart): TemplateResult {
    const entries = chart.series.map(
      (value) =>
        html`<li><span style="background: ${colorOf(chart, value)}"></span>${shorten(value, 30)}</li>`,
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
    const svg = this.drawChart!(this.chart, { width, height, hasTips: true });
    linkBars(svg, this.chart, this.context);
    this.canvas.replaceChildren(svg);
  }
}
