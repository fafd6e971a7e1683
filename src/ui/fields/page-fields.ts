import { isReading } from "../../common/table-address";
import { Href } from "../../core/addresses/href";
import type { Choice } from "../../core/fields/choices";
import type { TablePage } from "../../core/pages/table-page";
import { navigate } from "../navigation";
import { session } from "../session/session";

/** How long a new column is waited for, to be scrolled to. */
const ARRIVAL_MS = 30_000;

/** The table's own columns. */
export const ownColumns = ({ allColumns, fields }: TablePage): string[] =>
  allColumns.filter((name) => !fields.some((field) => field.name === name));

/** The page's address with only what defines its fields. */
export const definitionsOf = ({ href }: TablePage): Href =>
  Href.parse(href).keeping(([key]) => key === "_add" || isReading(key));

export async function loadChoices(page: TablePage, signal: AbortSignal): Promise<Choice[]> {
  return (
    (await session.dispatcher?.ask("fieldChoices", definitionsOf(page).toString(), { signal }))?.value ?? []
  );
}

/** Goes to an address that has a new column, which a wide table would have out of sight. */
export function showAdded(href: Href, name: string): void {
  const observer = new MutationObserver(() => {
    const heading = document.querySelector(`th[data-column="${CSS.escape(name)}"]`);
    if (
      !heading ||
      !document.querySelector(`tbody td:nth-child(${(heading as HTMLTableCellElement).cellIndex + 1})`)
    )
      return;
    observer.disconnect();
    requestAnimationFrame(() => heading.scrollIntoView({ block: "nearest", inline: "end" }));
  });
  observer.observe(document.body, { childList: true, subtree: true });
  setTimeout(() => observer.disconnect(), ARRIVAL_MS);
  navigate(href);
}
