import { saveBlob } from "../../../common/save-blob";
import type { Chart, Layout } from "./chart";
import { drawPanes, legendOf } from "./draw";
import { FONT_FAMILY, FONT_SIZE, shape, widthOf, wrap } from "./text";

const WIDTH = 800;
const PLOT_HEIGHT = 380;
const MARGIN = 20;
const INNER = WIDTH - 2 * MARGIN;
const TITLE_SIZE = 18;
const LEGEND_LINE = 19;
const SOFT = "#56606d";
/** Sharp in print, at about 300 dots to the inch across a page. */
const PNG_SCALE = 3;
/** Safari draws nothing on a canvas of more pixels, and Firefox nothing on a longer one. */
const LARGEST_CANVAS = { area: 16_000_000, side: 32_000 };
/** All that XML 1.0 cannot hold, even escaped. */
const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** A file that stands alone: dark on white, with its title, legend, notes and source. */
function standalone(chart: Chart, layout: Layout): { text: string; height: number } {
  const parts: SVGElement[] = [];
  let y = MARGIN;
  const write = (text: string, size: number, look: Record<string, string | number>): void => {
    // Bold type is wider than what is measured.
    for (const line of wrap(text, INNER * ("font-weight" in look ? 0.88 : 1), Infinity, size)) {
      parts.push(shape("text", { x: MARGIN, y: y + size, "font-size": size, ...look }, line));
      y += size * 1.35;
    }
  };
  write(chart.title, TITLE_SIZE, { "font-weight": 600 });

  let x = Infinity;
  for (const { label, color } of legendOf(chart)) {
    const text = wrap(label, INNER - 20, 1).join("");
    const width = widthOf(text) + 15;
    if (x + width > WIDTH - MARGIN) [x, y] = [MARGIN, y + LEGEND_LINE];
    parts.push(
      shape("rect", { x, y: y - 11, width: 10, height: 10, rx: 2, fill: color }),
      shape("text", { x: x + 15, y: y - 2 }, text),
    );
    x += width + 14;
  }
  y += 8;
  for (const { svg } of drawPanes(chart, layout, INNER, PLOT_HEIGHT)) {
    svg.setAttribute("x", String(MARGIN));
    svg.setAttribute("y", String(y));
    parts.push(svg);
    y += Number(svg.getAttribute("height")) + 6;
  }
  write(chart.notes.join(" "), FONT_SIZE - 1, { fill: SOFT });
  if (chart.source) write(`Source: ${chart.source}`, FONT_SIZE - 1, { fill: SOFT });

  const size = { width: WIDTH, height: Math.ceil(y + MARGIN - 4) };
  const look = { color: "#1b222c", fill: "currentColor", "font-family": FONT_FAMILY, "font-size": FONT_SIZE };
  const file = shape("svg", { ...size, ...look, viewBox: `0 0 ${size.width} ${size.height}` });
  file.append(shape("title", {}, chart.title), shape("rect", { ...size, fill: "#ffffff" }), ...parts);
  // Drawing programs know nothing of the page's tokens.
  for (const element of file.querySelectorAll("[fill^=var], [stroke^=var]"))
    for (const attribute of element.attributes)
      attribute.value = attribute.value.replace(/^var\(.*, (.*)\)$/, "$1");
  return {
    text: new XMLSerializer().serializeToString(file).replace(NOT_XML, "\uFFFD"),
    height: size.height,
  };
}

async function toPng({ text, height }: ReturnType<typeof standalone>): Promise<Blob> {
  const image = new Image();
  // Some browsers count an SVG at a blob: address as another site's, and then refuse to read the canvas.
  image.src = `data:image/svg+xml,${encodeURIComponent(text)}`;
  await image.decode();
  const scale = Math.min(
    PNG_SCALE,
    Math.sqrt(LARGEST_CANVAS.area / (WIDTH * height)),
    LARGEST_CANVAS.side / height,
  );
  const canvas = Object.assign(document.createElement("canvas"), {
    width: WIDTH * scale,
    height: height * scale,
  });
  canvas.getContext("2d")!.drawImage(image, 0, 0, canvas.width, canvas.height);
  const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!blob) throw new Error("It is too large for this browser. Show fewer bars, or download it as SVG.");
  return blob;
}

export async function downloadChart(chart: Chart, name: string, format: "svg" | "png"): Promise<void> {
  const file = standalone(chart, await chart.type.layout());
  saveBlob(
    format === "svg" ? new Blob([file.text]) : await toPng(file),
    `${name}-${chart.type.name}.${format}`,
  );
}
