import type { ReactiveController, ReactiveControllerHost } from "lit";

const WIDE = matchMedia("(min-width: 761px)");

/** Whether there is room for more than a phone's layout. The host is drawn again when that changes. */
export class Screen implements ReactiveController {
  private readonly redraw: () => void;

  constructor(host: ReactiveControllerHost) {
    this.redraw = () => host.requestUpdate();
    host.addController(this);
  }

  get isWide(): boolean {
    return WIDE.matches;
  }

  hostConnected(): void {
    WIDE.addEventListener("change", this.redraw);
  }

  hostDisconnected(): void {
    WIDE.removeEventListener("change", this.redraw);
  }
}
