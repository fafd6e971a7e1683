// Finds enrichments and calls them. They are plain JavaScript, so nothing that they give is taken on trust.
import { messageOf } from "../../../common/errors";
import type {
  Enrichment,
  EnrichmentConfig,
  EnrichmentContext,
  OutputColumn,
  PluginApi,
  RowOutcome,
  Values,
} from "../../public";
import { fetchEnrichment } from "./enrich-fetch";
import { regexEnrichment } from "./enrich-regex";
import { templateEnrichment } from "./enrich-template";
import { type Place } from "./table";

const DEFAULT_BATCH_SIZE = 100;

/** An enrichment with its form filled in. */
export interface Task {
  enrichment: Enrichment;
  context: EnrichmentContext;
  outputs: OutputColumn[];
  origins: string[];
  batchSize: number;
}

export async function listEnrichments(loupe: PluginApi): Promise<Enrichment[]> {
  const added = (await loupe.callHook("registerEnrichments")).flat() as (Partial<Enrichment> | null)[];
  const all = [templateEnrichment, regexEnrichment, fetchEnrichment];
  for (const one of added) {
    const { name, slug = "" } = one ?? {};
    const isNew = /^[\w-]+$/.test(slug) && !all.some((other) => other.slug === slug);
    if (isNew && name && typeof one?.enrichBatch === "function") all.push(one as Enrichment);
    else
      loupe.notify(
        `The enrichment "${name ?? slug}" was left out: it needs a name, a slug of its own and enrichBatch.`,
        "error",
      );
  }
  return all;
}

export async function findEnrichment(loupe: PluginApi, slug: string): Promise<Enrichment> {
  const found = (await listEnrichments(loupe)).find((one) => one.slug === slug);
  if (!found) throw new Error(`There is no enrichment called ${slug}. Install the plugin that provides it.`);
  return found;
}

export async function prepareTask(
  { loupe, database, table }: Place,
  enrichment: Enrichment,
  config: EnrichmentConfig,
): Promise<Task> {
  const write = (): Promise<never> =>
    Promise.reject(
      new Error("An enrichment cannot call loupe.write. Return the values or statements instead."),
    );
  const context = { loupe: { ...loupe, write }, database, table, config };
  const outputs = (await enrichment.outputColumns?.(context)) ?? [];
  const addresses = (await enrichment.contacts?.(context)) ?? [];
  const origins = [...new Set(addresses.map((address) => new URL(address, loupe.urls.base).origin))];
  const batchSize = Math.max(1, Math.floor(enrichment.batchSize ?? 0) || DEFAULT_BATCH_SIZE);
  return { enrichment, context, outputs, origins, batchSize };
}

export const unagreedOrigins = ({ origins, context }: Task): string[] =>
  origins.filter((origin) => !context.loupe.mayContact(origin));

const isStorable = (value: unknown): boolean =>
  value === null || value instanceof Uint8Array || !["object", "function", "symbol"].includes(typeof value);

function checked({ outputs }: Task, outcome: RowOutcome | undefined): RowOutcome {
  if (!outcome) return null;
  if ("error" in outcome) return { error: messageOf(outcome.error) };
  if (!outcome.values && !outcome.statements)
    return { error: "enrichBatch gave no values, statements or error." };
  for (const [name, value] of Object.entries(outcome.values ?? {})) {
    if (!outputs.some((column) => column.name === name))
      return { error: `enrichBatch gave a value for ${name}, which outputColumns does not list.` };
    if (!isStorable(value)) return { error: `The value for ${name} is not text, a number, bytes or null.` };
  }
  return outcome;
}

/** One outcome for each row. It rejects only when the signal aborts, even if the enrichment ignores that. */
export async function enrichRows(
  task: Task,
  rows: Values[],
  signal: AbortSignal,
  isPreview = false,
): Promise<RowOutcome[]> {
  signal.throwIfAborted();
  if (rows.length === 0) return [];
  let giveUp = (): void => undefined;
  try {
    const outcomes = await new Promise<RowOutcome[]>((resolve, reject) => {
      signal.addEventListener("abort", (giveUp = () => reject(signal.reason as Error)));
      const batch = { ...task.context, rows: rows.map((row) => ({ ...row })), signal, isPreview };
      Promise.resolve(task.enrichment.enrichBatch(batch)).then(resolve, reject);
    });
    if (!Array.isArray(outcomes) || outcomes.length !== rows.length)
      throw new Error("enrichBatch must return a list with one outcome for each row.");
    return Array.from(outcomes, (outcome) => checked(task, outcome));
  } catch (error) {
    signal.throwIfAborted();
    return rows.map(() => ({ error: messageOf(error) }));
  } finally {
    signal.removeEventListener("abort", giveUp);
  }
}
