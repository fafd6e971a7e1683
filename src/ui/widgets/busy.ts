import { html, nothing, type TemplateResult } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { ifDefined } from "lit/directives/if-defined.js";
import { formatBytes, type Progress } from "../../sources/notices";
import { session } from "../session/session";
import "./busy.css";
import { SessionElement } from "./element";

/** Quicker work must not flicker, nor cost the page a frame. */
const QUIET_MS = 200;

/** Slow work, with a way to stop it. It is empty at first. */
@customElement("loupe-busy")
export class BusyElement extends SessionElement {
  @property({ attribute: false }) progress!: Progress;
  @property({ attribute: false }) cancel!: () => void;
  @state() private isSlow = false;
  /** It tells what has been fetched of remote databases since the work began. */
  private readonly earlierBytes = session.fetchedBytes;

  override firstUpdated(): void {
    setTimeout(() => (this.isSlow = this.isConnected), QUIET_MS);
  }

  override render(): unknown {
    if (!this.isSlow) return nothing;
    const bytes = session.fetchedBytes - this.earlierBytes;
    const { label, fraction, detail = bytes > 0 ? `${formatBytes(bytes)} fetched` : "" } = this.progress;
    return html`<span role="status">${label}</span>
      <progress aria-label=${label} value=${ifDefined(fraction)}></progress>
      ${detail ? html`<span class="soft">${detail}</span>` : nothing}
      <button type="button" @click=${this.cancel}>Cancel</button>`;
  }
}

export function busyBox(progress: Progress, cancel: () => void): TemplateResult {
  return html`<loupe-busy class="busy" .progress=${progress} .cancel=${cancel}></loupe-busy>`;
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-busy": BusyElement;
  }
}
