// The one door from index.ts, which so has a single list of files to preload.
import { isAbort, messageOf } from "../../../common/errors";
import type { CustomPage, PluginApi } from "../../public";
import { choosePage } from "./choose-page";
import { formPage } from "./form-page";
import { jobPage } from "./job-page";
import { problemPage, type Page, type Visit } from "./page";
import type { PageName } from "./paths";
import { searchIndexPage } from "./search-index-page";
import { requirePermission } from "./table";

export { jobBanner } from "./job-status";
export { resumeJobs } from "./runs";

const PAGES: Record<PageName, Page> = {
  choose: choosePage,
  form: formPage,
  job: jobPage,
  searchIndex: searchIndexPage,
};

export async function answer(page: PageName, loupe: PluginApi, visit: Visit): Promise<CustomPage> {
  const place = { loupe, database: visit.params.database!, table: visit.params.table! };
  try {
    await requirePermission(place, page === "searchIndex" ? "alter-table" : "enrichments");
    return await PAGES[page](place, visit);
  } catch (error) {
    if (isAbort(error)) throw error;
    return problemPage(place, messageOf(error));
  }
}
