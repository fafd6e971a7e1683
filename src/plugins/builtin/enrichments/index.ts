import type { Action, Plugin } from "../../public";
import { readMarks } from "./marks";
import { PATHS, type PageName } from "./paths";

const load = (): Promise<typeof import("./main")> => import("./main");

export default {
  startup({ loupe }) {
    if (readMarks(loupe).length > 0) void load().then((main) => main.resumeJobs(loupe));
  },

  registerRoutes: ({ loupe }) =>
    Object.entries(PATHS).map(([page, path]) => ({
      path,
      handle: async (visit) => (await load()).answer(page as PageName, loupe, visit),
    })),

  async tableActions({ loupe, database, table, request }) {
    const path = loupe.urls.table(database, table);
    const offer = async (action: string, label: string, href: string): Promise<Action[]> =>
      (await loupe.allowed(action, { database, table })) ? [{ label, href }] : [];
    return [
      ...(await offer("enrichments", "Enrich selected data", `/-/enrich${path}?${request.args}`)),
      ...(await offer("alter-table", "Build a search index", `/-/search-index${path}`)),
    ];
  },

  async topTable({ loupe, database, table }) {
    const marks = readMarks(loupe).filter((mark) => mark.database === database && mark.table === table);
    return marks.length > 0 ? (await load()).jobBanner(loupe, marks) : undefined;
  },
} satisfies Plugin;
