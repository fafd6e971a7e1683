import { html, nothing, type TemplateResult } from "lit";
import { ifDefined } from "lit/directives/if-defined.js";
import type { Progress } from "../../sources/notices";
import "./busy.css";

/** Slow work, with a way to stop it. It fades in late, so that quick work never flickers. */
export function busyBox({ label, detail, fraction }: Progress, cancel: () => void): TemplateResult {
  return html`<div class="busy">
    <span role="status">${label}</span>
    <progress aria-label=${label} value=${ifDefined(fraction)}></progress>
    ${detail ? html`<span class="soft">${detail}</span>` : nothing}
    <button type="button" @click=${cancel}>Cancel</button>
  </div>`;
}
