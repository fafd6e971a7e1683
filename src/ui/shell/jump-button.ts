import { html, type TemplateResult } from "lit";
import { customElement } from "lit/decorators.js";
import { afterPaint, LightElement } from "../widgets/element";
import { icon } from "../widgets/icons";

/** By then the first page has been shown. */
const PRELOAD_AFTER_MS = 400;

/** The button and the keys that open the jump dialog. */
@customElement("loupe-jump-button")
export class JumpButton extends LightElement {
  private readonly onShortcut = (event: KeyboardEvent): void => {
    const isTyping = (event.target as Element).closest("input, textarea, select, [contenteditable]");
    if ((event.key === "k" && (event.ctrlKey || event.metaKey)) || (event.key === "/" && !isTyping)) {
      event.preventDefault();
      void this.open();
    }
  };

  override connectedCallback(): void {
    super.connectedCallback();
    addEventListener("keydown", this.onShortcut);
    // What is typed straight after the shortcut would be lost while it loaded.
    void afterPaint().then(() =>
      setTimeout(() => void import("./jump-dialog").catch(() => undefined), PRELOAD_AFTER_MS),
    );
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    removeEventListener("keydown", this.onShortcut);
  }

  private async open(): Promise<void> {
    if (!customElements.get("loupe-jump-dialog")) await import("./jump-dialog");
    this.querySelector("loupe-jump-dialog")!.open();
  }

  override render(): TemplateResult {
    return html`<button class="plain" aria-keyshortcuts="Control+K /" @click=${this.open}>
        ${icon("search")}<span class="wide-only">Jump to <kbd>Ctrl K</kbd></span>
      </button>
      <loupe-jump-dialog></loupe-jump-dialog>`;
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-jump-button": JumpButton;
  }
}
