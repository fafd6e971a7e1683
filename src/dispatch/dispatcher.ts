import type { Actor } from "../core/access/allow";
import type { Config } from "../core/config/schema";
import { attempt, RequestError, unwrap, type Outcome, type Problem } from "../core/errors";
import type { Asked } from "../core/requests/asked";
import { jsonReply, type Reply } from "../core/formats/reply";
import { FORMATS } from "../core/addresses/routes";
import type { LoadedPlugin } from "../plugins/load";
import { PluginRegistry } from "../plugins/registry";
import type { Runner } from "../worker/backend";
import { CANCELLED } from "../worker/cancelled";
import type { CallOptions } from "../worker/lane";
import type { AddressedTask, FurtherArguments, TaskArguments, TaskPart, TaskResult } from "../worker/tasks";
import { addendaFor } from "./addenda";
import { Contacts } from "./contacts";
import type { Environment } from "./environment";
import { Gatekeeper } from "./gatekeeper";
import { createPluginApi } from "./plugin-api";
import { parseRequest, toAsked, type ParsedRequest, type RequestParts } from "./request";
import { runRoute, type RouteAnswer } from "./routes";
import { NOTHING_REGISTERED, startPlugins } from "./start-plugins";

/**
 * Takes each request from the page, `loupe.fetch` or the `loupe` command through its steps, which are in
 * order below: parse, a plugin's route, plugins' addenda, a worker, the reply.
 */
export class Dispatcher {
  readonly registry: PluginRegistry;
  readonly gatekeeper: Gatekeeper;
  readonly contacts: Contacts;
  registered = NOTHING_REGISTERED;
  private retiredBy: Problem | undefined;
  private hasStarted = false;

  constructor(
    readonly runner: Runner,
    plugins: LoadedPlugin[],
    readonly environment: Environment,
  ) {
    // A failure after the start is about one page, and goes with it.
    const report = (text: string): void =>
      environment.notify({ level: "error", text, isPassing: this.hasStarted });
    this.registry = new PluginRegistry(plugins, (plugin) => createPluginApi(this, plugin), report);
    this.gatekeeper = new Gatekeeper(runner, this.registry);
    this.contacts = new Contacts(environment.baseUrl, environment.trustedConfig);
  }

  get config(): Config {
    return this.runner.spec.config;
  }

  get actor(): Actor {
    return this.runner.spec.actor ?? null;
  }

  /** Runs the hooks that register things, then `startup`. */
  async start(address: string): Promise<void> {
    this.registered = await startPlugins(this.runner, this.registry, this.parse(address));
    this.gatekeeper.actionDefaults = this.registered.actionDefaults;
    await this.gatekeeper.decideAll();
    await this.registry.collect("startup", {});
    this.hasStarted = true;
  }

  /** Step 1. No later step reads the address's text. */
  parse(address: string, parts?: RequestParts): ParsedRequest {
    const added = this.registered.renderers.map(({ value }) => value.extension);
    return parseRequest(address, [...FORMATS, ...added], parts);
  }

  /** Step 2: what a plugin's route makes of the request, or undefined at once if none fits. */
  route(request: ParsedRequest, signal?: AbortSignal): Promise<RouteAnswer> | undefined {
    return runRoute(this.registered.routes, this.gatekeeper, request, signal);
  }

  /** Step 3. */
  private async withAddenda(request: ParsedRequest): Promise<Asked> {
    const { registry, environment, config, actor } = this;
    return toAsked(request, await addendaFor({ registry, environment, config, actor }, request));
  }

  /** Steps 3 and 4. A page stops here, and draws the data. */
  async ask<Name extends AddressedTask>(
    name: Name,
    request: ParsedRequest | string,
    options?: CallOptions<TaskPart<Name>>,
    ...further: FurtherArguments<Name>
  ): Promise<Outcome<TaskResult<Name>>> {
    const asked = await this.withAddenda(typeof request === "string" ? this.parse(request) : request);
    return this.runner.call(name, [asked, ...further] as unknown as TaskArguments<Name>, options);
  }

  /** Steps 2 to 5: answers as Datasette would over HTTP. */
  async answer(request: ParsedRequest, options: CallOptions<number> = {}): Promise<Outcome<Reply>> {
    const outcome = await this.reply(request, options).catch(() => ({ problem: CANCELLED }));
    const wasCutShort = outcome.problem?.cause === "cancelled" && !options.signal?.aborted;
    return wasCutShort && this.retiredBy ? { problem: this.retiredBy } : outcome;
  }

  /** Says why its workers are about to be ended, for the requests that this will cut short. */
  retire(reason: Problem): void {
    this.retiredBy ??= reason;
  }

  private async reply(request: ParsedRequest, options: CallOptions<number>): Promise<Outcome<Reply>> {
    const { method, route } = request;
    const { signal } = options;
    const { routedReply, renderedReply } = await import("./replies");
    const routed = this.route(request, signal);
    if (routed) return attempt(async () => routedReply(await routed));
    if (method !== "GET" && method !== "HEAD") return attempt(() => this.post(request, signal));
    const renderer = this.registered.renderers.find(({ value }) => value.extension === route?.format);
    if (!renderer) return this.ask("respond", request, options);
    return attempt(async () =>
      renderedReply(renderer, request, unwrap(await this.ask("rowsAt", request, { signal }))),
    );
  }

  private async post(request: ParsedRequest, signal?: AbortSignal): Promise<Reply> {
    if (request.method !== "POST") throw new RequestError(`Method not allowed: ${request.method}`, 405);
    const { signOut } = this.environment;
    if (request.path === "/-/logout" && signOut) return signOut().then(() => jsonReply({ ok: true }));
    const { post, checkWrite } = await import("./writes");
    const database = checkWrite(this.config, this.registered.columnTypes, request);
    return post(this, database, request, await this.withAddenda(request), signal);
  }

  /** Every step: `fetch`, for a Datasette path. */
  async fetch(target: string | URL, init: RequestInit = {}): Promise<Response> {
    const signal = init.signal ?? undefined;
    const { pathOf, partsOf, toResponse } = await import("./replies");
    signal?.throwIfAborted();
    const request = this.parse(pathOf(String(target)), await partsOf(init));
    const outcome = await this.answer(request, { signal });
    // A write that was stored before its abort arrived is reported as done.
    if (request.method !== "POST" || outcome.problem) signal?.throwIfAborted();
    return toResponse(outcome, request);
  }
}
