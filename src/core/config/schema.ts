import * as v from "valibot";
import { SETTINGS, type SettingDefinition, type Settings } from "./settings";

// Each key's description is its entry in docs/reference.md.
function key<Schema extends v.GenericSchema>(
  schema: Schema,
  help: string,
): v.OptionalSchema<Schema, undefined> {
  return v.optional(v.pipe(schema, v.description(help)) as unknown as Schema);
}

// YAML reads `title: 2024` as a number.
const text = v.pipe(v.union([v.string(), v.number()], "expected text"), v.transform(String));
const flag = v.boolean("expected true or false");
const listOf = <Item extends v.GenericSchema>(item: Item): v.ArraySchema<Item, string> =>
  v.array(item, "expected a list");
const isMapping = (input: unknown): boolean => typeof input === "object" && !Array.isArray(input);
const mapping = <Schema extends v.GenericSchema>(schema: Schema): Schema =>
  v.pipe(v.custom(isMapping, "expected keys and values"), schema as v.GenericSchema) as unknown as Schema;
const byName = <Item extends v.GenericSchema>(
  item: Item,
): v.GenericSchema<unknown, Record<string, v.InferOutput<Item>>> => mapping(v.record(v.string(), item));
const section = <Entries extends v.ObjectEntries>(entries: Entries): v.StrictObjectSchema<Entries, string> =>
  mapping(v.strictObject(entries, "this key is required"));

function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): v.GenericSchema<number> {
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  const message = `expected a whole number ${range}`;
  return v.pipe(v.number(message), v.integer(message), v.minValue(least, message), v.maxValue(most, message));
}

const rowLimit = v.union([wholeNumber(1), v.literal("max")], 'expected a whole number above 0, or "max"');

const anyKeys = byName(v.unknown());
const allow = v.union(
  [flag, anyKeys],
  'expected true, false, or keys that an actor must match, such as {"id": "*"}',
);

export const SHARED_KEYS = {
  allow: key(allow, "Who may see it. Only `loupe publish` and `loupe serve` make this a protection."),
  permissions: key(byName(allow), "Who may take each action, by its name."),
};
const plugins = key(byName(anyKeys), "Config for each plugin, by name. Naming a built-in one turns it on.");
const allow_sql = key(allow, "Who is offered arbitrary SQL. It hides; it does not protect.");

export const DESCRIPTIVE_KEYS = {
  title: key(text, "Shown as the heading."),
  description: key(text, "Plain text under the heading."),
  description_html: key(text, "HTML under the heading, in place of `description`. It is sanitised."),
  source: key(text, "Where the data came from. Lower levels inherit it."),
  source_url: key(text, "A link for `source`."),
  license: key(text, "The data's licence. Lower levels inherit it."),
  license_url: key(text, "A link for `license`."),
  about: key(text, "More about the project. Lower levels inherit it."),
  about_url: key(text, "A link for `about`."),
};

const facet = v.union(
  [
    v.string(),
    v.object({ array: v.string() }),
    v.object({ date: v.string() }),
    v.object({ column: v.string() }),
  ],
  'expected a column name, {"array": name} or {"date": name}',
);

export const TABLE_KEYS = {
  plugins,
  column_types: key(
    byName(
      v.union(
        [v.string(), v.object({ type: v.string(), config: v.optional(v.unknown()) })],
        'expected a name, or {"type", "config"}',
      ),
    ),
    "How to show each column: `url`, `email`, `json`, or a type that a plugin adds.",
  ),
  columns: key(byName(text), "A description for each column."),
  units: key(byName(text), "A unit for each column, such as `m` or `Hz`. Values show with SI prefixes."),
  formulas: key(byName(text), "More columns, each a [formula](fields.md) by its name."),
  links: key(
    byName(section({ table: text, column: text, database: v.optional(text) })),
    'For each column that is [linked](links.md), where it leads: `{"table", "column"}`, and `"database"` if that is another.',
  ),
  sort: key(text, "The column to sort by at first."),
  sort_desc: key(text, "The column to sort by at first, descending."),
  size: key(rowLimit, "Rows on a page."),
  sortable_columns: key(listOf(text), "The only columns that can be sorted."),
  label_column: key(text, "The column that names a row where a foreign key refers to it."),
  hidden: key(flag, "Lists the table among the hidden ones."),
  facets: key(
    listOf(facet),
    'Facets that always show: a column name, `{"array": name}` or `{"date": name}`.',
  ),
  facet_size: key(rowLimit, "Values shown for each facet."),
  fts_table: key(text, "The full-text index to search, where it is not found by itself."),
  fts_pk: key(text, "The column that matches the index's `rowid`."),
  searchmode: key(v.picklist(["raw", "escaped"], 'expected "raw" or "escaped"'), "`raw` allows FTS syntax."),
};

