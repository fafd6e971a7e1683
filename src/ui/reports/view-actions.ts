import { Href } from "../../core/addresses/href";
import { ownFilters, plainTitle, type ViewPage } from "./view-words";

function titleFor(page: ViewPage): string {
  const title = document.querySelector(".chart-title")?.textContent ?? plainTitle(page);
  const filters = ownFilters(page);
  return filters.length > 0 ? `${title}, where ${filters.join(", and ")}` : title;
}

export async function addToReport(page: ViewPage): Promise<void> {
  await (await import("./add-dialog")).openAddDialog(Href.parse(page.href), titleFor(page));
}

export async function share(page: ViewPage): Promise<void> {
  const { openShareDialog } = await import("../sharing/share-dialog");
  openShareDialog({ href: Href.parse(page.href), title: titleFor(page) });
}
