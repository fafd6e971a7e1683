import { isRecord } from "../common/is-record";
import { parseExactJson } from "../common/exact-json";
import { databasePath, type Href } from "../core/addresses/href";
import { own, type About } from "../core/config/lookup";
import { unwrap } from "../core/errors";
import type { Cell, Grid } from "../core/pages/cells";
import type { QueryPage } from "../core/pages/query-page";
import type { RowPage } from "../core/pages/row-page";
import type { TablePage } from "../core/pages/table-page";
import { Callable, Markup, Row } from "./jinja/python/values";
import { Lazy } from "./jinja/run";
import { displayColumns, displayRows, displayValue, type DisplayOptions } from "./display-rows";
import { pageTemplates, rowTemplates, type Subject } from "./names";
import type { Drawing, TemplateHost } from "./renderer";

type Variables = Record<string, unknown>;

/** Datasette's own `truncate_cells_html`. The built-in page's is shorter, since its cells can expand. */
const LONGEST_CELL = 2048;
const TABLE_EXTRAS =
  `all_columns count_sql database_color expandable_columns facet_results facets_timed_out form_hidden_args
  human_description_en primary_keys query renderers sorted_facet_results suggested_facets table_definition
  view_definition`.split(/\s+/);
const DATABASE_KEYS = ["tables", "views", "queries", "hidden_count", "allow_execute_sql"];
const SLOTS = ["homepage", "database", "table", "row", "query", "canned_query", "stored_query"];
const MENUS = ["actions", "table_actions", "database_actions", "query_actions"];

/** Plugins' slots and menus are drawn by the built-in page. */
const LEFT_TO_THE_PAGE = Object.fromEntries([
  ...SLOTS.map((name) => [`top_${name}`, new Callable(() => "")] as const),
  ...MENUS.map((name) => [name, new Callable(() => [])] as const),
]);

function once<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () => (loading ??= load());
}

const lazily = (names: string[], load: (name: string) => Promise<Variables>): Variables =>
  Object.fromEntries(names.map((name) => [name, new Lazy(async () => (await load(name))[name])]));

function titleOf(subject: Subject): string {
  const about = "about" in subject ? subject.about : undefined;
  if (subject.kind === "row") return subject.label ?? `${subject.table}: ${subject.key}`;
  if (subject.kind === "query") return about?.title ?? subject.canned?.name ?? subject.database;
  return about?.title ?? ("table" in subject ? subject.table : "database" in subject ? subject.database : "");
}

/** Works out the variables of one page. Whatever needs a query waits until a template reads it. */
class PageReader {
  private readonly href: Href;

  constructor(
    private readonly host: TemplateHost,
    private readonly drawing: Drawing,
  ) {
    this.href = drawing.href.without("_shape", "_extra", "_nl", "_json");
  }

  private async json(href: Href): Promise<Variables> {
    const { dispatcher, vetted = String } = this.host;
    const response = await dispatcher.fetch(href.withFormat("json").toString(), {
      signal: this.drawing.signal,
    });
    const body = parseExactJson(await response.text(), (key, value) =>
      key === "description_html" && typeof value === "string" ? vetted(value) : value,
    );
    if (response.ok && isRecord(body)) return body;
    throw new Error(isRecord(body) ? String(body.error) : `${href.path} could not be read`);
  }

  private extra(name: string, href = this.href): Promise<Variables> {
    return this.json(href.set("_extra", name));
  }

  metadata({ title, description, descriptionHtml, credits }: About, more: object = {}): Lazy {
    return new Lazy(() => {
      const markup = descriptionHtml && (this.host.vetted?.(descriptionHtml) ?? descriptionHtml);
      const entries = [
        ...Object.entries({ ...more, title, description, description_html: markup }),
        ...credits.flatMap(({ kind, text, url }) => Object.entries({ [kind]: text, [`${kind}_url`]: url })),
      ];
      return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
    });
  }

  private display(
    place: { database: string; table?: string },
    { columns }: Grid,
    limit?: number,
  ): DisplayOptions {
    const names = columns.map(({ name }) => name);
    return {
      limit: limit ?? this.host.dispatcher.config.settings?.truncate_cells_html ?? LONGEST_CELL,
      custom: (cells: Cell[]) => this.host.customCells?.(place, names, cells) ?? [],
    };
  }

  private async wholeRows(): Promise<Row[]> {
    const { href, signal } = this.drawing;
    const { columns, rows } = unwrap(await this.host.dispatcher.ask("rowsAt", href.toString(), { signal }));
    return rows.map((values) => new Row(columns, values));
  }

  private ofRows(page: TablePage | RowPage, grid: Grid): Variables {
    const { database, table, about } = page;
    const config = own(own(this.host.dispatcher.config.databases, database)?.tables, table);
    const options = this.display({ database, table }, grid, page.kind === "row" ? 0 : undefined);
    return {
      table,
      metadata: this.metadata(about, { columns: config?.columns ?? {} }),
      columns: grid.columns.map(({ name }) => name),
      display_columns: displayColumns(grid.columns, grid.rows),
      display_rows: new Lazy(() => displayRows(grid.columns, grid.rows, options)),
    };
  }

  private exports(): Variables {
    const csv = this.href.set("_size", "max").withFormat("csv");
    return { url_csv: csv.toString(), url_csv_path: csv.path, url_csv_hidden_args: csv.pairs };
  }

