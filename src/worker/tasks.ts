import type { NamedResource } from "../core/access/resources";
import type { Pair } from "../core/addresses/href";
import { summaryIn } from "../core/addresses/result-routes";
import type { TableFacts } from "../core/catalog/catalog";
import { attempt, type Outcome, type Problem } from "../core/errors";
import { LINK_TASKS } from "../core/links/tasks";
import type { Asked } from "../core/requests/asked";
import type { Instance } from "../core/databases/instance";
import { startBudget, UNATTENDED, type Delegated } from "../core/requests/job";
import { loadPage } from "../core/pages/load-page";
import type { PluginQuery } from "../core/query/plugin-queries";
import { Request } from "../core/requests/request";
import { isVirtual } from "../core/schema/table-info";
import { select } from "../core/table/selection";
import type { Onto } from "../importers/onto";
import type { ImportInput, ImportProgress } from "../importers/types";
import type { RowsQuestion } from "../plugins/row-questions";
import type { Change } from "../sqlite/writing/editable-database";
import type { ByteSource } from "../sqlite/bytes/byte-source";
import { SIDEBAR_TASKS } from "../core/facets/tasks";
import type { Keeper } from "./keeper";
import type { TaskContext } from "./task-context";

const request = ({ instance, job }: TaskContext<never>, asked: Asked): Request =>
  new Request(instance, asked, job);

export interface Checkup {
  /** Why a database cannot be read, by its name. */
  problems: Map<string, Problem>;
  /** What to say, once, about how a database is read. */
  caveats: string[];
  needsSecondEngine: boolean;
}

/**
 * Everything that a worker can be asked. The client takes its types from here, and each has a line in `policy.ts`.
 * What the first rows do not need is loaded late.
 */
