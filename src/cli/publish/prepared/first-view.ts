import { readFileSync } from "node:fs";
import { Href } from "../../../core/addresses/href";
import type { Instance } from "../../../core/databases/instance";
import { attempt, type Outcome } from "../../../core/errors";
import { askedAt } from "../../../core/requests/asked";
import { UNATTENDED } from "../../../core/requests/job";
import type { InstanceSpec } from "../../../worker/protocol";
import { settingOf, taskKey, type Recording } from "../../../worker/remote/recording";
import { runTask, type TaskName, type TaskResult } from "../../../worker/tasks";
import { appFiles } from "../../package-files";

/** A page that is larger holds images or documents, and is better fetched with progress and Cancel. */
export const MOST_RECORDED_BYTES = 500_000;

/** Runs a worker's task in this process. */
export function perform(
  instance: Instance,
  name: TaskName,
  args: unknown[],
  report: (part: unknown) => void = () => undefined,
): Promise<Outcome<unknown>> {
  const context = {
    engines: instance.engines,
    instance,
    instanceWith: () => instance,
    job: UNATTENDED,
    report,
  };
  return attempt(() => runTask(name, context, args));
}

function release(): string {
  const page = readFileSync(appFiles().get("index.html")!, "utf8");
  return /<script type="module"[^>]* src="[^"]*?([^"/]+)"/.exec(page)?.[1] ?? "";
}

const hasProblem = (part: unknown): boolean =>
  Boolean((part as { outcome?: Outcome<unknown> }).outcome?.problem);

/** What a table's page asks of a worker when its address has no arguments. */
export async function recordFirstView(
  instance: Instance,
  spec: InstanceSpec,
  path: string,
  pictured: string[],
): Promise<Recording> {
  const recording: Recording = { setting: settingOf(spec, release()), tasks: new Map() };
  const calls: [name: TaskName, ...further: unknown[]][] = [
    ["page"],
    ["summary"],
    ["columnKinds"],
    ...pictured.map((column): [TaskName, string[]] => ["pictures", [column]]),
  ];
  for (const [name, ...further] of calls) {
    const [args, parts]: [unknown[], unknown[]] = [[askedAt(path), ...further], []];
    const { value, problem } = await perform(instance, name, args, (part) => parts.push(part));
    if (!problem && !parts.some(hasProblem)) recording.tasks.set(taskKey(name, args), { parts, value });
    // Lets Ctrl-C be heard.
    await new Promise((turn) => setImmediate(turn));
  }
  return recording;
}

/** Opens each column's facet, so that a database that is recording learns what that asks. */
export async function openEachFacet(instance: Instance, path: string, columns: string[]): Promise<void> {
  const kinds = (await perform(instance, "columnKinds", [askedAt(path)])).value as
    TaskResult<"columnKinds"> | undefined;
  for (const column of columns) {
    const type = instance.facetTypes.find(({ name }) => name === kinds?.get(column)?.opens);
    const href =
      type &&
      new Href(path, [
        [type.argument, column],
        ["_nosuggest", "1"],
      ]);
    if (href) await perform(instance, "summary", [askedAt(href.toString())]);
  }
}
