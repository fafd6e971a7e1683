/** Mid tones, which stand out from both a white and a dark page. */
export const PALETTE = [
  "#3b7dd8",
  "#e07b1a",
  "#2a9d6f",
  "#d6455d",
  "#9467d0",
  "#1fa3bd",
  "#b0922a",
  "#d669b4",
  "#8f6446",
  "#7fb23a",
];
/** For what has no value, or no colour of its own. */
export const OTHER_COLOR = "#8a94a1";

/** From light to dark, and through several hues, so that it reads in grey and to the colour-blind too. */
const RAMP = [
  [240, 200, 70],
  [240, 140, 70],
  [215, 80, 100],
  [160, 60, 150],
  [85, 70, 175],
];

/** Colours for groups that have an order, from the least to the greatest. */
export function rampOf(count: number): string[] {
  return Array.from({ length: count }, (_, i) => {
    const position = (count === 1 ? 0.5 : i / (count - 1)) * (RAMP.length - 1);
    const [below, above] = [RAMP[Math.floor(position)]!, RAMP[Math.ceil(position)]!];
    const channels = below.map((value, n) => Math.round(value + (above[n]! - value) * (position % 1)));
    return `#${channels.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
  });
}
