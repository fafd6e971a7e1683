interface NumberSetting {
  initial: number;
  least: number;
  most: number;
  help: string;
}

export type SettingDefinition = NumberSetting | { initial: boolean; help: string };

export const LONGEST_TIME_LIMIT_MS = 3_600_000;

const whole = (initial: number, least: number, most: number, help: string): NumberSetting => ({
  initial,
  least,
  most,
  help,
});
const toggle = (help: string): { initial: boolean; help: string } => ({ initial: true, help });

export const SETTINGS = {
  default_page_size: whole(100, 1, 10_000, "Rows on a page of a table."),
  max_returned_rows: whole(1000, 1, 100_000, "The most rows in one page or one query's result."),
  sql_time_limit_ms: whole(10_000, 1, LONGEST_TIME_LIMIT_MS, "Time allowed for a query or a count."),
  default_facet_size: whole(30, 1, 10_000, "Values shown for a facet."),
  facet_time_limit_ms: whole(10_000, 1, LONGEST_TIME_LIMIT_MS, "Time allowed for each facet."),
  facet_suggest_time_limit_ms: whole(500, 1, 60_000, "Time allowed for sampling rows to suggest facets."),
  allow_facet: toggle("Whether an address may ask for facets. Configured facets show regardless."),
  suggest_facets: toggle("Whether facets are suggested."),
  allow_download: toggle("Whether a database can be downloaded from its page."),
  default_allow_sql: toggle("Whether arbitrary SQL and `_where` are offered. It hides; it does not protect."),
  allow_csv_stream: toggle("Whether `_stream` can export every row."),
  max_csv_mb: whole(2000, 0, 100_000, "The largest CSV export, in megabytes. 0 means no limit."),
  truncate_cells_html: whole(200, 0, 1_000_000, "Characters shown before a cell is cut short. 0 shows all."),
  max_insert_rows: whole(100, 1, 1_000_000, "The most rows in one call of the write API."),
  max_whole_download_mb: whole(16, 0, 100_000, "A remote database larger than this is read by range."),
};

export type Settings = { [Name in keyof typeof SETTINGS]: (typeof SETTINGS)[Name]["initial"] };

export function withDefaults(chosen: Partial<Settings> = {}): Settings {
  const initial = Object.entries(SETTINGS).map(([name, setting]) => [name, setting.initial] as const);
  return { ...(Object.fromEntries(initial) as Settings), ...chosen };
}
