export const FONT_SIZE = 12;
export const LINE_HEIGHT = 14;
export const FONT_FAMILY =
  'system-ui, -apple-system, "Segoe UI", Roboto, Inter, Helvetica, Arial, sans-serif';
/** A file may be opened where the font is a little wider. */
const SLACK = 1.04;

let ruler: CanvasRenderingContext2D | undefined;

export function widthOf(text: string, size = FONT_SIZE): number {
  if (!ruler) {
    ruler = document.createElement("canvas").getContext("2d")!;
    ruler.font = `${FONT_SIZE}px ${FONT_FAMILY}`;
  }
  // The page's digits are all as wide as a zero.
  const lines = text.replace(/\d/g, "0").split("\n");
  return (Math.max(...lines.map((line) => ruler!.measureText(line).width)) * SLACK * size) / FONT_SIZE;
}

export const widest = (texts: string[]): number =>
  texts.reduce((most, text) => Math.max(most, widthOf(text)), 0);

/** Broken between words, or within one that is too long. What `mostLines` cannot hold becomes an ellipsis. */
export function wrap(text: string, width: number, mostLines = Infinity, size = FONT_SIZE): string[] {
  const lines: string[] = [];
  let rest = [...text.replace(/\s+/g, " ").trim()];
  while (rest.length > 0) {
    // No character is narrower than this, so more need not be measured.
    let count = Math.min(rest.length, Math.ceil(width / 2));
    const isLast = lines.length + 1 >= mostLines;
    const line = (): string => rest.slice(0, count).join("") + (isLast && count < rest.length ? "…" : "");
    while (count > 1 && widthOf(line(), size) > width)
      count -= Math.ceil((widthOf(line(), size) - width) / (2 * size));
    count = Math.max(count, 1);
    if (isLast) return [...lines, line()];
    const end = rest.findLastIndex(
      (one, i) => i <= count && (one === " " || /[-/_]/.test(rest[i - 1] ?? "")),
    );
    if (count < rest.length && end > 0) count = end;
    lines.push(line());
    rest = rest.slice(rest[count] === " " ? count + 1 : count);
  }
  return lines;
}

export function shape(tag: string, attributes: Record<string, string | number>, text = ""): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return element;
}
