import { literal } from "../../sqlite/literal";
import { withoutFinalSemicolon, withParametersAs } from "../../sqlite/sql-text";
import type { Params } from "../../sqlite/values";
import { own } from "../config/lookup";
import type { Request } from "../requests/request";
import type { Column, Table } from "../schema/table-info";
import { selectFrom, type Selection } from "../table/selection";

/** Every row of a plugin's own query. Plugins are trusted, so the rule on arbitrary SQL does not apply. */
export async function selectionOfQuery(request: Request, sql: string, params: Params): Promise<Selection> {
  const { database } = request;
  const query = withParametersAs(withoutFinalSemicolon(sql), (name) => literal(own(params, name) ?? null));
  const names = await database.connection.run({ sql: `select * from (${query})` }, ({ columns }) => columns);
  const columns = names.map((name): Column => ({
    name,
    type: "",
    affinity: "BLOB",
    notNull: false,
    defaultSql: null,
    keyPosition: 0,
    hidden: 0,
  }));
  const table: Table & { query: string } = {
    name: "_loupe_rows",
    sql,
    query,
    isView: true,
    isVirtual: false,
    columns,
    shown: columns,
    primaryKey: [],
    rowid: undefined,
    key: [],
    nullableKey: false,
  };
  return selectFrom({
    request,
    database,
    schema: await database.schema(),
    table,
    config: {},
    units: new Map(),
  });
}
