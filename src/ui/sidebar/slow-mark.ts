const SLOW_MS = 250;

/** Gives an element a class while some work has gone on for long enough to be noticed. */
export class SlowMark {
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly element: Element,
    private readonly className: string,
  ) {}

  follow(isWorking: boolean): void {
    if (isWorking) this.timer ??= setTimeout(() => this.element.classList.add(this.className), SLOW_MS);
    else if (this.timer !== undefined) {
      clearTimeout(this.timer);
      this.timer = undefined;
      this.element.classList.toggle(this.className, false);
    }
  }
}
