import type { Budget } from "../../../sqlite/budget";
import { BudgetError } from "../../../sqlite/errors";
import type { Row } from "../../../sqlite/values";
import { REMOTE_BYTES } from "../../requests/job";
import { sourceSql } from "../../table/source";
import type { TableRequest } from "../../table/table-request";
import { columnOrigin } from "../column-origin";

export function samplingBudget({ request }: TableRequest): Budget {
  return request.budget(request.instance.settings.facet_time_limit_ms, REMOTE_BYTES.suggestions);
}

/** Some rows from each end of the table. Filters play no part, so a column is of one kind on every page. */
export async function firstAndLastRows(
  resolved: TableRequest,
  selected: string[],
  limit: number,
): Promise<Row[]> {
  const { database, table } = resolved;
  const hasEnd = table.rowid && !table.isVirtual && columnOrigin(resolved) === "local";
  const budget = samplingBudget(resolved);
  const rows: Row[] = [];
  try {
    for (const order of hasEnd ? ["", `order by ${table.rowid!.name} desc`] : [""]) {
      const sql = `select ${selected.join(", ")} from ${sourceSql(table)} ${order} limit ${limit}`;
      await database.connection.each({ sql, budget }, (row) => void rows.push(row));
      if (rows.length < limit) break;
    }
  } catch (error) {
    // What was read within the budget is the sample.
    if (!(error instanceof BudgetError)) throw error;
  }
  return rows;
}
