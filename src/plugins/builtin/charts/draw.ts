import * as Plot from "@observablehq/plot";
import type { Chart, Layout, Series, Spot } from "./chart";
import { FONT_FAMILY, FONT_SIZE } from "./text";

export interface DrawnPane {
  svg: SVGSVGElement;
  spots(): Spot[];
}

/** Text and axes take the page's colours, so a chart follows light and dark without being drawn again. */
export function drawPanes(chart: Chart, layout: Layout, width: number, height: number): DrawnPane[] {
  return chart.panes.map((pane) => {
    const { plot, spots } = layout(chart, pane, {
      width,
      height: chart.panes.length > 1 ? height * 0.62 : height,
    });
    const svg = Plot.plot({ width, color: { type: "identity" }, ...plot }) as SVGSVGElement & Plot.Plot;
    svg.querySelector("style")?.remove();
    // Plot labels its groups, which ARIA does not allow without a role.
    for (const group of svg.querySelectorAll("g[aria-label]")) {
      group.setAttribute("data-mark", group.getAttribute("class") ?? group.getAttribute("aria-label")!);
      group.removeAttribute("aria-label");
      group.removeAttribute("class");
    }
    const look = { "font-family": FONT_FAMILY, "font-size": FONT_SIZE, overflow: "visible" };
    for (const [name, value] of Object.entries(look)) svg.setAttribute(name, String(value));
    const pixels = (name: "x" | "y"): ((value: number) => number) => {
      const scale = svg.scale(name)!;
      return (value) => scale.apply(value) as number;
    };
    return { svg, spots: () => spots({ x: pixels("x"), y: pixels("y") }) };
  });
}

/** The series whose colours need explaining. A figure that has an axis to itself is named there. */
export function legendOf({ type, panes, seriesHeading }: Chart): Series[] {
  const isNeeded =
    type.series !== "rows" && (seriesHeading !== undefined || panes.some(({ series }) => series.length > 1));
  return isNeeded ? [...new Set(panes.flatMap(({ series }) => series))] : [];
}
