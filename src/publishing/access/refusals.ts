import { isRecord } from "../../common/is-record";
import { hasViewRules } from "../../core/access/view-rules";
import { own } from "../../core/config/lookup";
import type { Config } from "../../core/config/schema";
import type { Instance } from "../../core/databases/instance";
import { isSqlite } from "../../sqlite/file-format/parse-header";
import { templateName } from "../../templates/names";
import { TOKENS_PLUGIN, type SiteProject, type TokenHolder } from "../project";
import { type Writer, piecesOf } from "../workshop";
import type { Privacy } from "./privacy";

// Each of these stops a publication in which something private would be in the clear.

const SCANNED_AT_ONCE = 16 * 1024 ** 2;

/** @param instance With no rules applied. */
export async function assertRulesApply(
  config: Config,
  instance: Instance,
  hasTokens: boolean,
): Promise<void> {
  if (own(config.plugins, "datasette-indieauth")?.restrict_access) {
    throw new Error(
      "restrict_access would publish the data in the clear: IndieAuth decrypts nothing. Use allow rules with tokens, or a private host.",
    );
  }
  for (const [name, given] of Object.entries(config.databases ?? {})) {
    const database = instance.databases.find((one) => one.name === name);
    if (!database && hasViewRules({ databases: { [name]: given } })) {
      throw new Error(
        `There is an allow rule for the database ${name}, but those here are ${instance.databases.map((one) => one.name).join(", ")}. It would protect nothing.`,
      );
    }
    for (const [table, rules] of Object.entries(given.tables ?? {})) {
      if (!hasViewRules(rules) || (await database?.schema())?.entry(table)) continue;
      throw new Error(
        `There is an allow rule for ${name}/${table}, but there is no such table. It would protect nothing.`,
      );
    }
  }
  const namesActors = hasViewRules(
    JSON.parse(JSON.stringify(config), (key, value: unknown) =>
      key === "allow" && value === false ? undefined : value,
    ) as Config,
  );
  if (namesActors && !hasTokens) {
    throw new Error(
      `The config makes something private, but has no tokens to open it with. Add them under plugins.${TOKENS_PLUGIN}, or write allow: false to leave it out.`,
    );
  }
}

/** A plugin's config is published as it is, so a secret written in it would be too. */
export function assertNoPluginSecrets(value: unknown, path: string[] = []): void {
  if (!isRecord(value) || path.at(-1) === TOKENS_PLUGIN) return;
  for (const [key, item] of Object.entries(value)) {
    const isSecret =
      /secret|password/i.test(key) || (key === "token" && path.at(-1) === "datasette-remote-actors");
    if (path.at(-2) === "plugins" && isSecret && typeof item === "string") {
      throw new Error(
        `${[...path, key].join(".")} is a secret, and a static site would show it to everyone. Remove it.`,
      );
    }
    assertNoPluginSecrets(item, [...path, key]);
  }
}

/** Static files, templates and plugins are never encrypted. @param privacy An anonymous visitor's. */
export function assertFilesArePublic(
  writer: Writer,
  { files, config, isInput }: SiteProject,
  privacy: Privacy,
  hasPrivate: boolean,
): void {
  const holdsData = (path: string): boolean => isInput?.(path) || isSqlite(writer.read(path, 0, 16));
  // A copy of one among the static files gives away as much.
  const isPrivateTemplate = (name: string): boolean => {
    if (!name.endsWith(".html")) return false;
    const template = templateName(encodeURI(name));
    const isListed = config.templates?.includes(name) || /(^|\/)templates\//.test(name);
    return (isListed || template !== "index.html") && privacy.hidesTemplate(template);
  };
  const templates = [...files].flatMap(([name, path]) => (isPrivateTemplate(name) ? path : []));
  if (templates.length > 0) {
    throw new Error(
      `${templates.join(", ")} would be published in the clear, but only private pages use ${templates.length > 1 ? "them" : "it"}. Templates are never encrypted, so take each out of the site, and its page will have the usual look.`,
    );
  }
  const input = hasPrivate && [...files.values()].find(holdsData);
  if (input) {
    throw new Error(
      `${input} would be published in the clear, on a site that has private data. Move it out of the way.`,
    );
  }
}

export function assertNoSecretIn(writer: Writer, path: string, what: string, holders: TokenHolder[]): void {
  if (holders.length === 0) return;
  // One character for each byte, so that the search is that of a string.
  const asText = (bytes: Uint8Array): string => new TextDecoder("latin1").decode(bytes);
  const secrets = holders.map(({ secret }) => asText(new TextEncoder().encode(secret)));
  const overlap = Math.max(...secrets.map(({ length }) => length));
  let tail = "";
  for (const piece of piecesOf(writer, path, SCANNED_AT_ONCE)) {
    const text = tail + asText(piece);
    const exposed = holders.find((_, i) => text.includes(secrets[i]!));
    if (exposed)
      throw new Error(
        `${exposed.label} can be read in ${what}. Take it out, or make that private with allow: false.`,
      );
    tail = text.slice(-overlap);
  }
}
