/** Time past a limit in which a task can stop by itself, which keeps its worker and that worker's caches. */
const slackFor = (limitMs: number): number => 250 + limitMs / 10;

/** Expires when a task has been silent past its limit, or has ignored a cancellation. */
export class Watch {
  limitMs: number | undefined;
  readonly expired: Promise<undefined>;
  private expire!: () => void;
  private limitTimer: ReturnType<typeof setTimeout> | undefined;
  private graceTimer: ReturnType<typeof setTimeout> | undefined;
  private graceMs: number | undefined;
  private isHeld = false;

  constructor() {
    this.expired = new Promise((resolve) => (this.expire = () => resolve(undefined)));
  }

  /** The task has been heard from. */
  restart(isWaiting: boolean): void {
    this.isHeld = false;
    if (this.graceMs !== undefined) this.graceTimer ??= setTimeout(this.expire, this.graceMs);
    clearTimeout(this.limitTimer);
    if (this.limitMs === undefined || isWaiting) return;
    this.limitTimer = setTimeout(this.expire, this.limitMs + slackFor(this.limitMs));
  }

  giveUpIn(graceMs: number): void {
    this.graceMs = graceMs;
    if (!this.isHeld) this.graceTimer = setTimeout(this.expire, graceMs);
  }

  /** The task has ended, or another has the worker, whose time is not this one's. */
  hold(): void {
    clearTimeout(this.limitTimer);
    clearTimeout(this.graceTimer);
    this.graceTimer = undefined;
    this.isHeld = true;
  }
}
