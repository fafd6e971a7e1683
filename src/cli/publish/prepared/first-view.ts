import { readFileSync } from "node:fs";
import { toTaggedJson } from "../../../common/tagged-json";
import { Href } from "../../../core/addresses/href";
import type { Instance } from "../../../core/databases/instance";
import { attempt, type Outcome } from "../../../core/errors";
import { RANGE } from "../../../core/facets/facet-types";
import { askedAt } from "../../../core/requests/asked";
import { UNATTENDED } from "../../../core/requests/job";
import type { HashedFile } from "../../../sqlite/bytes/remote/hashed-files";
import { addressKey, type InstanceSpec } from "../../../worker/protocol";
import { settingOf, taskKey, type Recording } from "../../../worker/remote/recording";
import { runTask, type TaskName, type TaskResult } from "../../../worker/tasks";
import { appFiles } from "../../package-files";
import type { SiteFiles } from "../site-files";
import { writeAnswers } from "./compressed";

/** A page that is larger holds images or documents, and is better fetched with progress and Cancel. */
const MOST_RECORDED_BYTES = 1e6;
/** Each adds two files, and a host may limit how many a site has. */
const MOST_SORTED_COLUMNS = 40;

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

type Call = [name: TaskName, ...further: unknown[]];

/** What a table's page asks of a worker when its address has no arguments, or only a sort by one of these columns. */
export async function writeFirstViews(
  instance: Instance,
  spec: InstanceSpec,
  path: string,
  columns: string[],
  files: SiteFiles,
): Promise<HashedFile | undefined> {
  const write = async (recording: Recording): Promise<HashedFile | undefined> =>
    toTaggedJson(recording).length <= MOST_RECORDED_BYTES ? writeAnswers(files, recording) : undefined;
  const calls: Call[] = [["page"], ["counts"], ["suggestions"], ["columnKinds"]];
  const pictures = columns.map((column): Call => ["pictures", [column]]);
  const first = await record(instance, spec, path, [...calls, ...pictures]);
  if (toTaggedJson(first).length > MOST_RECORDED_BYTES) return undefined;
  first.sorted = new Map();
  for (const column of columns.slice(0, MOST_SORTED_COLUMNS)) {
    for (const argument of ["_sort", "_sort_desc"]) {
      const href = new Href(path, [[argument, column]]);
      const file = await write(await record(instance, spec, href.toString(), calls));
      if (file) first.sorted.set(addressKey(href), file);
    }
  }
  return writeAnswers(files, first);
}

async function record(
  instance: Instance,
  spec: InstanceSpec,
  address: string,
  calls: Call[],
): Promise<Recording> {
  const recording: Recording = { setting: settingOf(spec, release()), tasks: new Map() };
  for (const [name, ...further] of calls) {
    const [args, parts]: [unknown[], unknown[]] = [[askedAt(address), ...further], []];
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
    const type = [...instance.facetTypes, RANGE].find(({ name }) => name === kinds?.get(column)?.opens);
    const href =
      type &&
      new Href(path, [
        [type.argument, column],
        ["_nosuggest", "1"],
      ]);
    if (href) await perform(instance, "counts", [askedAt(href.toString())]);
  }
}
