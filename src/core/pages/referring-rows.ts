import { attempt, type Outcome } from "../errors";
import { askedAt } from "../requests/asked";
import { Request } from "../requests/request";
import { countAt } from "../table/row-replies";
import { select } from "../table/selection";
import type { Grid } from "./cells";
import { tablePage } from "./table-page";

const PREVIEW_ROWS = 5;

/** The rows at one of a row page's `referrers`. */
export interface ReferringRows {
  href: string;
  count: Outcome<number>;
  first?: Grid;
}

export async function referringRows(request: Request): Promise<ReferringRows> {
  const href = request.href.toString();
  const count = await countAt(request, href);
  if (!count.value) return { href, count };
  const preview = new Request(
    request.instance,
    askedAt(request.href.set("_size", String(PREVIEW_ROWS)).toString()),
    request.job,
  );
  const page = await attempt(async () => tablePage(await select(preview)));
  const columns = page.value?.grid.columns.map((column) => ({
    ...column,
    actions: undefined,
    sorted: undefined,
  }));
  return { href, count, first: columns && { columns, rows: page.value!.grid.rows } };
}
