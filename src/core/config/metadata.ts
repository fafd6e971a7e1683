import type { Described } from "./schema";

/** The keys that Datasette 1.0 calls metadata, as against configuration. */
export function metadataOf(level: Described): Described {
  const isMetadata = /^(title|description(_html)?|(source|license|about)(_url)?)$/;
  return Object.fromEntries(Object.entries(level).filter(([name]) => isMetadata.test(name)));
}
