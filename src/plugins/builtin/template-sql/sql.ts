import type { PluginApi, TemplateFunction, TemplateRow, Value, Values } from "../../public";

/** A page that showed only some of its rows would look whole, so more than this is an error. */
const MOST_ROWS = 100_000;
const QUOTED_OR_PLACE = /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*|\/\*[^]*?\*\/|\?(\d*)/g;

/** Gives each `?` a name, since only named parameters can be bound. */
function withNames(sql: string, values: Value[]): [string, Values] {
  let highest = 0;
  const named = sql.replace(QUOTED_OR_PLACE, (whole, number?: string) => {
    if (number === undefined) return whole;
    const place = number ? Number(number) : highest + 1;
    highest = Math.max(highest, place);
    return `:p${place}`;
  });
  if (highest !== values.length)
    throw new Error(`the query has places for ${highest} values, but was given ${values.length}`);
  return [named, Object.fromEntries(values.map((value, i) => [`p${i + 1}`, value]))];
}

/** `sql(query, args, database)`, on the page's database or else the first. */
export function sqlFunction(loupe: PluginApi, pageDatabase?: string): TemplateFunction {
  const run = async (
    query: string,
    args?: Value[] | Values | null,
    database?: string | null,
  ): Promise<TemplateRow[]> => {
    if (typeof query !== "string") throw new Error("sql() needs the text of a query");
    const [sql, params] = Array.isArray(args) || !args ? withNames(query, args ?? []) : [query, args];
    const name = database ?? pageDatabase ?? loupe.databases[0] ?? "_memory";
    const { columns, exactRows, truncated } = await loupe.query(name, sql, params, { limit: MOST_ROWS });
    if (truncated) throw new Error(`the query returns more than ${MOST_ROWS} rows. Give it a limit`);
    return exactRows.map((values) => ({ columns, values }));
  };
  return Object.assign(run, { parameters: ["sql", "args", "database"] });
}
