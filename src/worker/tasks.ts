import { completions, describeTables, type TableFacts } from "../core/catalog";
import { attempt, type Problem } from "../core/errors";
import type { SummaryPart } from "../core/facets/summary";
import type { Instance } from "../core/instance";
import type { Job } from "../core/job";
import { loadPage } from "../core/pages/load-page";
import { queryResult } from "../core/pages/query-page";
import { resolveQuery } from "../core/query/query";
import { Request } from "../core/request";
import { select } from "../core/table/selection";
import type { ImportInput, ImportProgress } from "../importers/types";
import type { Engines } from "../sqlite/engines";

/** What a task is run with. `Part` is what it can report before it ends. */
export interface TaskContext<Part = never> {
  engines: Engines;
  instance: Instance;
  job: Job;
  report: (part: Part) => void;
}

const request = ({ instance, job }: TaskContext<never>, href: string): Request =>
  new Request(instance, href, job);

export interface Checkup {
  /** Why a database cannot be read, by its name. */
  problems: Map<string, Problem>;
  needsSecondEngine: boolean;
}

/** Everything that a worker can be asked. The client takes its types from here. What the first rows do not need is loaded late. */
export const TASKS = {
  async check({ instance }: TaskContext): Promise<Checkup> {
    const checkup: Checkup = { problems: new Map(), needsSecondEngine: false };
    for (const database of instance.databases.filter((one) => one !== instance.memory)) {
      const { value: schema, problem } = await attempt(() => database.schema());
      if (problem) checkup.problems.set(database.name, problem);
      checkup.needsSecondEngine ||=
        schema?.virtualTables.some(({ module }) => /^(fts5|rtree)/.test(module)) ?? false;
    }
    return checkup;
  },
  page: (context: TaskContext, href: string) => loadPage(request(context, href)),
  queryResult: (context: TaskContext, href: string) => queryResult(resolveQuery(request(context, href))),
  summary: async (context: TaskContext<SummaryPart>, href: string) =>
    (await import("../core/facets/summary")).summarize(await select(request(context, href)), context.report),
  profile: async (context: TaskContext, href: string, column: string) =>
    (await import("../core/facets/profile")).profileColumn(await select(request(context, href)), column),
  referringRows: async (context: TaskContext, href: string) =>
    (await import("../core/pages/referring-rows")).referringRows(request(context, href), href),
  describeTables: ({ instance, job, report }: TaskContext<TableFacts>, database: string, tables: string[]) =>
    describeTables(instance, instance.database(database), tables, job, report),
  completions: ({ instance }: TaskContext, database: string) => completions(instance, database),
  /** Reports how many rows a long export has written. */
  respond: async ({ instance, job, report }: TaskContext<number>, href: string) =>
    (await import("../core/respond")).respond(new Request(instance, href, { ...job, progress: report })),
  async import({ engines, report }: TaskContext<ImportProgress>, inputs: ImportInput[]) {
    const { importFiles } = await import("../importers/import-files");
    return importFiles(inputs, engines, report);
  },
};

export type TaskName = keyof typeof TASKS;
type Task<Name extends TaskName> = (typeof TASKS)[Name];
export type TaskArguments<Name extends TaskName> =
  Parameters<Task<Name>> extends [unknown, ...infer Rest] ? Rest : never;
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<Task<Name>>>;
export type TaskPart<Name extends TaskName> = Parameters<Parameters<Task<Name>>[0]["report"]>[0];
