import type { PluginApi } from "../../public";
import { batchesOf, fetchActors, TokenRefused, type Actors } from "./endpoint";
import type { Settings } from "./settings";
import type { TokenStore } from "./token-store";

/** The endpoint's actors: what may be asked, what is cached, and what the visitor is told of a failure. */
export class Directory {
  wasTokenRefused = false;
  /** Called when ids were not looked up for want of the visitor's agreement or token. */
  onWithheld: (() => void) | undefined;
  /** An id that the endpoint does not know is remembered too, without an actor. */
  private readonly cache = new Map<string, { actor?: Actors[string]; expiresAt: number }>();
  private isFailing = false;

  constructor(
    private readonly loupe: Pick<PluginApi, "mayContact" | "allowContact" | "notify">,
    readonly settings: Settings,
    private readonly tokens: TokenStore,
  ) {}

  get token(): string | undefined {
    return this.settings.needsToken ? this.tokens.tokenFor(this.settings.url) : undefined;
  }

  get lacksToken(): boolean {
    return this.settings.needsToken && this.token === undefined;
  }

  get mayAsk(): boolean {
    return !this.lacksToken && this.loupe.mayContact(this.settings.url);
  }

  /** Call it only from the visitor's click. */
  agree(token: string | undefined): void {
    this.loupe.allowContact(this.settings.url);
    if (token) this.tokens.keep(this.settings.url, token);
    this.wasTokenRefused = false;
  }

  clearCache(): void {
    this.cache.clear();
  }

  /** It never rejects: an id that could not be looked up is left out. */
  async lookUp(ids: string[]): Promise<Actors> {
    if (!this.mayAsk) return (this.onWithheld?.(), {});
    const now = Date.now();
    for (const [id, { expiresAt }] of this.cache) if (expiresAt <= now) this.cache.delete(id);
    const found = new Map(ids.map((id) => [id, this.cache.get(id)?.actor]));
    const missing = ids.filter((id) => !this.cache.has(id));

    const { url } = this.settings;
    const answers = await Promise.allSettled(
      batchesOf(url, missing).map(async (batch) => {
        const actors = new Map(Object.entries(await fetchActors(url, batch.address, this.token)));
        for (const id of batch.ids) found.set(id, actors.get(id));
        // A small endpoint may ignore the ids, and give every actor that it has.
        for (const id of [...batch.ids, ...actors.keys()]) this.remember(id, actors.get(id));
      }),
    );
    const failed = answers.find((answer) => answer.status === "rejected");
    if (failed) this.report(failed.reason as Error);
    else if (answers.length > 0) this.isFailing = false;
    return Object.fromEntries([...found].flatMap(([id, actor]) => (actor ? [[id, actor]] : [])));
  }

  private remember(id: string, actor: Actors[string] | undefined): void {
    const { ttlMs } = this.settings;
    if (ttlMs > 0) this.cache.set(id, { actor, expiresAt: Date.now() + ttlMs });
  }

  private report(error: Error): void {
    if (error instanceof TokenRefused) {
      this.tokens.forget();
      this.clearCache();
      this.wasTokenRefused = true;
      this.onWithheld?.();
    } else if (!this.isFailing) {
      this.isFailing = true;
      this.loupe.notify(`Ids are shown in place of names: ${this.settings.url} ${error.message}`, "warning");
    }
  }
}
