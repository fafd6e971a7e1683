import type { Config } from "../core/config/schema";
import type { Instance } from "../core/databases/instance";

export const TOKENS_PLUGIN = "datasette-auth-tokens";

/** A plain SQLite file: one of the inputs as it is, or a temporary one made from them. */
export interface LocalDatabase {
  name: string;
  path: string;
  /** As the publisher named it. */
  given: string;
}

export interface TokenHolder {
  token: string;
  /** The part of the token that must appear nowhere. */
  secret: string;
  actor: Record<string, unknown>;
  /** Says which token is meant without giving it away. */
  label: string;
}

export interface Tokens {
  holders: TokenHolder[];
  /** The tables that hold secrets, which no audience gets. */
  tables: { database: string; table: string }[];
}

/** What a site is made of, besides its databases. */
export interface SiteProject {
  /** Its addresses are relative to the site. */
  config: Config;
  /** The plugins, templates and static files, by their path in the site. */
  files: Map<string, string>;
  /** Whether one of those is also the file of some data or config. */
  isInput?: (path: string) => boolean;
  /** Only the command has tokens. @param instance With no rules applied. */
  readTokens?: (config: Config, instance: Instance) => Promise<Tokens>;
}
