import { literal } from "../../sqlite/literal";
import { withoutFinalSemicolon, withParametersAs } from "../../sqlite/sql-text";
import type { Params } from "../../sqlite/values";
import { own } from "../config/lookup";
import type { Request } from "../requests/request";
import { queryTable } from "../schema/query-table";
import { selectFrom, type Selection } from "../table/selection";

/** Every row of a plugin's own query. Plugins are trusted, so the rule on arbitrary SQL does not apply. */
export async function selectionOfQuery(request: Request, sql: string, params: Params): Promise<Selection> {
  const { database } = request;
  const query = withParametersAs(withoutFinalSemicolon(sql), (name) => literal(own(params, name) ?? null));
  const names = await database.connection.run({ sql: `select * from (${query})` }, ({ columns }) => columns);
  const columns = names.map((name) => ({ name, type: "", affinity: "BLOB" as const }));
  const table = queryTable("_loupe_rows", sql, query, columns);
  return selectFrom({
    request,
    database,
    schema: await database.schema(),
    table,
    config: {},
    units: new Map(),
  });
}
