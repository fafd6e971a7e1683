import { LitElement, type ReactiveController, type ReactiveControllerHost } from "lit";
import { session } from "../session/session";

/** Renders in the light DOM, so that a publisher's CSS applies. */
export class LightElement extends LitElement {
  protected override createRenderRoot(): HTMLElement {
    return this;
  }

  /** Draws it now, if it was going to be drawn again. */
  updateNow(): void {
    this.performUpdate();
  }
}

/** An element that is drawn again whenever the session changes. */
export class SessionElement extends LightElement {
  private readonly redraw = (): void => this.requestUpdate();

  override connectedCallback(): void {
    super.connectedCallback();
    session.addEventListener("change", this.redraw);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    session.removeEventListener("change", this.redraw);
  }
}

/** An element's slow work, of which only the latest is wanted. It is cancelled when the element goes. */
export class LatestWork implements ReactiveController {
  private controller = new AbortController();

  constructor(host: ReactiveControllerHost) {
    host.addController(this);
  }

  /** Cancels the work before, and returns the signal for the next. */
  begin(): AbortSignal {
    this.cancel();
    return (this.controller = new AbortController()).signal;
  }

  /** False once other work has begun, as against this work being cancelled. */
  isLatest(signal: AbortSignal): boolean {
    return signal === this.controller.signal;
  }

  cancel(): void {
    this.controller.abort();
  }

  hostDisconnected(): void {
    this.cancel();
  }
}

/** A hidden tab paints nothing, so it does not wait for long. */
const LONGEST_PAINT_WAIT_MS = 250;

export function afterPaint(): Promise<void> {
  return new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, LONGEST_PAINT_WAIT_MS);
  });
}
