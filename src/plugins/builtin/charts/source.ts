import type { PluginApi, RowsContext, Values } from "../../public";

export type ChartContext = RowsContext & { loupe: PluginApi };

/** The rows that the page's filters match, and SQL that reads their columns as a chart needs them. */
export class Source {
  constructor(
    readonly context: ChartContext,
    private readonly signal: AbortSignal,
  ) {}

  get from(): string {
    return `(\n${this.context.sql}\n) as source`;
  }

  /** Qualified, since SQLite takes an unknown name in double quotes for a string. */
  column(name: string): string {
    return `source.${this.context.loupe.quoteName(name)}`;
  }

  /** A finite REAL, which no sum overflows, or NULL. Text counts only if all of it is a number. */
  number(name: string): string {
    const value = this.column(name);
    const real = `cast(${value} as real)`;
    return `case when cast(${value} as numeric) = ${value} and abs(${real}) < 9e999 then ${real} end`;
  }

  /** Milliseconds since 1970 for ISO 8601 text, or NULL. */
  time(name: string): string {
    const value = this.column(name);
    const day = `julianday(case length(${value}) when 7 then ${value} || '-01' else ${value} end)`;
    return `case when ${value} glob '[0-9][0-9][0-9][0-9]-[0-9][0-9]*' then round((${day} - 2440587.5) * 86400000) end`;
  }

  /** Text that is never NULL or empty. */
  label(name: string): string {
    const value = this.column(name);
    const text = `coalesce(nullif(cast(${value} as text), ''), '(empty)')`;
    return `case typeof(${value}) when 'null' then '(null)' when 'blob' then '(binary)' else ${text} end`;
  }

  /** Each caller bounds its rows in the SQL. */
  async query<Row = Values>(sql: string, extraParams: Values = {}): Promise<Row[]> {
    const { loupe, database, params } = this.context;
    const options = { limit: Number.MAX_SAFE_INTEGER, signal: this.signal };
    return (await loupe.query(database, sql, { ...params, ...extraParams }, options)).rows as Row[];
  }
}
