import type { Plugin } from "../../public";
import { SEARCH_PATH, searchForm, searchPage } from "./search-page";
import { searchableTables } from "./tables";

export default {
  registerRoutes: ({ loupe }) => [
    {
      path: SEARCH_PATH,
      handle: async ({ request, signal }) => ({
        title: "Search all tables",
        content: searchPage(
          loupe,
          await searchableTables(loupe),
          request.args.get("q")?.trim() ?? "",
          signal,
        ),
      }),
    },
  ],
  async topHomepage({ loupe }) {
    const tables = await searchableTables(loupe);
    if (tables.length > 0) return searchForm(loupe, tables.length, "");
  },
  async menuLinks({ loupe }) {
    if ((await searchableTables(loupe)).length > 0)
      return [{ label: "Search all tables", href: SEARCH_PATH }];
  },
} satisfies Plugin;