export const QUERY_KEYS = {
  sql: v.pipe(v.string("expected SQL text"), v.description("The query. Each `:name` becomes a form field.")),
  params: key(listOf(text), "The parameters, in the order of their fields."),
  hide_sql: key(flag, "Folds the SQL away at first."),
  write: key(flag, "Makes it a form that changes the visitor's working copy."),
  on_success_message: key(text, "Shown after a write."),
  on_success_message_sql: key(
    text,
    "A query, with the same parameters, whose first value is shown in its place.",
  ),
  on_success_redirect: key(text, "The path to go to after a write."),
  on_error_message: key(text, "Shown in place of SQLite's error."),
  on_error_redirect: key(text, "The path to go to after an error."),
  fragment: key(text, "Added after a `#` to the links that lead to the query."),
};

const tableSchema = section({ ...DESCRIPTIVE_KEYS, ...SHARED_KEYS, ...TABLE_KEYS });
const querySchema = section({ ...DESCRIPTIVE_KEYS, ...SHARED_KEYS, ...QUERY_KEYS });
const sqlAlone = v.pipe(
  v.string(),
  v.transform((sql): QueryConfig => ({ sql })),
);

export const DATABASE_KEYS = {
  plugins,
  allow_sql,
  tables: key(byName(tableSchema), "Keys for each table or view, by name."),
  queries: key(
    byName(v.lazy((input) => (typeof input === "string" ? sqlAlone : querySchema))),
    "Canned queries, by name: the SQL alone, or a query's keys.",
  ),
};

const databaseSchema = section({ ...DESCRIPTIVE_KEYS, ...SHARED_KEYS, ...DATABASE_KEYS });

// Datasette's own settings file takes on, off, 1 and 0 as well.
const switchValue = v.pipe(
  v.union([flag, v.picklist(["on", "off", "true", "false", 1, 0])], "expected true or false"),
  v.transform((value) => [true, "on", "true", 1].includes(value)),
);
const settingEntries = Object.entries<SettingDefinition>(SETTINGS).map(
  ([name, setting]) =>
    [name, v.optional("most" in setting ? wholeNumber(setting.least, setting.most) : switchValue)] as const,
);
const settingsSchema = section(Object.fromEntries(settingEntries)) as v.GenericSchema<
  unknown,
  Partial<Settings>
>;

const extraUrl = v.union(
  [v.string(), v.object({ url: v.string(), sri: v.optional(v.string()), module: v.optional(flag) })],
  'expected an address, or {"url", "sri", "module"}',
);

export const REPORT_KEYS = {
  body: v.pipe(
    v.string("expected Markdown text"),
    v.description("Markdown. An image whose address is one of Loupe's becomes that view."),
  ),
  facets: key(listOf(text), "The fields that readers can filter it by, each with a control above it."),
};

const reportSchema = section({ ...DESCRIPTIVE_KEYS, ...REPORT_KEYS });

export const INSTANCE_KEYS = {
  plugins,
  allow_sql,
  install: key(listOf(text), "Plugins to load: the address of a module, or the name of a built-in one."),
  extra_css_urls: key(listOf(extraUrl), 'Style sheets: each an address, or `{"url", "sri"}`.'),
  extra_js_urls: key(listOf(extraUrl), 'Scripts: each an address, or `{"url", "sri", "module"}`.'),
  templates: key(listOf(text), "The addresses of templates, such as `templates/table.html`."),
  template_language: key(
    v.picklist(["jinja", "liquid"], 'expected "jinja" or "liquid"'),
    "`jinja` or `liquid`. Without it, the templates' own syntax decides.",
  ),
  static_mounts: key(
    listOf(text),
    "Folders of the site, besides `static`, to whose files a link such as `/images/a.png` leads.",
  ),
  memory: key(flag, "Lists the database `_memory` even when there is nothing to join."),
  allowed_hosts: key(
    listOf(text),
    "Hosts that images and map tiles may come from unasked. Only the site's own config can set it.",
  ),
  databases: key(byName(databaseSchema), "Keys for each database, by name."),
  reports: key(byName(reportSchema), "[Reports](reports.md), by name."),
  home_report: key(text, "The name of a report to show as the home page."),
  settings: key(settingsSchema, "The settings listed above."),
  custom_units: key(listOf(text), "More units, each as `name = definition = symbol`."),
};

export const configSchema = section({ ...DESCRIPTIVE_KEYS, ...SHARED_KEYS, ...INSTANCE_KEYS });

export type Config = v.InferOutput<typeof configSchema>;
export type DatabaseConfig = v.InferOutput<typeof databaseSchema>;
export type TableConfig = v.InferOutput<typeof tableSchema>;
export type QueryConfig = v.InferOutput<typeof querySchema>;
export type ReportConfig = v.InferOutput<typeof reportSchema>;
export type Described = Pick<Config, keyof typeof DESCRIPTIVE_KEYS>;
