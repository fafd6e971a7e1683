import type { Chart } from "./chart";
import type { ChartContext } from "./source";

const SVG = "http://www.w3.org/2000/svg";

interface Scale {
  apply(value: unknown): number;
  range: number[];
  step?: number;
  bandwidth?: number;
}

/** Lays a link over each bar's whole lane, so that a short bar is as easy to hit as a long one. */
export function linkBars(svg: SVGSVGElement, chart: Chart, context: ChartContext): void {
  if (chart.type.isContinuous || chart.type.draws === "rows") return;
  const isBin = chart.type.draws === "ranges";
  const [x, y] = ["x", "y"].map((name) => (svg as unknown as { scale(name: string): Scale }).scale(name)) as [
    Scale,
    Scale,
  ];
  const links = document.createElementNS(SVG, "g");
  links.classList.add("chart-links");
  for (const [i, { label, filters, at, end }] of chart.places.entries()) {
    const args = new URLSearchParams(context.request.args);
    args.delete("_next");
    for (const [key, value] of filters) if (!args.getAll(key).includes(value)) args.append(key, value);
    const [left = 0, right = 0] = isBin ? [x.apply(at), x.apply(end)] : [0, x.range[1]];
    const [top = 0, bottom = 0] = isBin
      ? y.range.toSorted((a, b) => a - b)
      : [y.apply(i), y.apply(i) + y.bandwidth!];
    const [link, area] = [document.createElementNS(SVG, "a"), document.createElementNS(SVG, "rect")];
    for (const [name, value] of Object.entries({
      x: left,
      y: top,
      width: right - left,
      height: bottom - top,
    }))
      area.setAttribute(name, String(value));
    link.setAttribute("href", context.loupe.urls.link(`${context.request.path}?${args}`));
    link.setAttribute("aria-label", `Only rows where ${chart.x.heading} is ${label}`);
    links.appendChild(link).append(area);
  }
  svg.append(links);
  // An image may not hold links.
  svg.setAttribute("role", "group");
}
