import { Href } from "../../core/addresses/href";

const TYPES = new Map(Object.entries({ bar: "bar", line: "line", circle: "scatter" }));

/** An address that ends in datasette-vega's `#g.mark=…`, with the chart's own arguments in its place. */
export function withChartArguments(address: string): string {
  const href = Href.parse(address);
  // A canned query adds its fragment each time that it is run, over any chart that the visitor has chosen since.
  if (href.get("_chart") !== undefined) return href.toString();
  // It writes a space as %20, so a plus sign is itself.
  const given = new URLSearchParams(address.slice(address.indexOf("#") + 1).replaceAll("+", "%2B"));
  const column = (axis: string): string | undefined => given.get(`g.${axis}_column`)?.replace(/\.label$/, "");
  const type = TYPES.get(given.get("g.mark") ?? "") ?? "bar";
  const isMeasure = (axis: string, usual: string): boolean =>
    (given.get(`g.${axis}_type`) ?? usual) === "quantitative";
  // Bars that lie on their side have the labels on y.
  const isTurned = type !== "scatter" && isMeasure("x", "ordinal") && !isMeasure("y", "quantitative");
  const chosen = {
    _panel: "chart",
    _chart: type,
    _chart_x: column(isTurned ? "y" : "x"),
    _chart_y: column(isTurned ? "x" : "y"),
    // It stacks the rows that share a label.
    _chart_agg: type === "bar" ? "sum" : undefined,
    _chart_color: column("color"),
  };
  return Object.entries(chosen)
    .reduce((all, [key, value]) => (value ? all.set(key, value) : all), href)
    .toString();
}
