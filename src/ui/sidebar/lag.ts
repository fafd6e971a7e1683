import { LightElement } from "../widgets/element";

/** Less than anyone notices, and more than most pages take to arrive. */
const LONGEST_LAG_MS = 100;

/** Puts off drawing an element again, in the hope that a new page will do so, but never past a click or a key. */
export class Lag {
  private lagging = new AbortController();

  constructor(private readonly host: LightElement) {}

  start(): void {
    this.end();
    const { signal } = (this.lagging = new AbortController());
    const catchUp = (): void => {
      if (signal.aborted) return;
      this.end();
      this.host.requestUpdate();
      // At once, and from the outside in, so that the link which is being followed is up to date.
      for (const element of [this.host, ...this.host.querySelectorAll("*")])
        if (element instanceof LightElement) element.updateNow();
    };
    for (const type of ["pointerdown", "click", "keydown"])
      addEventListener(type, catchUp, { signal, capture: true });
    setTimeout(catchUp, LONGEST_LAG_MS);
  }

  end(): void {
    this.lagging.abort();
  }
}
