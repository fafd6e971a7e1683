import { QueryHistory } from "../../storage/history";
import { SavedQueries } from "../../storage/saved-queries";
import { SavedReports } from "../../storage/saved-reports";
import { identity } from "./identity";
import { store } from "./services";
import { session } from "./session";

export const queryHistory = new QueryHistory(store);
export const savedQueries = new SavedQueries(store);
export const savedReports = new SavedReports(store);

/** A query can hold private values, so it is stored only where private data may be. */
export function queriesArePrivate(): boolean {
  return session.files.some((file) => file.isPrivate) || identity.value.bearers !== undefined;
}

/** Ends a sentence about something that is not stored. */
export function whyNotKept(mayStore: boolean): string {
  const why = mayStore ? "the browser did not store it" : "you chose not to keep private data";
  return `lasts only until this page is closed or reloaded, because ${why}.`;
}
