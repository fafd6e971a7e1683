import { QueryHistory } from "../../storage/history";
import { SavedQueries } from "../../storage/saved-queries";
import { identity } from "./identity";
import { store } from "./services";
import { session } from "./session";

export const queryHistory = new QueryHistory(store);
export const savedQueries = new SavedQueries(store);

/** A query can hold private values, so it is stored only where private data may be. */
export function queriesArePrivate(): boolean {
  return session.files.some((file) => file.isPrivate) || identity.value.bearers !== undefined;
}
