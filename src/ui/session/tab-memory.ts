import { SITE_BASE } from "../site-address";

/** A value that lasts as long as the tab, through reloads. Where storage is blocked, it lasts as long as the page. */
export class TabMemory<T> {
  private readonly key: string;
  private current: T;

  constructor(name: string, initial: T) {
    this.key = `loupe:${SITE_BASE.pathname}:${name}`;
    try {
      this.current = (JSON.parse(sessionStorage.getItem(this.key) ?? "null") as T | null) ?? initial;
    } catch {
      this.current = initial;
    }
  }

  get value(): T {
    return this.current;
  }

  set value(value: T) {
    this.current = value;
    try {
      if (JSON.stringify(value) === "{}") sessionStorage.removeItem(this.key);
      else sessionStorage.setItem(this.key, JSON.stringify(value));
    } catch {
      // The page still has it.
    }
  }
}
