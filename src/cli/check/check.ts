import type { LocalDatabase } from "../../publishing/project";
import type { Remarks } from "../inputs/config-files";
import type { Project } from "../inputs/project";
import { loadProjectPlugins, openInstance, openLocally } from "../../publishing/open-locally";
import { machine } from "../machine";
import { differences as allDifferences, say, warnOfDifference } from "../terminal";
import { downloadDifferences, nameDifferences, pluginDifferences, queryDifferences } from "./config";
import { imageDifferences } from "./images";
import { sourceDifferences } from "./sources";
import { templateDifferences } from "./templates";

/** Adds to the project's remarks whatever will not work in the site. */
export async function checkProject(project: Project, databases: LocalDatabase[]): Promise<void> {
  const { config, remarks } = project;
  const { differences } = remarks;
  const plugins = await loadProjectPlugins(machine, project);
  const { dispatcher, instance } = await openLocally(machine, databases, config, plugins, null, (text) =>
    differences.push(text),
  );
  const own = plugins.filter(({ code }) => "url" in code).map(({ name }) => name);
  const found = [
    pluginDifferences(config, own).filter(
      (text) => !differences.some((known) => known.startsWith(text.split(" ")[0]!)),
    ),
    await nameDifferences(config, openInstance(machine, databases, { config: {} })),
    await queryDifferences(instance),
    await templateDifferences(dispatcher, project),
    await imageDifferences(
      dispatcher,
      plugins.map(({ name }) => name),
    ),
    sourceDifferences(project),
    downloadDifferences(instance),
  ];
  differences.push(...found.flat());
  for (const { name } of instance.databases.filter(
    (one) => one.allows("view-database") && !one.allows("execute-sql"),
  ))
    remarks.notes.push(
      `The SQL editor is hidden for ${name}, but its public tables can still be read whole. Only an allow rule keeps data from visitors.`,
    );
}

/** Prints the remarks, and gives the number of differences, with those that plugins have reported. */
export function printRemarks({ notes, differences }: Remarks): number {
  for (const note of new Set(notes)) say(`Note: ${note}`);
  for (const difference of differences) warnOfDifference(difference);
  return allDifferences.size;
}
