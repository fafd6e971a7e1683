import { hasLinksIn } from "../../core/config/lookup";
import { mergeConfigs } from "../../core/config/merge";
import type { Config } from "../../core/config/schema";
import { linksAsConfig } from "../../publishing/links-config";
import { openInstance } from "../../publishing/open-locally";
import type { LocalDatabase } from "../../publishing/project";
import { machine } from "../machine";
import type { Project } from "./project";

/**
 * Puts each `--link` in the project's config, which is what a site keeps. One that does not hold is an error, and
 * one of the config's that does not hold is remarked on.
 */
export async function addLinks(
  project: Project,
  databases: LocalDatabase[],
  links: string[] = [],
): Promise<void> {
  if (!hasLinksIn({ config: project.config, links })) return;
  const instance = openInstance(machine, databases, { config: onlyLinks(project.config), links });
  try {
    const verdicts = await (await instance.links()).verdicts();
    for (const { refusal, isConfigured } of verdicts) {
      if (refusal && !isConfigured) throw new Error(refusal.message);
      if (refusal) project.remarks.differences.push(refusal.message);
    }
    project.config = mergeConfigs(project.config, linksAsConfig(verdicts));
  } finally {
    instance.close();
  }
}

/** Without the rules on who sees what, so that private tables' links are checked too. */
function onlyLinks({ databases = {} }: Config): Config {
  const entries = Object.entries(databases).map(([name, { tables = {} }]) => {
    const linked = Object.entries(tables).map(([table, { links }]) => [table, { links }] as const);
    return [name, { tables: Object.fromEntries(linked) }] as const;
  });
  return { databases: Object.fromEntries(entries) };
}