  instance(): Variables {
    return {
      databases: new Lazy(async () =>
        ((await this.json(this.href)).databases as Variables[]).map((one) => ({
          ...one,
          url: one.path,
          tables: one.tables_count,
          views: one.views_count,
        })),
      ),
    };
  }

  database(name: string, size: number, canDownload: boolean): Variables {
    const described = once(() => this.json(this.href));
    return {
      ...lazily(DATABASE_KEYS, described),
      size,
      path: databasePath(name),
      allow_download: canDownload,
      show_hidden: this.href.get("_show_hidden") ?? null,
    };
  }

  table(page: TablePage): Variables {
    const { href } = this;
    const counting = href.keeping(([key]) => !key.startsWith("_facet")).set("_size", "0");
    const count = new Lazy(async () => (await this.extra("count", counting)).count);
    const sorted = (direction: string): string | null =>
      page.grid.columns.find((column) => column.sorted === direction)?.name ?? null;
    return {
      ...this.ofRows(page, page.grid),
      ...lazily(TABLE_EXTRAS, (name) => this.extra(name)),
      ...this.exports(),
      count,
      filtered_table_rows_count: count,
      count_truncated: false,
      rows: new Lazy(() => this.wholeRows()),
      is_view: page.isView,
      is_sortable: page.grid.columns.some(({ actions }) => actions?.ascending),
      filter_columns: page.allColumns,
      sort: sorted("ascending"),
      sort_desc: sorted("descending"),
      search: page.search.text,
      supports_search: page.search.indexed,
      next_url: page.nextHref,
      next: page.nextHref && new URLSearchParams(page.nextHref.split("?")[1]).get("_next"),
      allow_execute_sql: page.sqlHref !== undefined,
    };
  }

  row(page: RowPage): Variables {
    const { columns, cells } = page;
    return {
      ...this.ofRows(page, { columns, rows: [{ cells }] }),
      ...lazily(["foreign_key_tables", "database_color"], (name) => this.extra(name)),
      ...lazily(
        ["primary_keys", "primary_key_values"],
        once(() => this.json(this.href)),
      ),
      ...this.exports(),
      rows: [
        new Row(
          columns.map(({ name }) => name),
          cells.map(({ value }) => value),
        ),
      ],
    };
  }

  query({ database, about, sql, params, canned }: QueryPage): Variables {
    const { href, signal } = this.drawing;
    const result = once(async (): Promise<Variables> => {
      const runs = sql.trim() !== "" && !canned?.writes;
      const outcome = runs
        ? await this.host.dispatcher.ask("queryResult", href.toString(), { signal, lane: "api" })
        : undefined;
      const { grid = { columns: [], rows: [] }, truncated = false } = outcome?.value ?? {};
      const { limit, custom } = this.display({ database }, grid);
      const shown = grid.rows.map(({ cells }) => {
        const drawn = custom(cells);
        return cells.map((cell, i) =>
          drawn[i] === undefined ? displayValue(cell, limit) : new Markup(drawn[i]),
        );
      });
      const columns = grid.columns.map(({ name }) => name);
      // A page's cells hold only the start of a long value.
      const isCut = grid.rows.some(({ cells }) => cells.some(({ fullLength }) => fullLength));
      const rows = isCut
        ? await this.wholeRows()
        : grid.rows.map(
            ({ cells }) =>
              new Row(
                columns,
                cells.map(({ value }) => value),
              ),
          );
      return { columns, rows, truncated, display_rows: shown, error: outcome?.problem?.message };
    });
    return {
      ...lazily(["columns", "rows", "display_rows", "truncated", "error"], result),
      ...this.exports(),
      metadata: this.metadata(about),
      query: { sql, params },
      named_parameter_values: params,
      // Datasette has had both names.
      canned_query: canned?.name,
      stored_query: canned?.name,
      canned_query_write: canned?.writes ?? false,
      stored_query_write: canned?.writes ?? false,
      hide_sql: canned?.hideSql ?? false,
      editable: !canned,
      edit_sql_url: canned?.editHref,
      allow_execute_sql: !canned || canned.editHref !== undefined,
    };
  }
}

function ownVariables(reader: PageReader, subject: Subject): Variables {
  switch (subject.kind) {
    case "instance":
      return reader.instance();
    case "database":
      return {
        ...reader.database(subject.name, subject.size, Boolean(subject.downloadHref)),
        metadata: reader.metadata(subject.about),
      };
    case "table":
      return reader.table(subject);
    case "row":
      return reader.row(subject);
    case "query":
      return reader.query(subject);
    case "error":
      return { ok: false, title: null, status: subject.problem.status, error: subject.problem.message };
    default:
      return {};
  }
}

/** What Datasette gives the template of each kind of page. @param names The site's own templates. */
export function pageVariables(host: TemplateHost, drawing: Drawing, names: ReadonlySet<string>): Variables {
  const { subject, href, template } = drawing;
  const partials = rowTemplates(subject);
  const about = "about" in subject && {
    ...LEFT_TO_THE_PAGE,
    ok: true,
    private: subject.isPrivate,
    alternate_url_json: href.withFormat("json").toString(),
  };
  return {
    ...about,
    ...("database" in subject && { database: subject.database }),
    ...ownVariables(new PageReader(host, drawing), subject),
    select_templates: pageTemplates(subject).map((name) => (name === template ? `*${name}` : name)),
    custom_table_templates: partials,
    // For the default templates.
    _own_rows: partials.find((name) => names.has(name)),
    _title: titleOf(subject),
  };
}
