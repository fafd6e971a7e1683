/** Time past a limit in which a task can stop by itself, which keeps its worker and that worker's caches. */
const slackFor = (limitMs: number): number => 250 + limitMs / 10;

/** Expires when a worker has been silent past its limit, or has ignored a cancellation. */
export class Watch {
  limitMs: number | undefined;
  readonly expired: Promise<undefined>;
  private expire!: () => void;
  private limitTimer: ReturnType<typeof setTimeout> | undefined;
  private graceTimer: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    this.expired = new Promise((resolve) => (this.expire = () => resolve(undefined)));
  }

  restart(isWaiting: boolean): void {
    clearTimeout(this.limitTimer);
    if (this.limitMs === undefined || isWaiting) return;
    this.limitTimer = setTimeout(this.expire, this.limitMs + slackFor(this.limitMs));
  }

  giveUpIn(graceMs: number): void {
    this.graceTimer = setTimeout(this.expire, graceMs);
  }

  stop(): void {
    clearTimeout(this.limitTimer);
    clearTimeout(this.graceTimer);
  }
}
