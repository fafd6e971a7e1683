import { tablePath } from "../../core/addresses/href";
import type { Database } from "../../core/databases/database";
import type { Instance } from "../../core/databases/instance";
import { askedAt } from "../../core/requests/asked";
import { runUnattended } from "../../worker/tasks";

/** The largest file that every host takes from a browser. */
export const MOST_CSV_MB = 10;

/** Every row of a table, unless downloads are off or that is too much. @param cells How many it has, each a byte at least. */
export async function wholeCsv(
  instance: Instance,
  database: Database,
  table: string,
  cells: number,
): Promise<Uint8Array | undefined> {
  const mayDownload = instance.settings.allow_download && database.allows("view-database-download");
  if (!mayDownload || cells > MOST_CSV_MB * 1e6) return undefined;
  const asked = askedAt(`${tablePath(database.name, table)}.csv?_stream=on`);
  const { value: reply } = await runUnattended(instance, "respond", [asked]);
  return reply?.status === 200 ? new Uint8Array(await new Response(reply.body).arrayBuffer()) : undefined;
}
