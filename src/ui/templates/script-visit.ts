/** These came once, before the page did. A script that waits for one is called when the page's scripts have run. */
const START_EVENTS = ["DOMContentLoaded", "datasette_init", "load"];

/**
 * One visit to a page, as its scripts see it. They were written for a page that is loaded anew each time, so they
 * hear it start, and the listeners, timers and elements that they add as they run go when the visitor leaves.
 */
export class ScriptVisit {
  readonly elements = new Set<Element | null>();
  private readonly waiting: [
    type: string,
    target: EventTarget,
    listener: EventListenerOrEventListenerObject,
  ][] = [];
  private isStarting = false;

  constructor(private readonly left: AbortSignal) {}

  /** The app goes on while a script loads, and what it does meanwhile is not the script's. */
  private get isOwn(): boolean {
    return this.isStarting || this.elements.has(document.currentScript);
  }

  /** Watches what the scripts do while `work` runs. */
  async watching(work: () => unknown): Promise<void> {
    const before = new Set(document.body.children);
    const { onload } = window;
    const undo = this.standIns();
    try {
      await work();
    } finally {
      for (const restore of undo) restore();
    }
    if (window.onload && window.onload !== onload) this.waiting.push(["load", window, window.onload]);
    window.onload = onload;
    const added = [...document.body.children].filter(
      (one) => !before.has(one) && !/^loupe-|^dialog$/.test(one.localName),
    );
    this.onLeaving(() => added.forEach((element) => element.remove()));
  }

  /** @param manager The `detail` of `datasette_init`. */
  start(manager: unknown): Promise<void> {
    return this.watching(() => {
      this.isStarting = true;
      for (const type of START_EVENTS) {
        for (const [, target, listener] of this.waiting.filter(([wanted]) => wanted === type)) {
          const event = new CustomEvent(type, { detail: manager });
          try {
            if (typeof listener === "function") listener.call(target, event);
            else listener.handleEvent(event);
          } catch (error) {
            reportError(error);
          }
        }
      }
      this.isStarting = false;
    });
  }

  private onLeaving(undo: () => void): void {
    if (this.left.aborted) undo();
    else this.left.addEventListener("abort", undo);
  }

  /** Puts them in place, and gives what takes each away. */
  private standIns(): (() => void)[] {
    const listening = (target: EventTarget): (() => void) =>
      replace(target, "addEventListener", (add) => (type, listener, options) => {
        if (listener && START_EVENTS.includes(type)) return void this.waiting.push([type, target, listener]);
        add(type, listener, options);
        if (this.isOwn) this.onLeaving(() => target.removeEventListener(type, listener, options));
      });
    return [
      listening(window),
      listening(document),
      replace<Window, "setInterval">(window, "setInterval", (start) => (...args) => {
        const timer = start(...args);
        if (this.isOwn) this.onLeaving(() => clearInterval(timer));
        return timer;
      }),
      replace(customElements, "define", (define) => (name, ...rest) => {
        if (!customElements.get(name)) define(name, ...rest);
      }),
      // The browser's own is ignored once a document has loaded.
      replace(document, "write", () => (...texts) => {
        document.currentScript?.insertAdjacentHTML("beforebegin", texts.join(""));
      }),
    ];
  }
}

function replace<Owner extends object, Name extends keyof Owner>(
  owner: Owner,
  name: Name,
  make: (original: Owner[Name]) => Owner[Name],
): () => void {
  const original = owner[name];
  owner[name] = make((original as () => unknown).bind(owner) as Owner[Name]);
  return () => void (owner[name] = original);
}
