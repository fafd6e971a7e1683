import { Liquid } from "liquidjs";
import { messageOf } from "../../common/errors";
import { cssClass } from "../../core/formats/css-class";
import type { Href } from "../../core/addresses/href";
import { toValues } from "../../plugins/values";
import { unwrap } from "../../core/errors";
import { matchPath } from "../../dispatch/routes";
import { readText } from "../../sources/config/customisations";
import { sanitize } from "../components/safe-html";
import { library } from "../session/services";
import { session, type Running } from "../session/session";
import type { View } from "../shell/views";
import { valuesOf } from "./cells";

export const BUILT_IN_PLACE = "data-loupe-page";
/** Plain text, so that it survives the escaping of `block.super`; random, so that no cell holds it. */
const PAGE_MARK = `loupe${crypto.getRandomValues(new Uint32Array(2)).join("")}page`;
/** A template is the site's own, but what it loops over may not be. */
const LIMITS = { renderLimit: 5000, memoryLimit: 1e8 };

/** A page that a template made. */
export interface Templated {
  /** Two pages with the same markup need not be drawn twice. */
  markup: string;
  build(): DocumentFragment;
}

/** Datasette's look-up order. */
function candidates(view: View): string[] {
  if (view.kind === "instance") return ["index.html"];
  if (view.kind === "error") return [`${view.problem.status}.html`, "error.html"];
  if (!("database" in view)) return [];
  const database = cssClass(view.database);
  if (view.kind === "database") return [`database-${database}.html`, "database.html"];
  if (view.kind !== "query")
    return [`${view.kind}-${database}-${cssClass(view.table)}.html`, `${view.kind}.html`];
  return [
    ...(view.canned ? [`query-${database}-${cssClass(view.canned.name)}.html`] : []),
    `query-${database}.html`,
    "query.html",
  ];
}

function variablesOf(view: View): object {
  const shared = {
    database: "database" in view ? view.database : undefined,
    table: "table" in view ? view.table : undefined,
  };
  const about = "about" in view ? { metadata: view.about } : {};
  if (view.kind === "table" || view.kind === "row") {
    const columns = (view.kind === "row" ? view.columns : view.grid.columns).map(({ name }) => name);
    const listed = view.kind === "row" ? [view] : view.grid.rows;
    const rows = listed.map(({ cells }) => valuesOf(columns, cells));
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

/** A site's Liquid templates. */
export class Templates {
  private readonly urls: Map<string, string>;
  private readonly sources = new Map<string, string>();
  private readonly liquid: Liquid;

  constructor(private readonly running: Running) {
    const nameOf = (url: string): string =>
      decodeURIComponent(
        /\/templates\/(?!.*\/templates\/)(.*)$|([^/]*)$/.exec(new URL(url).pathname)!.findLast(Boolean)!,
      );
    this.urls = new Map(running.customisations.templates.map((url) => [nameOf(url), url]));
    const exists = (name: string): boolean => name.startsWith("default:") || this.urls.has(name);
    const fs = {
      readFile: (name: string) => this.read(name),
      readFileSync: (name: string) => this.sources.get(name) ?? "",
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
        const query = { database, sql, params, limit: session.settings.max_returned_rows };
        const { columns, rows } = unwrap(await running.dispatcher.runner.call("api", "pluginQuery", [query]));
        return rows.map((row) => toValues(columns, row));
      },
    );
  }

  /** A page under `pages/` whose name fits the path, for an address that is otherwise not found. */
  async customPage(href: Href): Promise<Templated | undefined> {
    const pages = [...this.urls.keys()].filter((name) => /^pages\/.*\.html$/.test(name));
    // A page with no parameters comes before one that would match through them.
    for (const name of pages.sort((a, b) => a.split("{").length - b.split("{").length)) {
      const params = matchPath(name.slice("pages".length, -".html".length), href.path);
      if (params && (await this.running.dispatcher.gatekeeper.allowed("view-instance")))
        return this.render(name, href, params);
    }
    return undefined;
  }

  async around(view: View, href: Href): Promise<Templated | undefined> {
    const name = candidates(view).find((candidate) => this.urls.has(candidate));
    return name === undefined ? undefined : this.render(name, href, variablesOf(view));
  }

  private async render(template: string, href: Href, variables: object): Promise<Templated | undefined> {
    const { dispatcher } = this.running;
    const request = dispatcher.parse(href.toString());
    const { database, table } = request.route ?? {};
    const added = await dispatcher.registry.collect("extraTemplateVars", {
      request,
      template,
      database,
      table,
    });
    const standard = {
      request: { path: href.path, args: Object.fromEntries(href.pairs) },
      actor: dispatcher.actor,
    };
    try {
      const scope = Object.assign({}, standard, variables, ...added.map(({ value }) => value)) as object;
      const rendered = (await this.liquid.renderFile(template, scope)) as string;
      const markup = rendered.replace(PAGE_MARK, `<div ${BUILT_IN_PLACE}></div>`);
      // An image's address may have come from a cell, so its host must be one that the site names.
      const mayLoad = (url: string): boolean =>
        dispatcher.contacts.mayContact(url) ||
        [...this.sources.values()].some((text) => text.includes(`${new URL(url).origin}/`));
      return { markup, build: () => sanitize(markup, { trusted: true, mayLoad }) };
    } catch (error) {
      session.notify({
        level: "error",
        text: `The template ${template} failed: ${messageOf(error)}`,
      });
      return undefined;
    }
  }

  private async read(name: string): Promise<string> {
    if (name.startsWith("default:")) return "{% block content %}{% page %}{% endblock %}";
    const reporter = { signal: new AbortController().signal, progress() {}, notice: session.notify };
    const text = this.sources.get(name) ?? (await readText(this.urls.get(name)!, { library, reporter }));
    this.sources.set(name, text);
    return text;
  }
}
