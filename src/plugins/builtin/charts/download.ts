import { saveBlob } from "../../../common/save-blob";
import type { Chart, Layout } from "./chart";
import { CHARACTER_WIDTH, drawChart, FONT_SIZE } from "./draw";
import { shorten } from "./look";

const WIDTH = 900;
const PLOT_HEIGHT = 460;
const MARGIN = 16;
const LINE_HEIGHT = 18;
const LONGEST_LEGEND_LABEL = 40;
/** XML cannot hold these, even escaped. */
const CONTROL_CHARACTERS = /[^\P{Cc}\t\n\r]/gu;

function shape(tag: string, attributes: Record<string, string | number>, text = ""): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return element;
}

/** A file that stands alone: dark on white, with its title, legend and notes. */
function standaloneSvg(chart: Chart, layout: Layout): string {
  let [x, y] = [MARGIN, MARGIN + 12];
  const parts = [shape("text", { x, y, "font-size": 15, "font-weight": 600 }, chart.title)];
  const legend = chart.series.filter(({ label }) => label);
  if (legend.length > 0) y += LINE_HEIGHT + 6;
  for (const series of legend) {
    const label = shorten(series.label, LONGEST_LEGEND_LABEL);
    const width = label.length * CHARACTER_WIDTH + 28;
    if (x + width > WIDTH) [x, y] = [MARGIN, y + LINE_HEIGHT];
    parts.push(
      shape("rect", { x, y: y - 9, width: 10, height: 10, fill: series.color }),
      shape("text", { x: x + 14, y }, label),
    );
    x += width;
  }

  const plot = drawChart(chart, layout, { width: WIDTH - 2 * MARGIN, height: PLOT_HEIGHT });
  plot.querySelector("style")?.remove();
  plot.setAttribute("x", String(MARGIN));
  plot.setAttribute("y", String((y += 12)));
  plot.setAttribute("overflow", "visible");
  y += Number(plot.getAttribute("height"));
  const notes = chart.notes.map((note) => shape("text", { x: MARGIN, y: (y += LINE_HEIGHT) }, note));

  const size = { width: WIDTH, height: y + MARGIN };
  const look = {
    color: "#1b222c",
    fill: "currentColor",
    "font-family": "system-ui, sans-serif",
    "font-size": FONT_SIZE,
  };
  const file = shape("svg", { ...size, ...look, viewBox: `0 0 ${size.width} ${size.height}` });
  file.append(
    shape("title", {}, chart.title),
    shape("rect", { ...size, fill: "#ffffff" }),
    ...parts,
    plot,
    ...notes,
  );
  return new XMLSerializer().serializeToString(file).replace(CONTROL_CHARACTERS, "\uFFFD");
}

export async function downloadChart(chart: Chart, name: string): Promise<void> {
  saveBlob(new Blob([standaloneSvg(chart, await chart.type.layout())]), `${name}-${chart.type.name}.svg`);
}
