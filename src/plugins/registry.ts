import { isAbort, messageOf } from "../common/errors";
import type { LoadedPlugin } from "./load";
import type { Actor, Hooks, PluginApi } from "./public";

export type HookName = Exclude<keyof Hooks, "prepareConnection">;
export type HookContext<Name extends HookName> = Omit<Parameters<Hooks[Name]>[0], "loupe">;
export type HookResult<Name extends HookName> = Exclude<Awaited<ReturnType<Hooks[Name]>>, void | undefined>;

/** A plugin that never answers must not keep the page from showing. */
const PATIENCE_MS = 10_000;

/** What one plugin returned. */
export interface Contribution<T> {
  plugin: string;
  value: T;
}

/** Calls hooks. A plugin that throws is reported by name, and the others go on. */
export class PluginRegistry {
  private readonly apis = new Map<LoadedPlugin, PluginApi>();

  constructor(
    private plugins: readonly LoadedPlugin[],
    private readonly makeApi: (plugin: LoadedPlugin) => PluginApi,
    private readonly report: (text: string) => void,
  ) {}

  /** Takes in a plugin that a script registered after the start, in place of any of its name. */
  add(plugin: LoadedPlugin): void {
    this.plugins = [...this.plugins.filter(({ name }) => name !== plugin.name), plugin];
  }

  has(hook: string): boolean {
    return this.implementations(hook).length > 0;
  }

  /** Each plugin's hook, with its `loupe` supplied. Nothing is caught. */
  implementations(hook: string): Contribution<(context: object) => unknown>[] {
    return this.plugins.flatMap((loaded) => {
      const method: unknown = Reflect.get(loaded.plugin, hook);
      if (typeof method !== "function") return [];
      if (!this.apis.has(loaded)) this.apis.set(loaded, this.makeApi(loaded));
      const value = (context: object): unknown =>
        method.call(loaded.plugin, { ...context, loupe: this.apis.get(loaded) });
      return [{ plugin: loaded.name, value }];
    });
  }

  /** What every plugin returned, leaving out those that returned nothing. */
  collect<Name extends HookName>(
    hook: Name,
    context: HookContext<Name>,
  ): Promise<Contribution<HookResult<Name>>[]>;
  collect(hook: string, context: object): Promise<Contribution<unknown>[]>;
  async collect(hook: string, context: object): Promise<Contribution<unknown>[]> {
    const calls = this.implementations(hook).map(async ({ plugin, value: call }) => {
      return { plugin, value: await this.guard(plugin, hook, () => withPatience(call(context))) };
    });
    return (await Promise.all(calls)).filter(({ value }) => value !== undefined && value !== null);
  }

  /** For a hook that returns a list: every item of every list. */
  async items<Name extends HookName>(
    hook: Name,
    context: HookContext<Name>,
  ): Promise<Contribution<Item<HookResult<Name>>>[]> {
    const lists = await this.collect(hook, context);
    const each = lists.flatMap(({ plugin, value }) =>
      ([value].flat() as Item<HookResult<Name>>[]).map((item) => ({ plugin, value: item })),
    );
    return each.filter(({ value }) => value);
  }

  trackEvent(name: string, actor: Actor, properties: Record<string, unknown> = {}): Promise<unknown> {
    return this.collect("trackEvent", { event: { name, actor, properties } });
  }

  /** Runs some of a plugin's code. Gives undefined if it throws. */
  async guard<T>(plugin: string, what: string, work: () => T): Promise<Awaited<T> | undefined> {
    try {
      return await work();
    } catch (error) {
      return this.failed(plugin, what, error);
    }
  }

  guardNow<T>(plugin: string, what: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      return this.failed(plugin, what, error);
    }
  }

  private failed(plugin: string, what: string, error: unknown): undefined {
    if (!isAbort(error)) this.report(pluginFailure(plugin, what, error));
    return undefined;
  }
}

type Item<List> = List extends (infer One)[] ? One : never;

export function pluginFailure(plugin: string, what: string, error: unknown): string {
  return `The plugin ${plugin} failed in ${what}: ${messageOf(error)}`;
}

function withPatience(result: unknown): unknown {
  if (!(result instanceof Promise)) return result;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () => reject(new Error(`it gave no answer in ${PATIENCE_MS / 1000} s`)),
      PATIENCE_MS,
    );
    void result.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
