import { html, nothing, type TemplateResult } from "lit";
import { customElement } from "lit/decorators.js";
import { ifDefined } from "lit/directives/if-defined.js";
import { formatBytes, type Progress } from "../../sources/notices";
import { session } from "../session/session";
import "./busy.css";
import { SessionElement } from "./element";

/** What has been fetched of remote databases since it appeared. */
@customElement("loupe-fetch-count")
export class FetchCount extends SessionElement {
  private readonly earlierBytes = session.fetchedBytes;

  override render(): unknown {
    const bytes = session.fetchedBytes - this.earlierBytes;
    return bytes > 0 ? `${formatBytes(bytes)} fetched` : nothing;
  }
}

/** Slow work, with a way to stop it. It fades in late, so that quick work never flickers. */
export function busyBox({ label, detail, fraction }: Progress, cancel: () => void): TemplateResult {
  return html`<div class="busy">
    <span role="status">${label}</span>
    <progress aria-label=${label} value=${ifDefined(fraction)}></progress>
    ${detail ? html`<span class="soft">${detail}</span>` : html`<loupe-fetch-count class="soft"></loupe-fetch-count>`}
    <button type="button" @click=${cancel}>Cancel</button>
  </div>`;
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-fetch-count": FetchCount;
  }
}
