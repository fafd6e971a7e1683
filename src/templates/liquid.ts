import { Liquid } from "liquidjs";
import { messageOf } from "../common/errors";
import { withDefaults } from "../core/config/settings";
import { unwrap } from "../core/errors";
import { toValues } from "../plugins/values";
import type { Dispatcher } from "../dispatch/dispatcher";
import type { Subject } from "./names";
import { BUILT_IN_PLACE, type Drawing, type Rendered, type Renderer } from "./renderer";

/** Plain text, so that it survives the escaping of `block.super`; random, so that no cell holds it. */
const PAGE_MARK = `loupe${crypto.getRandomValues(new Uint32Array(2)).join("")}page`;
/** A template is the site's own, but what it loops over may not be. */
const LIMITS = { renderLimit: 5000, memoryLimit: 1e8 };

function variablesOf(view: Subject): object {
  const shared = {
    database: "database" in view ? view.database : undefined,
    table: "table" in view ? view.table : undefined,
  };
  const about = "about" in view ? { metadata: view.about } : {};
  if (view.kind === "table" || view.kind === "row") {
    const columns = (view.kind === "row" ? view.columns : view.grid.columns).map(({ name }) => name);
    const listed = view.kind === "row" ? [view] : view.grid.rows;
    const rows = listed.map(({ cells }) =>
      toValues(
        columns,
        cells.map(({ value }) => value),
      ),
    );
    const more =
      view.kind === "row"
        ? { row: rows[0] }
        : { next_url: view.nextHref, row_urls: view.grid.rows.map(({ href }) => href) };
    return { ...shared, ...about, columns, rows, ...more };
  }
  if (view.kind === "query")
    return { ...shared, ...about, sql: view.sql, params: view.params, query: view.canned?.name };
  if (view.kind === "database") return { ...shared, ...about, tables: view.listings.value };
  if (view.kind === "instance")
    return { ...about, databases: view.databases.map(({ name, href }) => ({ name, href })) };
  return view.kind === "error" ? { status: view.problem.status, error: view.problem.message } : {};
}

export class LiquidRenderer implements Renderer {
  private readonly liquid: Liquid;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly names: string[],
    read: (name: string) => Promise<string>,
  ) {
    const exists = (name: string): boolean => name.startsWith("default:") || names.includes(name);
    const fs = {
      readFile: async (name: string) =>
        name.startsWith("default:") ? "{% block content %}{% page %}{% endblock %}" : read(name),
      readFileSync: () => "",
      exists: (name: string) => Promise.resolve(exists(name)),
      existsSync: exists,
      resolve: (_root: string, name: string) => name,
    };
    this.liquid = new Liquid({
      fs,
      cache: true,
      outputEscape: "escape",
      relativeReference: false,
      strictFilters: true,
      ...LIMITS,
    });
    this.liquid.registerTag("page", { render: () => PAGE_MARK });
    this.liquid.registerFilter(
      "query",
      async (sql: string, database: string, ...named: [string, unknown][]) => {
        const params = Object.fromEntries(named.map(([name, value]) => [name, String(value)]));
        const query = {
          database,
          sql,
          params,
          limit: withDefaults(dispatcher.config.settings).max_returned_rows,
        };
        const { columns, rows } = unwrap(await dispatcher.runner.call("pluginQuery", [query]));
        return rows.map((row) => toValues(columns, row));
      },
    );
  }

  async render({ template, subject, href, params, added }: Drawing): Promise<Rendered> {
    this.addFilters(added);
    const standard = {
      request: { path: href.path, args: Object.fromEntries(href.pairs) },
      actor: this.dispatcher.actor,
    };
    const scope = { ...standard, ...variablesOf(subject), ...params, ...added };
    const rendered = (await this.liquid.renderFile(template, scope).catch((error) => {
      throw new Error(located(error, template));
    })) as string;
    return { markup: rendered.replace(PAGE_MARK, `<div ${BUILT_IN_PLACE}></div>`) };
  }

  /** A plugin's function is also a filter, unless Liquid has one of that name. */
  private addFilters(added: Drawing["added"]): void {
    for (const [name, value] of Object.entries(added)) {
      if (typeof value !== "function" || Object.hasOwn(this.liquid.filters, name)) continue;
      // Each page is given its own functions.
      this.liquid.registerFilter(name, function (...args: unknown[]) {
        return (Reflect.get(this.context.environments, name) as (...given: unknown[]) => unknown)(...args);
      });
    }
  }

  async inspect({ added }: Drawing): Promise<string[]> {
    this.addFilters(added);
    const mistakes: string[] = [];
    for (const name of this.names)
      await this.liquid.parseFile(name).catch((error) => mistakes.push(located(error, name)));
    return mistakes;
  }
}

function located(error: unknown, template: string): string {
  const [, reason, file = template, line] =
    /^(.*?)(?:, file:(.*?))?, line:(\d+), col:\d+/s.exec(messageOf(error)) ?? [];
  return line ? `${file}, line ${line}: ${reason}` : `${template}: ${messageOf(error)}`;
}
