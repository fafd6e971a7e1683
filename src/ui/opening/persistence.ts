import { nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { LightElement } from "../widgets/element";

const answers = new EventTarget();
let hasAsked = false;

/** Asks the browser not to clear the site's storage. Firefox asks the visitor, so the answer may never come. */
export function askToPersist(): void {
  if (hasAsked) return;
  hasAsked = true;
  // A plain-HTTP site has no `navigator.storage`.
  void navigator.storage
    ?.persist?.()
    .then((isGranted) => answers.dispatchEvent(new CustomEvent("answer", { detail: isGranted })))
    .catch(() => undefined);
}

/** Says, unless the site's storage is persistent, that the browser may clear it. */
@customElement("loupe-eviction-warning")
export class EvictionWarning extends LightElement {
  @state() private isPersistent: boolean | undefined;
  private readonly onAnswer = (event: Event): void => {
    this.isPersistent = (event as CustomEvent<boolean>).detail;
  };

  override connectedCallback(): void {
    super.connectedCallback();
    answers.addEventListener("answer", this.onAnswer);
    void Promise.resolve(navigator.storage?.persisted?.())
      .catch(() => false)
      .then((isPersistent) => (this.isPersistent ||= isPersistent ?? false));
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    answers.removeEventListener("answer", this.onAnswer);
  }

  override render(): unknown {
    if (this.isPersistent !== false) return nothing;
    return "Storage here is not persistent: the browser may clear it, as Safari does after seven days without a visit. Download what you need to keep.";
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "loupe-eviction-warning": EvictionWarning;
  }
}
