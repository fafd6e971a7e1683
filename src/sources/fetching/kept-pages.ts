import { messageOf } from "../../common/errors";
import type { RemoteFile } from "../../sqlite/bytes/range-source";
import { FetchedStore } from "../../storage/fetched";
import type { Reporter } from "../files/library";
import { fileNameOf } from "../names";
import { HttpError } from "./http";
import { linkKey } from "./linked";

/** A large file whose host cannot be reached, as far as earlier visits fetched it. Otherwise throws the error. */
export async function orKeptPages(
  url: string,
  error: unknown,
  base: string,
  reporter: Reporter,
): Promise<RemoteFile> {
  const isAway =
    !reporter.signal.aborted &&
    (!navigator.onLine ||
      (error as Error).cause instanceof TypeError ||
      (error instanceof HttpError && error.status >= 500));
  const kept = isAway ? await new FetchedStore(new URL(base).pathname).list() : [];
  const found = kept.findLast(({ source }) => source === linkKey(url));
  if (!found) throw error;
  const cause = navigator.onLine ? messageOf(error) : "You are offline.";
  reporter.notice({
    level: "warning",
    text: `Only the parts of ${fileNameOf(url)} that were fetched before can be shown. ${cause}`,
  });
  return found.opening as RemoteFile;
}

export function forgetPages(source: string, base: string): Promise<void> {
  return new FetchedStore(new URL(base).pathname).remove(source);
}
