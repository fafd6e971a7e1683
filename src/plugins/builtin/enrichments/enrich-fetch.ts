import { messageOf } from "../../../common/errors";
import type { Enrichment, EnrichmentConfig, RowOutcome, Value } from "../../public";
import { fetchText } from "./fetch-text";
import { compileTemplate } from "./row-template";

const RATE = { least: 0.1, most: 50 };

/** The one origin that the job may contact. No row has a say in it. */
function originOf(config: EnrichmentConfig): string {
  const host = String(config.host ?? "").trim();
  const address = host ? host.replace(/^(?!\w+:\/\/)/, "https://") : String(config.url).trim();
  const start = /^https?:\/\/[^/?#{}@\s]+(?=[/?#]|$)/i.exec(address)?.[0];
  if (start && URL.canParse(start)) return new URL(start).origin;
  throw new Error(
    "The host is not clear. Start the URL with one, as in https://example.com/, or fill in Host.",
  );
}

function valueAt(text: string, path: string): Value {
  let value: unknown;
  try {
    value = JSON.parse(text, keepLongIntegers);
  } catch {
    throw new Error("The answer is not JSON. Leave the JSON path empty to keep it as text.");
  }
  for (const step of path.replace(/^\$(?=[.[]|$)/, "").match(/[^.[\]]+/g) ?? []) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, step))
      throw new Error(`The answer has nothing at ${path}. Check the JSON path.`);
    value = (value as Record<string, unknown>)[step];
  }
  if (value === null) return null;
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** A 64-bit id would be rounded as a number. */
function keepLongIntegers(_key: string, value: unknown, { source = "" }: { source?: string } = {}): unknown {
  return /^-?\d+$/.test(source) && !Number.isSafeInteger(value) ? source : value;
}

export const fetchEnrichment: Enrichment = {
  name: "Fetch a URL for each row",
  slug: "fetch",
  description: "Ask a web service about each row, and keep its answer in a column.",
  // Requests are slow, and a pause repeats the batch that it interrupts.
  batchSize: 5,
  fields: [
    {
      name: "url",
      label: "URL",
      required: true,
      help: "Such as https://example.com/api?q={{ name }}. Values are URL-encoded, except with {{ link | raw }}.",
    },
    {
      name: "host",
      label: "Host",
      help: "Needed only if the URL comes from a column. Rows that lead elsewhere fail.",
    },
    {
      name: "path",
      label: "JSON path",
      help: "Such as results[0].name. If this is empty, the whole answer is kept.",
    },
    { name: "column", label: "Output column", required: true, help: "It is added if the table lacks it." },
    { name: "perSecond", label: "Requests per second", type: "number", default: 2, required: true },
  ],

  async outputColumns({ config }) {
    const rate = Number(config.perSecond);
    if (!(rate >= RATE.least && rate <= RATE.most))
      throw new Error(`Requests per second must be from ${RATE.least} to ${RATE.most}.`);
    await compileTemplate(String(config.url));
    return [{ name: String(config.column).trim() }];
  },

  contacts: ({ config }) => [originOf(config)],

  async enrichBatch({ config, rows, signal }) {
    const origin = originOf(config);
    const path = String(config.path ?? "").trim();
    const addressOf = await compileTemplate(String(config.url), encodeURIComponent);
    const outcomes: RowOutcome[] = [];
    for (const row of rows) {
      signal.throwIfAborted();
      try {
        const address = addressOf(row).trim();
        if (!URL.canParse(address))
          throw new Error(
            `"${address}" is not a URL. If a column holds the whole URL, write {{ column | raw }}.`,
          );
        const url = new URL(address);
        if (url.origin !== origin)
          throw new Error(`Not fetched: its URL does not lead to ${origin}, but is ${address}`);
        const text = await fetchText(url, Number(config.perSecond), signal);
        outcomes.push({ values: { [String(config.column).trim()]: path ? valueAt(text, path) : text } });
      } catch (error) {
        outcomes.push({ error: messageOf(error) });
      }
    }
    return outcomes;
  },
};
