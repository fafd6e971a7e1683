import type { Actor } from "../core/access/allow";
import type { Config } from "../core/config/schema";
import type { Outcome } from "../core/errors";
import { Instance, type InstanceOptions } from "../core/databases/instance";
import { BUILTINS, findBuiltin } from "../plugins/builtins";
import { loadSqlFunctions } from "../plugins/connection-hooks";
import { loadPlugin, type LoadedPlugin } from "../plugins/load";
import { pluginFailure } from "../plugins/registry";
import { Dispatcher } from "../dispatch/dispatcher";
import { describePlugins } from "../dispatch/start-plugins";
import { configuredPlugins, isModule } from "../sources/config/customisations";
import type { Runner } from "../worker/backend";
import type { CallOptions } from "../worker/lane";
import type { InstanceSpec } from "../worker/protocol";
import {
  runUnattended,
  type TaskArguments,
  type TaskName,
  type TaskPart,
  type TaskResult,
} from "../worker/tasks";
import type { LocalDatabase, SiteProject } from "./project";
import { type Workshop, textOf } from "./workshop";

export function openInstance(
  { writer, engines }: Workshop,
  databases: (LocalDatabase & { blob?: Blob })[],
  options: Omit<InstanceOptions, "files">,
): Instance {
  const files = databases.map(({ name, path, given, blob }) => {
    const source = writer.source(path);
    return { name, path: given.replace(/^.*[\\/]/s, ""), size: source.size, remote: false, blob, source };
  });
  // No page watches this thread, so it keeps to the time limits by itself.
  return new Instance(engines, { ...options, files, interruptsAfterMs: Infinity });
}

/** Runs the workers' tasks on this thread. */
class LocalRunner implements Runner {
  private opened: Promise<Instance> | undefined;

  constructor(
    private readonly workshop: Workshop,
    public spec: InstanceSpec,
    private readonly databases: (LocalDatabase & { blob: Blob })[],
  ) {}

  get instance(): Promise<Instance> {
    const { workshop, spec, databases } = this;
    const warn = (text: string): void => workshop.log.warn(text);
    return (this.opened ??= loadSqlFunctions(spec.connectionPlugins ?? [], warn).then((functionsFor) =>
      openInstance(workshop, databases, { ...spec, functionsFor }),
    ));
  }

  update(changes: Partial<InstanceSpec>): void {
    this.spec = { ...this.spec, ...changes };
    this.opened = undefined;
  }

  async call<Name extends TaskName>(
    name: Name,
    args: TaskArguments<Name>,
    options: CallOptions<TaskPart<Name>> = {},
  ): Promise<Outcome<TaskResult<Name>>> {
    return runUnattended(await this.instance, name, args, (part) => options.onPart?.(part as TaskPart<Name>));
  }
}

/** The built-in plugins that the config calls for, and its own that are files here. */
export async function loadProjectPlugins(
  { writer, log }: Workshop,
  { config, files }: SiteProject,
  builtins: "named" | "active" | "all" = "active",
): Promise<LoadedPlugin[]> {
  const plugins: LoadedPlugin[] = [];
  for (const url of config.install?.filter(isModule) ?? []) {
    const source = files.has(url) ? textOf(writer, files.get(url)!) : undefined;
    try {
      if (source === undefined)
        throw new Error("the command runs only plugins that are files on this machine");
      plugins.push(await loadPlugin({ url, source }, true));
    } catch (error) {
      // What such a plugin keeps private would be published in the clear without it.
      if (source?.includes("permissionAllowed"))
        throw new Error(pluginFailure(url, "loading", error), { cause: error });
      log.warnOfDifference(pluginFailure(url, "loading", error));
    }
  }
  const named = [...(config.install ?? []), ...configuredPlugins(config)].map(findBuiltin);
  for (const { name } of BUILTINS.filter(
    (builtin) =>
      builtins === "all" || (builtins === "active" && builtin.isAlwaysOn) || named.includes(builtin),
  ))
    plugins.push(await loadPlugin({ builtin: name }));
  return plugins;
}

export interface OpenedLocally {
  dispatcher: Dispatcher;
  instance: Instance;
}

/** The site as one actor would have it in a browser. @param onError Told of a plugin's failure. */
export async function openLocally(
  workshop: Workshop,
  databases: LocalDatabase[],
  config: Config,
  plugins: LoadedPlugin[],
  actor: Actor,
  onError: (text: string) => void,
): Promise<OpenedLocally> {
  const { writer, log } = workshop;
  const withBlobs = await Promise.all(
    databases.map(async (database) => ({ ...database, blob: await writer.blob(database.path) })),
  );
  const described = describePlugins(
    plugins,
    databases.map(({ name }) => name),
    config,
    config,
  );
  const runner = new LocalRunner(workshop, { databases: withBlobs, config, actor, ...described }, withBlobs);
  const dispatcher = new Dispatcher(runner, plugins, {
    baseUrl: "http://localhost/",
    trustedConfig: config,
    headers: () => ({}),
    notify: ({ level, text }) => (level === "error" ? onError(text) : log.warnOfDifference(text)),
    navigate() {},
    signIn() {},
  });
  const checkup = await runner.call("check", []);
  for (const [name, problem] of checkup.value?.problems ?? [])
    throw new Error(`Could not open ${name}. ${problem.message}`);
  for (const text of checkup.value?.caveats ?? []) log.warn(text);
  await dispatcher.start("/");
  return { dispatcher, instance: await runner.instance };
}
