import { isRecord } from "../common/is-record";
import { AnswerBook } from "../core/databases/answers";
import type { Outcome } from "../core/errors";
import { sha256Hex } from "../core/formats/hash";
import type { Asked } from "../core/requests/asked";
import type { HashedFile } from "../sqlite/bytes/remote/hashed-files";
import { CANCELLED } from "./cancelled";
import type { CallOptions } from "./lane";
import { addressKey, type InstanceSpec } from "./protocol";
import type { TaskName } from "./tasks";

// The tasks behind a large table's first view are among its published answers, so the page need not wait for a worker.

export interface TaskAnswer {
  parts: unknown[];
  value: unknown;
}

/** After this, a worker is likely to have the answer first. */
const PATIENCE_MS = 3000;

/** With keys in order, and without what is empty, so that two readings of one config are the same. */
function canonical(value: unknown): unknown {
  if (value instanceof RegExp) return String(value);
  if (value instanceof Map) return canonical(Object.fromEntries(value));
  if (Array.isArray(value)) return value.length > 0 ? value.map(canonical) : undefined;
  if (!isRecord(value)) return value;
  const entries = Object.keys(value)
    .sort()
    .map((key) => [key, canonical(value[key])] as const);
  // An empty `allow` block forbids everyone.
  const filled = entries.filter(
    ([key, one]) => one !== undefined || (key.startsWith("allow") && isRecord(value[key])),
  );
  return filled.length > 0 ? filled : undefined;
}

/** It names all that a view depends on besides the data and the app, so that under another config none is found. */
export function viewTopic(spec: InstanceSpec, path: string): string {
  const { config, links, actor, decisions, facetClasses, connectionPlugins = [] } = spec;
  const functions = connectionPlugins.map(({ name }) => name);
  const setting = canonical({ config, links, actor: actor ?? undefined, decisions, facetClasses, functions });
  return `${path} ${sha256Hex(JSON.stringify([setting]))}`;
}

export function taskQuestion(name: TaskName, [asked, ...further]: unknown[]): unknown[] {
  const { path, pairs, route, addenda } = asked as Asked;
  return [JSON.stringify([name, path, pairs, route?.format, canonical(addenda), further])];
}

export class FirstViews {
  private readonly books = new Map<string, AnswerBook>();
  /** The sheets that did not come, which are not waited for again. */
  private readonly missing = new Set<string>();

  constructor(private readonly onFetched: (bytes: number) => void) {}

  /** What a task answered when the site was published. @param calls As its policy's `publishedAs` gives them. */
  async recall(
    spec: InstanceSpec,
    name: TaskName,
    calls: unknown[][],
    { signal, onPart }: CallOptions<never> = {},
  ): Promise<Outcome<unknown> | undefined> {
    const asked = calls[0]?.[0] as Asked | undefined;
    const front = spec.databases.find((one) => one.name === asked?.route?.database)?.precomputed?.answers
      ?.front;
    if (!front || !asked?.pairs.every(([key]) => key.startsWith("_sort"))) return undefined;
    if (!this.books.has(front)) this.books.set(front, new AnswerBook(front, (file) => this.read(file)));
    const topics = [viewTopic(spec, asked.path), addressKey(asked)];
    const finding = calls.map((call) => this.books.get(front)!.find(taskQuestion(name, call), topics));
    const answers = (await Promise.all(finding)) as (TaskAnswer | undefined)[];
    if (signal?.aborted) return { problem: CANCELLED };
    if (!answers.every((answer) => answer !== undefined)) return undefined;
    for (const part of answers.flatMap(({ parts }) => parts)) onPart?.(part as never);
    return { value: answers[0]!.value };
  }

  /** Its name is its hash, so any copy that the browser has will do. Gzip's own checksum tells of damage. */
  private async read({ paths: [path = ""], bytes }: HashedFile): Promise<Uint8Array> {
    if (this.missing.has(path)) throw new Error(`${path} could not be read.`);
    this.missing.add(path);
    const { body } = await fetch(path, { cache: "force-cache", signal: AbortSignal.timeout(PATIENCE_MS) });
    const content = await new Response(body!.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
    this.missing.delete(path);
    this.onFetched(bytes);
    return new Uint8Array(content);
  }
}