export const TASKS = {
  async check({ instance }: TaskContext): Promise<Checkup> {
    const checkup: Checkup = { problems: new Map(), caveats: [], needsSecondEngine: false };
    for (const database of instance.options.files.map(({ name }) => instance.database(name))) {
      const { value: schema, problem } = await attempt(() => database.schema());
      if (problem) checkup.problems.set(database.name, problem);
      const caveat = schema?.caveat(database.name);
      if (caveat) checkup.caveats.push(caveat);
      checkup.needsSecondEngine ||=
        schema?.virtualTables.some(({ module }) => /^(fts5|rtree)/.test(module)) ?? false;
    }
    return checkup;
  },
  /** What nobody keeps, such as a virtual table or a canned query, may run for any time without a pause. */
  async keeperOf(context: TaskContext, asked: Asked): Promise<Keeper> {
    const { database = "", table = "", action } = asked.route!;
    // To name its columns, a summary may have to be worked out.
    if (summaryIn(asked.route)) return context.instance.find(database)?.file.remote ? "nobody" : "views";
    const entry = (await attempt(() => context.instance.database(database).schema())).value?.entry(table);
    if (action === undefined && !entry?.isView) return entry && !isVirtual(entry) ? "store" : "nobody";
    const view = await (
      await import("../core/analysis/views/stored-views")
    ).storedViewAt(request(context, asked));
    return view ? (view.projection ? "store" : "views") : "nobody";
  },
  page: ({ instance, job, prepareListing }: TaskContext, asked: Asked) =>
    loadPage(new Request(instance, asked, { ...job, listing: prepareListing?.(asked) })),
  queryResult: async (context: TaskContext, asked: Asked) =>
    (await import("../core/pages/query-page")).queryResult(request(context, asked)),
  ...SIDEBAR_TASKS,
  ...LINK_TASKS,
  position: async (context: TaskContext, asked: Asked) =>
    (await import("../core/table/position")).positionOf(await select(request(context, asked))),
  aboutRows: async (context: TaskContext, asked: Asked, question: RowsQuestion) =>
    (await import("../plugins/row-questions")).answerAboutRows(request(context, asked), question),
  reportReach: async (context: TaskContext, asked: Asked, filters: Pair[]) =>
    (await import("../core/reports/reach")).reachOf(request(context, asked), filters),
  reportFacet: async (context: TaskContext, asked: Asked, field: string) =>
    (await import("../core/reports/reach")).facetOn(request(context, asked), field),
  /** One that the store's worker would not risk. */
  statement: ({ instance, job }: TaskContext, { database, limitMs, ...query }: Delegated) =>
    instance.database(database).connection.all({ ...query, budget: startBudget(job, limitMs) }),
  referringRows: async (context: TaskContext, asked: Asked) =>
    (await import("../core/pages/referring-rows")).referringRows(request(context, asked)),
  describeTables: async (
    { instance, job, report }: TaskContext<TableFacts>,
    database: string,
    tables: string[],
  ) =>
    (await import("../core/catalog/catalog")).describeTables(
      instance,
      instance.database(database),
      tables,
      job,
      report,
    ),
  completions: async ({ instance }: TaskContext, database: string) =>
    (await import("../core/catalog/catalog")).completions(instance, database),
  /** Reports how many rows a long export has written. */
  respond: async ({ instance, job, report }: TaskContext<number>, asked: Asked) =>
    (await import("../core/respond")).respond(new Request(instance, asked, { ...job, progress: report })),
  rowsAt: async (context: TaskContext, asked: Asked) =>
    (await import("../core/query/plugin-queries")).rowsAt(request(context, asked)),
  pluginQuery: async ({ instance, job }: TaskContext, query: PluginQuery) =>
    (await import("../core/query/plugin-queries")).runPluginQuery(instance, job, query),
  /** Every database, table, view and canned query, whoever may see it. */
  async resources({ instance }: TaskContext): Promise<NamedResource[]> {
    return (await import("../core/access/resources")).listResources(instance);
  },
  entryFields: async (context: TaskContext, asked: Asked) =>
    (await import("../core/write/entry-fields")).entryFields(request(context, asked)),
  post: async (context: TaskContext, asked: Asked, body: string, database: string, blob: Blob) =>
    (await import("./write-tasks")).post(context, asked, body, database, blob),
  change: async (context: TaskContext, changes: Change[], database: string, blob: Blob) =>
    (await import("./write-tasks")).change(context, changes, database, blob),
  async import(
    { engines, report, instanceWith }: TaskContext<ImportProgress>,
    inputs: ImportInput[],
    onto?: Onto<Blob>,
  ) {
    if (onto) {
      const { importOnto } = await import("../importers/onto");
      const { database, takenIn } = onto;
      const open = (blob: Blob): ByteSource => instanceWith("onto", blob).database("onto").file.source!;
      return importOnto(
        { ...onto, database: open(database), takenIn: takenIn && open(takenIn) },
        inputs,
        engines,
        report,
      );
    }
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

/** The tasks that answer an address. */
export type AddressedTask = {
  [Name in TaskName]: TaskArguments<Name>[0] extends Asked ? Name : never;
}[TaskName];
export type FurtherArguments<Name extends TaskName> =
  TaskArguments<Name> extends [unknown, ...infer Rest] ? Rest : never;

export function runTask(name: TaskName, context: TaskContext<unknown>, args: unknown[]): Promise<unknown> {
  return (TASKS[name] as (context: TaskContext<unknown>, ...args: unknown[]) => Promise<unknown>)(
    context,
    ...args,
  );
}

/** Runs a task here and now, with no worker to watch it. */
export function runUnattended<Name extends TaskName>(
  instance: Instance,
  name: Name,
  args: unknown[],
  report: (part: unknown) => void = () => undefined,
): Promise<Outcome<TaskResult<Name>>> {
  const context = {
    engines: instance.engines,
    instance,
    instanceWith: () => instance,
    job: UNATTENDED,
    report,
  };
  return attempt(() => runTask(name, context, args) as Promise<TaskResult<Name>>);
}
