import { html, nothing, render } from "lit";
import type { Chart, Layout } from "./chart";
import { drawPanes, legendOf } from "./draw";
import { pointable, type Links } from "./pointing";
import "./figure.css";

export interface FigureOptions extends Links {
  /** Ends its watch on its own width. */
  signal: AbortSignal;
}

const heightFor = (width: number): number => Math.max(240, Math.min(width * 0.42, 340));

/** A chart with its title, legend, notes and source, which fits whatever holds it. It knows nothing of the page. */
export function figureOf(chart: Chart, layout: Layout, { signal, ...links }: FigureOptions): HTMLElement {
  const figure = Object.assign(document.createElement("figure"), { className: "chart-figure" });
  const canvas = Object.assign(document.createElement("div"), { className: "chart-canvas" });
  const entries = legendOf(chart).map(
    ({ label, color }) =>
      html`<li><span class="chart-swatch" style="background: ${color}"></span><bdi>${label}</bdi></li>`,
  );
  render(
    html`<figcaption class="chart-title">${chart.title}</figcaption>
      ${
        entries.length > 0
          ? html`<ul class="chart-legend cluster plain-list" aria-label=${chart.seriesHeading ?? "Colours"}>
              ${entries}
            </ul>`
          : nothing
      }
      ${canvas}
      <p class="chart-notes soft" role="status">${chart.notes.join(" ")}</p>
      ${chart.source ? html`<p class="chart-source soft">Source: ${chart.source}</p>` : nothing}`,
    figure,
  );

  let drawnWidth = 0;
  const draw = (): void => {
    const width = canvas.clientWidth;
    if (width === 0 || width === drawnWidth) return;
    drawnWidth = width;
    canvas.replaceChildren(
      ...drawPanes(chart, layout, width, heightFor(width)).map((pane) => pointable(chart, pane, links)),
    );
  };
  // A line with no height is watched, since drawing changes the height of the canvas itself.
  const ruler = figure.appendChild(document.createElement("div"));
  const observer = new ResizeObserver(() => (drawnWidth === 0 ? draw() : requestAnimationFrame(draw)));
  observer.observe(ruler);
  signal.addEventListener("abort", () => observer.disconnect());
  return figure;
}
