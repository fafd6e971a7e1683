import { isFilterable } from "../../../common/table-address";
import type { Value } from "../../public";
import type { Chart, Datum } from "./chart";
import type { ChartContext } from "./source";

const SVG = "http://www.w3.org/2000/svg";

type Filter = [key: string, value: string];

/** The filters that leave the rows of one bar, where the address can say exactly that. */
function filtersFor(
  { loupe }: ChartContext,
  { choice: { x }, data }: Chart,
  datum: Datum,
): Filter[] | undefined {
  const filter = (value: Value, operator?: string): Filter => loupe.urls.filter(x.name, value, operator);
  if (datum.end === undefined) {
    const hasTwin = data.some((other) => other.x !== datum.x && String(other.value) === String(datum.value));
    return [filter(datum.value ?? null, hasTwin ? "in" : undefined)];
  }
  const edges = [Number(datum.x), datum.end];
  const { spellEdge } = x;
  return spellEdge && edges.map((edge, i) => filter(spellEdge(edge), i === 0 ? "gte" : "lt"));
}

interface Scale {
  apply(value: unknown): number;
  range: number[];
  step?: number;
  bandwidth?: number;
}

/** Lays a link over each bar's whole lane, so that a short bar is as easy to hit as a long one. */
export function linkBars(svg: SVGSVGElement, chart: Chart, context: ChartContext): void {
  const { type, x: column } = chart.choice;
  if (!isFilterable(context) || (type !== "bar" && type !== "histogram")) return;
  const [x, y] = ["x", "y"].map((name) => (svg as unknown as { scale(name: string): Scale }).scale(name)) as [
    Scale,
    Scale,
  ];
  const links = document.createElementNS(SVG, "g");
  links.classList.add("chart-links");
  for (const datum of new Map(chart.data.map((one) => [one.x, one])).values()) {
    const filters = filtersFor(context, chart, datum);
    if (!filters) return;
    const args = new URLSearchParams(context.request.args);
    args.delete("_next");
    for (const [key, value] of filters) if (!args.getAll(key).includes(value)) args.append(key, value);
    const [left = 0, right = 0] = type === "bar" ? [0, x.range[1]] : [x.apply(datum.x), x.apply(datum.end)];
    const [top = 0, bottom = 0] =
      type === "bar"
        ? [y.apply(datum.x), y.apply(datum.x) + y.bandwidth!]
        : y.range.toSorted((a, b) => a - b);
    const [link, area] = [document.createElementNS(SVG, "a"), document.createElementNS(SVG, "rect")];
    for (const [name, value] of Object.entries({
      x: left,
      y: top,
      width: right - left,
      height: bottom - top,
    }))
      area.setAttribute(name, String(value));
    link.setAttribute("href", context.loupe.urls.link(`${context.request.path}?${args}`));
    const values =
      type === "bar" ? `is ${datum.x}` : `is from ${filters.map(([, value]) => value).join(" up to ")}`;
    link.setAttribute("aria-label", `Only rows where ${column.name} ${values}`);
    links.appendChild(link).append(area);
  }
  svg.append(links);
  // An image may not hold links.
  svg.setAttribute("role", "group");
}
