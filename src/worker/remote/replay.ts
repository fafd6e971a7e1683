import { fromTaggedJson } from "../../common/tagged-json";
import { own } from "../../core/config/lookup";
import type { Outcome } from "../../core/errors";
import type { Asked } from "../../core/requests/asked";
import type { HashedFile } from "../../sqlite/bytes/remote/hashed-files";
import { CANCELLED } from "../cancelled";
import { type CallOptions } from "../lane";
import { addressKey, type InstanceSpec } from "../protocol";
import { settingOf, taskKey, type Recording } from "./recording";

/** After this, a worker is likely to have the answer first. */
const PATIENCE_MS = 3000;

const recordings = new Map<string, Promise<Recording | undefined>>();

async function fetchRecording(path: string, onFetched: (bytes: number) => void): Promise<Recording> {
  // Its name is its hash, so any copy that the browser has will do. Gzip's own checksum tells of damage.
  const response = await fetch(new URL(path, document.baseURI), {
    cache: "force-cache",
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  const text = await new Response(response.body!.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  onFetched(Number(response.headers.get("content-length")));
  return fromTaggedJson(new Uint8Array(text)) as Recording;
}

/** What a task answered when the site was published, if nothing that it depends on is different here. */
export async function replay(
  spec: InstanceSpec,
  name: string,
  args: unknown[],
  onFetched: (bytes: number) => void,
  { signal, onPart }: CallOptions<never> = {},
): Promise<Outcome<unknown> | undefined> {
  const asked = args[0] as Asked;
  const database = spec.databases.find((one) => one.name === asked.route?.database);
  const read = async (file: HashedFile | undefined): Promise<Recording | undefined> => {
    const [path] = file?.paths ?? [];
    if (path && !recordings.has(path))
      recordings.set(
        path,
        fetchRecording(path, onFetched).catch(() => undefined),
      );
    return recordings.get(path ?? "");
  };
  const first = await read(own(database?.precomputed?.recorded?.views, asked.path));
  const recording = asked.pairs.length === 0 ? first : await read(first?.sorted?.get(addressKey(asked)));
  if (!recording) return undefined;
  if (signal?.aborted) return { problem: CANCELLED };
  const release = document
    .querySelector<HTMLScriptElement>("script[type=module][src]")
    ?.src.split("/")
    .at(-1);
  if (recording.setting !== settingOf(spec, release ?? "")) return undefined;
  // A task about several columns was recorded for one at a time.
  const calls = Array.isArray(args[1]) ? args[1].map((one: unknown) => [asked, [one]]) : [args];
  const tasks = structuredClone(calls.map((call) => recording.tasks.get(taskKey(name, call))));
  if (tasks.includes(undefined)) return undefined;
  for (const part of tasks.flatMap((task) => task!.parts)) onPart?.(part as never);
  return { value: tasks[0]?.value };
}
