import type { Format } from "../importers/types";

/** A file that the address names. */
export type Input =
  | { kind: "link"; url: string; given: string; hint?: Format; isConfig?: boolean }
  | { kind: "dropped"; id: string };

/** The query string of the page: what to open. */
export interface Address {
  /** In the order in which they are opened and merged. */
  inputs: Input[];
  memory: boolean;
  install: string[];
  /** The `import.TABLE.KEY` choices, by table. */
  choices: Map<string, Record<string, string>>;
}

/** Datasette Lite runs scripts first, and then imports in this order. */
const IMPORT_PARAMETERS = ["sql", "csv", "json", "parquet"] as const;

export function parseAddress(search: string, base: string): Address {
  const params = new URLSearchParams(search);
  const values = (name: string): string[] =>
    params
      .getAll(name)
      .map((value) => value.trim())
      .filter(Boolean);
  const links = (name: string, more: object = {}): Input[] =>
    values(name).map((given) => ({ kind: "link", given, url: resolveUrl(given, base), ...more }));
  const choices = new Map<string, Record<string, string>>();
  for (const [name, value] of params) {
    const [, table, key] = /^import\.(.*)\.([\w-]+)$/s.exec(name) ?? [];
    if (table !== undefined && key) choices.set(table, { ...choices.get(table), [key]: value });
  }
  const inputs = [
    ...links("url"),
    ...IMPORT_PARAMETERS.flatMap((hint) => links(hint, { hint })),
    ...links("metadata", { isConfig: true }),
    ...links("config", { isConfig: true }),
    ...[...new Set(values("file"))].map((id): Input => ({ kind: "dropped", id })),
  ];
  return { inputs, memory: values("memory").length > 0, install: values("install"), choices };
}

export function choiceParameter(table: string, key: string): string {
  return `import.${table}.${key}`;
}

/** Makes a link absolute, and turns the address of a GitHub page into that of its file. */
export function resolveUrl(given: string, base: string): string {
  if (!URL.canParse(given, base)) return given;
  const url = new URL(given, base);
  url.hash = "";
  // The Raw button's address only redirects to the file, and github.com lets no other site follow it.
  const blob =
    /^(www\.)?github\.com$/.test(url.host) && /^(\/[^/]+\/[^/]+)\/(?:blob|raw)(\/.+)$/.exec(url.pathname);
  if (blob) return `https://raw.githubusercontent.com${blob[1]}${blob[2]}`;
  const gist = url.host === "gist.github.com" && /^(\/[^/]+\/[^/]+)(?:\/raw(\/.+)?)?\/?$/.exec(url.pathname);
  return gist ? `https://gist.githubusercontent.com${gist[1]}/raw${gist[2] ?? ""}` : url.href;
}
