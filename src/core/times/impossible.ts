import type { Analyst } from "../analysis/analyst";
import { periodTerm, plainTerm } from "../analysis/terms";
import type { Column } from "../schema/table-info";
import type { TableRequest } from "../table/table-request";

/** How many of a column's values are in no period, as `2023-02-31` is, though they may sort among its times. */
export async function countNonTimes(
  resolved: TableRequest,
  analyst: Analyst,
  column: Column,
): Promise<number> {
  const terms = [plainTerm(column), await periodTerm(resolved, column, "day")];
  const measures = terms.map((term) => ({ aggregate: "count" as const, term }));
  const [present, times] = (await analyst.groups({ by: [], measures, limit: 1 })).rows[0]!;
  return Number(present) - Number(times);
}
