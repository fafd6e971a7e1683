import { mergeConfigs } from "../core/config/merge";
import type { Config } from "../core/config/schema";
import type { Verdict } from "../core/links/link-book";

/** The links that were asked for and hold, as config, which is how a site keeps them. */
export function linksAsConfig(verdicts: Verdict[]): Config {
  const held = verdicts.filter(({ key, isConfigured }) => key && !isConfigured).map(({ ends }) => ends!);
  return mergeConfigs(
    ...held.map(({ from, to }) => ({
      databases: { [from.database]: { tables: { [from.table]: { links: { [from.column]: to } } } } },
    })),
  );
}
