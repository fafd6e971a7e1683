import type { Chart, Choice, Reading, Source, Stack } from "./chart";

/** Reads what a choice needs. Gives the reason instead when there is nothing to draw. */
export async function makeChart(source: Source, choice: Choice): Promise<Chart | string> {
  const { type, log } = choice;
  const reading = await type.read(source, choice);
  if (typeof reading === "string") return reading;
  const isLogY = log === "y" || log === "both";
  const stack = stackOf(choice, reading, isLogY);
  const notes = [...reading.notes];
  if (type.series === "stacks" && choice.stack && choice.stack !== "off" && stack === "off")
    notes.push(
      isLogY
        ? "A logarithmic scale cannot be stacked."
        : "These figures do not add up, so they are not stacked.",
    );
  if (stack === "percent" && reading.panes.some(({ data }) => data.some(({ value }) => value < 0)))
    notes.push("Some values are negative, so each share is of the sum of their sizes.");
  const hasAxisX = type.places === "continuous" && reading.x.kind === "number";
  return {
    ...reading,
    type,
    stack,
    notes,
    log: { x: hasAxisX && (log === "x" || log === "both"), y: isLogY },
    title: choice.title ?? titleOf(reading, stack),
    source: source.about.source,
  };
}

/** The parts of one figure are stacked if they add up. Several figures are stacked only when that is asked for. */
function stackOf({ type, stack }: Choice, { panes, seriesHeading }: Reading, isLog: boolean): Stack {
  if (type.series !== "stacks" || isLog || !panes.every(({ y }) => y.addsUp)) return "off";
  if (panes.every(({ series }) => series.length === 1) && seriesHeading === undefined) return "off";
  return stack ?? (seriesHeading === undefined ? "off" : "on");
}

function titleOf({ x, panes, seriesHeading }: Reading, stack: Stack): string {
  const figures = panes.map(({ y }) => y.heading).join(" and ");
  const groups = [x.heading, seriesHeading].filter(Boolean).join(" and ");
  return `${figures}${groups && ` by ${groups}`}${stack === "percent" ? ", as shares" : ""}`;
}
