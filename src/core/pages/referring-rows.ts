import { attempt, type Outcome } from "../errors";
import { Href } from "../href";
import { Request } from "../request";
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

export async function referringRows(request: Request, href: string): Promise<ReferringRows> {
  const count = await countAt(request, href);
  if (!count.value) return { href, count };
  const preview = new Request(
    request.instance,
    Href.parse(href).set("_size", String(PREVIEW_ROWS)).toString(),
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
