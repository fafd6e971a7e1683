import { isGrouped } from "../common/table-address";
import { Href } from "../core/addresses/href";
import { isResultRoute } from "../core/addresses/result-routes";
import type { Asked } from "../core/requests/asked";
import type { TaskArguments, TaskName } from "./tasks";

// Where and how soon each task runs. It is apart from the tasks' code, which the page does not load.

/** Each kind of lane has its own workers, so that none waits for another. */
export const LANES = {
  /** The page itself. */
  rows: { workers: 1, graceMs: 40 },
  /** What fills in around the rows. */
  side: { workers: 1, graceMs: 100 },
  /** `loupe.fetch`, exports and plugins. */
  api: { workers: 3, graceMs: 100 },
  write: { workers: 1, graceMs: 100 },
};
export type LaneName = keyof typeof LANES;

/**
 * Of the tasks that wait in a lane, the earliest in this list goes first. On the store's worker, where tasks take
 * turns, `spare` work, which nobody asked for, also stands aside while a `pressing` task runs.
 */
export const PRIORITIES = ["pressing", "normal", "spare"] as const;
export type Priority = (typeof PRIORITIES)[number];

/** What a task reads. With no database, it is all of them. */
export interface Subject {
  database?: string;
  /** Given where it reads one table, view or result. */
  asked?: Asked;
  /** Whether it lists rows, and counts nothing. */
  listsRows?: boolean;
}

export interface Policy<Arguments extends unknown[] = unknown[]> {
  lane: LaneName;
  priority: Priority;
  /**
   * Given for a task that works in short steps. If what it reads is large, it leaves its lane for the worker that
   * holds the column store, which must never have to be ended.
   */
  onStore?: (...args: Arguments) => Subject | undefined;
  /** Given for a task that a published site may have answered: the calls that together make up this one. */
  publishedAs?: (...args: Arguments) => Arguments[];
}

const everything = (): Subject => ({});
const oneDatabase = (database: string): Subject => ({ database });

/** Hand-written SQL and a whole export may run for any time without a pause. */
function addressed(asked: Asked): Subject | undefined {
  const { route, pairs } = asked;
  if (!route || pairs.some(([key]) => key === "_stream")) return undefined;
  const { database, table, action } = route;
  if (action !== undefined && !isResultRoute(route)) return undefined;
  return { database, asked: (table ?? action) === undefined ? undefined : asked };
}

function addressedPage(asked: Asked): Subject | undefined {
  const subject = addressed(asked);
  return subject && { ...subject, listsRows: !isGrouped(new Href(asked.path, asked.pairs)) };
}

const itself = <Arguments extends unknown[]>(...args: Arguments): Arguments[] => [args];

const POLICIES: { [Name in TaskName]: Policy<TaskArguments<Name>> } = {
  check: { lane: "rows", priority: "pressing", onStore: everything },
  resources: { lane: "rows", priority: "pressing", onStore: everything },
  keeperOf: { lane: "rows", priority: "pressing", onStore: ({ route }) => ({ database: route?.database }) },
  page: { lane: "rows", priority: "pressing", onStore: addressedPage, publishedAs: itself },
  queryResult: { lane: "rows", priority: "pressing", onStore: addressed },
  reportReach: { lane: "rows", priority: "pressing", onStore: addressed },

  reportFacet: { lane: "side", priority: "normal", onStore: addressed },
  counts: { lane: "side", priority: "normal", onStore: addressed, publishedAs: itself },
  columnKinds: { lane: "side", priority: "normal", onStore: addressed, publishedAs: itself },
  dragStep: { lane: "side", priority: "normal", onStore: addressed },
  position: { lane: "side", priority: "normal", onStore: addressed },
  referringRows: { lane: "side", priority: "normal", onStore: addressed },
  describeTables: { lane: "side", priority: "normal", onStore: oneDatabase },
  completions: { lane: "side", priority: "normal", onStore: oneDatabase },
  suggestions: { lane: "side", priority: "spare", onStore: addressed, publishedAs: itself },
  pictures: {
    lane: "side",
    priority: "spare",
    onStore: addressed,
    publishedAs: (asked, columns) => columns.map((column) => [asked, [column]]),
  },

  // Not beside the counts, where it would wait for pictures that have begun.
  searchFacet: { lane: "api", priority: "normal", onStore: addressed },
  clock: { lane: "api", priority: "normal", onStore: addressed },
  fieldChoices: { lane: "api", priority: "normal", onStore: addressed },
  links: { lane: "api", priority: "normal", onStore: everything },
  linkOverview: { lane: "api", priority: "normal", onStore: everything },
  tryLink: { lane: "api", priority: "normal" },
  suggestLinks: { lane: "api", priority: "spare" },
  countRows: { lane: "api", priority: "normal", onStore: addressed },
  aboutRows: { lane: "api", priority: "normal", onStore: addressed },
  respond: { lane: "api", priority: "normal", onStore: addressed },
  rowsAt: { lane: "api", priority: "normal", onStore: addressed },
  pluginQuery: { lane: "api", priority: "normal" },
  statement: { lane: "api", priority: "normal" },

  entryFields: { lane: "rows", priority: "pressing", onStore: addressed },
  post: { lane: "write", priority: "normal" },
  change: { lane: "write", priority: "normal" },
  import: { lane: "write", priority: "normal" },
};

export const policyOf = (name: TaskName): Policy => POLICIES[name] as Policy;
