import { html, type TemplateResult } from "lit";
import type { ViewPage } from "./view-words";

/** The toolbar's ways to pass a view on. */
export function viewButtons(page: ViewPage): TemplateResult {
  const button = (label: string, action: "addToReport" | "share"): TemplateResult =>
    html`<button aria-haspopup="dialog" @click=${async () => (await import("./view-actions"))[action](page)}>
      ${label}
    </button>`;
  return html`${button("Add to a report", "addToReport")}${button("Share", "share")}`;
}
