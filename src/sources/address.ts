import type { Format, ImportReport } from "../importers/types";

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
  /** The values of `link=`, each a foreign key that no file declares. */
  links: string[];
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
  const choices = choicesByTable(
    [...params].flatMap(([name, value]) => (name.startsWith("import.") ? [[name.slice(7), value]] : [])),
  );
  const inputs = [
    ...links("url"),
    ...IMPORT_PARAMETERS.flatMap((hint) => links(hint, { hint })),
    ...links("metadata", { isConfig: true }),
    ...links("config", { isConfig: true }),
    ...[...new Set(values("file"))].map((id): Input => ({ kind: "dropped", id })),
  ];
  return {
    inputs,
    memory: values("memory").length > 0,
    install: values("install"),
    links: values("link"),
    choices,
  };
}

/** @param pairs Each `TABLE.KEY` and its value. A column's key holds its name, which may be anything. */
export function choicesByTable(pairs: [name: string, value: string][]): Address["choices"] {
  const choices: Address["choices"] = new Map();
  for (const [name, value] of pairs) {
    const [, table, key] =
      /^([^.]*)\.((?:column|century)(?:-\d+)?\..*)$/s.exec(name) ?? /^(.*)\.([\w-]+)$/s.exec(name) ?? [];
    if (table !== undefined && key) choices.set(table, { ...choices.get(table), [key]: value });
  }
  return choices;
}

/** Adds the choices that a stored import was made with, without which it would be made again another way. */
export function addChoices(params: URLSearchParams, reports: unknown[] = []): void {
  for (const { table, answers = {} } of reports as ImportReport[]) {
    for (const [key, value] of Object.entries(answers)) params.set(choiceParameter(table, key), value);
  }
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
