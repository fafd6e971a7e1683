import type { PublishedTable } from "../../columns/published/published-source";
import type { Actor } from "../../core/access/allow";
import type { Config } from "../../core/config/schema";
import type { Precomputed } from "../../core/databases/answers";
import type { PagePacks } from "../../sqlite/bytes/range-source";

/** See docs/published-format.md. A site carries the app that reads it, but that app may be cached for a while. */
export const MANIFEST_FORMAT = 3;

/** A database in parts, each named by its hash. Paths are relative to the site. */
export interface PartedDatabase {
  name: string;
  size: number;
  partBytes: number;
  parts: string[];
  /** In base 64, when the parts are encrypted. Only a grant holds one. */
  key?: string;
  precomputed?: Precomputed;
  /** These two are from format 2, and only for a public database that is too large to download whole. */
  packs?: PagePacks;
  tables?: Record<string, PublishedTable>;
}

/** `loupe serve` gives a plain file by its address, since the file may change. */
export type SiteDatabase = PartedDatabase | { name: string; url: string };

/** How a token becomes the key to its grant. */
export interface Lock {
  salt: string;
  iterations: number;
}

/** The `manifest` key of a published site's `loupe.json`. */
export interface Manifest {
  format: number;
  /** What an anonymous visitor gets. */
  databases: SiteDatabase[];
  lock?: Lock;
  /** The file for each feed that the site links to with arguments, by that address. */
  feeds?: Record<string, string>;
  /** The site's plugins, templates and static files, which the Publish page copies. */
  files?: string[];
  /** The Datasette paths that have a real page. One that is not at that very path also has the folder it is in. */
  pages?: (string | [path: string, folder: string])[];
}

/** What one token opens, in place of the manifest's databases and the site's config. */
export interface Grant {
  actor: NonNullable<Actor>;
  config: Config;
  databases: SiteDatabase[];
}
