import { startsAsDate } from "../formats/value-text";
import { columnSql, findColumn, type Column } from "../schema/table-info";
import type { TableRequest } from "../table/table-request";

/** For each column that is asked for as a date and that SQLite cannot read as one: SQL that it can. */
export type Times = ReadonlyMap<Column, string>;

/** The columns that date facets, date filters and comparisons with a date name. */
export function askedAsTimes({ request: { href }, table, config }: TableRequest): Column[] {
  const names = href.pairs.map(([key, value]) => {
    if (key === "_facet_date") return /^\{.*: *"(.*)" *\}$/.exec(value)?.[1] ?? value;
    return (
      startsAsDate(value) ? /^(.*)__(date(?:in|except)?|[gl]te?)$/s : /^(.*)__date(?:in|except)?$/s
    ).exec(key)?.[1];
  });
  const configured = (config.facets ?? []).map((entry) => (entry as { date?: string }).date);
  return [...names, ...configured].flatMap((name) => (name !== undefined && findColumn(table, name)) || []);
}

export async function readTimes(resolved: TableRequest): Promise<Times> {
  const times = new Map<Column, string>();
  for (const column of askedAsTimes(resolved)) {
    const format = await (await import("./column-times")).timeFormatOf(resolved, column);
    if (format) times.set(column, format.sql(columnSql(column)));
  }
  return times;
}
