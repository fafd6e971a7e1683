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
];
export const OTHER_COLOR = "#8a94a1";

export function shorten(text: string, length: number): string {
  const characters = [...text.replace(/\s+/g, " ")];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : characters.join("");
}
