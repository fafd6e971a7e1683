interface Kept {
  url: string;
  token: string;
}

/** The visitor's token, for as long as the tab lasts. It is given back only for the address that it was meant for. */
export class TokenStore {
  private readonly key: string;
  private kept: Kept | null = null;
  private otherTabs: BroadcastChannel | undefined;

  constructor(base: string) {
    this.key = `loupe:${new URL(base).pathname}:remote-actors`;
    if (typeof document === "undefined") return;
    this.withStorage(
      (storage) => (this.kept = JSON.parse(storage.getItem(this.key) ?? "null") as Kept | null),
    );
    // Logging out applies to every tab, but only the one where it happened gets the event.
    this.otherTabs = new BroadcastChannel(this.key);
    this.otherTabs.onmessage = () => this.forget();
  }

  tokenFor(url: string): string | undefined {
    return this.kept?.url === url ? this.kept.token : undefined;
  }

  keep(url: string, token: string): void {
    this.kept = { url, token };
    this.withStorage((storage) => storage.setItem(this.key, JSON.stringify(this.kept)));
  }

  forget(): void {
    this.kept = null;
    this.withStorage((storage) => storage.removeItem(this.key));
  }

  forgetInEveryTab(): void {
    this.forget();
    this.otherTabs?.postMessage(null);
  }

  private withStorage(use: (storage: Storage) => unknown): void {
    try {
      use(sessionStorage);
    } catch {
      // Where storage is blocked, the token lasts as long as the page.
    }
  }
}
