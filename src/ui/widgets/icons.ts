import { html, nothing, type TemplateResult } from "lit";

const PATHS = {
  search: "M7 12A5 5 0 1 0 7 2a5 5 0 0 0 0 10Zm3.6-1.4L14 14",
  close: "M4 4l8 8M12 4l-8 8",
  more: "M8 3.5v.3M8 7.85v.3M8 12.2v.3",
  down: "M4 6l4 4 4-4",
  menu: "M2.5 4h11M2.5 8h11M2.5 12h11",
  open: "M2 12.5v-9h4l1.5 1.5H14v7.5Z",
  download: "M8 2.5v8M4.5 7.5 8 11l3.5-3.5M3 13.5h10",
  ascending: "M8 13V3M4.5 6.5 8 3l3.5 3.5",
  descending: "M8 3v10M4.5 9.5 8 13l3.5-3.5",
  lock: "M3.5 7h9v6.5h-9ZM5.5 7V5a2.5 2.5 0 0 1 5 0v2",
};

/** Decoration only: the control around it carries the name. */
export function icon(name: keyof typeof PATHS): TemplateResult {
  return html`<svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d=${PATHS[name]} /></svg>`;
}

/** Marks what an anonymous visitor does not see. */
export function padlock(isPrivate: boolean): unknown {
  return isPrivate
    ? html`<span class="private" role="img" aria-label="Private" title="Not shown to everyone"
        >${icon("lock")}</span
      >`
    : nothing;
}
