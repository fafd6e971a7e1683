/** Keeps what was used most recently, within a number of bytes. */
export class Lru<Value> {
  heldBytes = 0;
  /** Least recently used first. */
  private readonly entries = new Map<string, { value: Value; bytes: number }>();

  constructor(
    readonly mostBytes: number,
    private readonly mostEntries = Infinity,
  ) {}

  get(key: string): Value | undefined {
    const entry = this.entries.get(key);
    if (entry && this.entries.delete(key)) this.entries.set(key, entry);
    return entry?.value;
  }

  set<Kept extends Value>(key: string, value: Kept, bytes: number): Kept {
    this.remove(key);
    this.entries.set(key, { value, bytes });
    this.heldBytes += bytes;
    for (const oldest of this.entries.keys()) {
      if (this.heldBytes <= this.mostBytes && this.entries.size <= this.mostEntries) break;
      this.remove(oldest);
    }
    return value;
  }

  private remove(key: string): void {
    this.heldBytes -= this.entries.get(key)?.bytes ?? 0;
    this.entries.delete(key);
  }
}
