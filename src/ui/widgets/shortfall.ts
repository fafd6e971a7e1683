import { html, type TemplateResult } from "lit";
import type { Problem } from "../../core/errors";

/** Why a count, facet or profile is missing, in a few words. */
export function shortfallText({ cause, message }: Problem): string {
  if (cause === "bytes") return "Needs the whole file: choose Download all";
  if (cause === "cancelled") return "Stopped";
  return cause === "time" ? "Took too long" : message;
}

export function shortfall(problem: Problem): TemplateResult {
  return html`<p class="soft">${shortfallText(problem)}</p>`;
}
