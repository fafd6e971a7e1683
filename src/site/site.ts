import type { Actor } from "../core/access/allow";
import { decisionKey, Permissions, scopeOf, type Resource } from "../core/access/permissions";
import type { Config } from "../core/config/schema";
import type { Outcome } from "../core/errors";
import type { Reply } from "../core/formats/reply";
import { Href } from "../core/href";
import { FORMATS, parseRoute, type Route as ParsedRoute } from "../core/routes";
import type { LoadedPlugin } from "../plugins/load";
import type { ColumnType, OutputRenderer, PluginRequest, Route } from "../plugins/public";
import { PluginRegistry, type Contribution } from "../plugins/registry";
import type { Purpose, Runner } from "../worker/backend";
import type { CallOptions } from "../worker/lane";
import type { TaskArguments, TaskName, TaskPart, TaskResult } from "../worker/tasks";
import { addendaFor } from "./addenda";
import type { Environment } from "./environment";
import { createPluginApi } from "./plugin-api";
import { siteAllows } from "./plugin-config";
import { startPlugins } from "./start-plugins";

/** The tasks whose first argument is an address, to which plugins may add. */
const ADDRESSED: TaskName[] = [
  "page",
  "queryResult",
  "summary",
  "profile",
  "referringRows",
  "respond",
  "rowsAt",
  "post",
];

export interface SiteRequest extends PluginRequest {
  href: Href;
}

export function toRequest(
  address: string,
  { method = "GET", headers, body = "" }: { method?: string; headers?: HeadersInit; body?: string } = {},
): SiteRequest {
  const href = Href.parse(address);
  return {
    href,
    method,
    body,
    path: href.path,
    args: new URLSearchParams(href.pairs as [string, string][]),
    headers: new Headers(headers),
  };
}

/** The databases together with the plugins: what the page, `loupe.fetch` and the `loupe` command all ask. */
export class Site {
  readonly registry: PluginRegistry;
  routes: Contribution<Route>[] = [];
  renderers: Contribution<OutputRenderer>[] = [];
  columnTypes: Contribution<ColumnType>[] = [];
  /** What plugins' own actions come to where nothing else decides. */
  actionDefaults = new Map<string, boolean>();
  /** The origins that the visitor has agreed to contact. */
  readonly agreedOrigins = new Set<string>();

  constructor(
    readonly runner: Runner,
    plugins: LoadedPlugin[],
    readonly environment: Environment,
  ) {
    const report = (text: string): void => environment.notify({ level: "error", text });
    this.registry = new PluginRegistry(plugins, (plugin) => createPluginApi(this, plugin), report);
  }

  get config(): Config {
    return this.runner.spec.config;
  }

  get actor(): Actor {
    return this.runner.spec.actor ?? null;
  }

  /** Runs the hooks that shape the site, then `startup`. */
  start(address: string): Promise<void> {
    return startPlugins(this, toRequest(address));
  }

  async call<Name extends TaskName>(
    purpose: Purpose,
    name: Name,
    args: TaskArguments<Name>,
    options: CallOptions<TaskPart<Name>> = {},
  ): Promise<Outcome<TaskResult<Name>>> {
    const pending =
      ADDRESSED.includes(name) && !options.addenda
        ? addendaFor(this, toRequest(args[0] as string))
        : undefined;
    return this.runner.call(purpose, name, args, pending ? { ...options, addenda: await pending } : options);
  }

  /** Answers as Datasette would over HTTP. */
  async answer(request: SiteRequest, options: CallOptions<number> = {}): Promise<Outcome<Reply>> {
    return (await import("./answer")).answer(this, request, options);
  }

  async fetch(target: string | URL, init?: RequestInit): Promise<Response> {
    return (await import("./answer")).fetchFrom(this, target, init);
  }

  parseRoute(href: Href): ParsedRoute | undefined {
    return parseRoute(href, [...FORMATS, ...this.renderers.map(({ value }) => value.extension)]);
  }

  async allowed(action: string, resource: Resource = {}): Promise<boolean> {
    const { actor, config, runner } = this;
    const scope = scopeOf(action, resource);
    const decision = await this.askPlugins(actor, action, scope);
    const decisions = new Map(runner.spec.decisions);
    if (decision !== undefined) decisions.set(decisionKey(actor === null, action, scope), decision);
    return new Permissions(config, actor, decisions).allows(
      action,
      resource,
      this.actionDefaults.get(action),
    );
  }

  /** One plugin's refusal outweighs the others' consent, and so does one that fails. */
  async askPlugins(actor: Actor, action: string, resource: Resource): Promise<boolean | undefined> {
    const answers: unknown[] = [];
    for (const { plugin, value: hook } of this.registry.implementations("permissionAllowed")) {
      const answered = await this.registry.guard(plugin, "permissionAllowed", async () => [
        await hook({ actor, action, resource }),
      ]);
      answers.push(answered ? answered[0] : false);
    }
    return answers.includes(false) ? false : answers.includes(true) || undefined;
  }

  /** Whether data may go to an address unasked. */
  mayContact(address: string): boolean {
    const { baseUrl, siteConfig } = this.environment;
    if (!URL.canParse(address, baseUrl)) return false;
    const url = new URL(address, baseUrl);
    const isOwn = url.protocol === "data:" || url.origin === new URL(baseUrl).origin;
    return isOwn || this.agreedOrigins.has(url.origin) || siteAllows(url, siteConfig);
  }

  trackEvent(name: string, properties: Record<string, unknown> = {}): Promise<unknown> {
    return this.registry.collect("trackEvent", { event: { name, actor: this.actor, properties } });
  }
}
