import { html, type TemplateResult } from "lit";

const PATHS = {
  number: "M6.5 3 5 13M11 3 9.5 13M3.5 6h10M2.5 10h10",
  time: "M8 13.5a5.5 5.5 0 1 0 0-11 5.5 5.5 0 0 0 0 11ZM8 5v3.2l2 1.3",
  text: "M3.5 13 8 3l4.5 10M5 9.8h6",
  list: "M6 3H3.5v10H6M10 3h2.5v10H10",
  object: "M6 3H4.5v4L3 8l1.5 1v4H6M10 3h1.5v4L13 8l-1.5 1v4H10",
  key: "M6.5 4H3v9h9V9.5M9.5 3H13v3.5M13 3 7.5 8.5",
  bytes: "M4 2.5h5l3 3v8H4ZM9 2.5v3h3",
  unknown: "M8 8v.1",
  tick: "M4 8.5 7 11l5-6",
  minus: "M4.5 8h7",
  leaveOut: "M8 13.5a5.5 5.5 0 1 0 0-11 5.5 5.5 0 0 0 0 11ZM5.5 8h5",
  up: "M4 10l4-4 4 4",
  down: "M4 6l4 4 4-4",
  first: "M4 3.5h8M4 11l4-4 4 4",
};

export type Glyph = keyof typeof PATHS;

/** The sidebar's own icons, which the first download need not carry. They are decoration only. */
export function glyph(name: Glyph): TemplateResult {
  return html`<svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d=${PATHS[name]} /></svg>`;
}
